"""The Fraser Institute's medium-term model: one square system a year."""

__all__: list[str] = []
