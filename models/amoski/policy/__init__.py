"""Taxes, benefits and governments. A block is used if the SAM has its kind of account."""

__all__: list[str] = []
