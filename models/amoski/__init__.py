"""AMOSKI, the regional CGE model with skills of Ross (2017). Each file here is one block."""

from scotmod.models.amoski.economy import Economy

__all__ = ["Economy"]
