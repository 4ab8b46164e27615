"""The Scottish Fiscal Commission's macroeconomic model (2021). Each text file here is one block."""

__all__: list[str] = []
