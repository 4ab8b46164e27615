"""Time series from official files and users' own sheets."""

__all__: list[str] = []
