"""From data to parameters."""

__all__: list[str] = []
