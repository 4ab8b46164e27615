"""The models' equations: a package a model, a file a block."""

from scotmod.models.interface import NOT_NEGATIVE, POSITIVE, Reporting

__all__ = ["NOT_NEGATIVE", "POSITIVE", "Reporting"]
