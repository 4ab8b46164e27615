"""Fixed-price multipliers of input-output tables and SAMs (Ross 2017, chapters 4 and 5)."""

__all__: list[str] = []
