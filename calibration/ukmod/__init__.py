"""UKMOD's databank and assumptions."""

__all__: list[str] = []
