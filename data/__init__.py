"""Data types, their readers and writers, and the bundled data sets. No algebra."""

__all__: list[str] = []
