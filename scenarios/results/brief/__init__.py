"""A run in one page of plain English, for a reader who does not know the model."""

__all__: list[str] = []
