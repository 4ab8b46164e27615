"""Making a SAM's row and column totals agree, with the least change to its cells."""

__all__: list[str] = []
