"""A government's revenues and spending, and the files that hold them."""

__all__: list[str] = []
