"""The medium-term model's base year and parameters."""

__all__: list[str] = []
