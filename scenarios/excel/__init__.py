"""Scenarios as Excel workbooks."""

__all__: list[str] = []
