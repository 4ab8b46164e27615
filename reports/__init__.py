"""Results as workbooks, pages and charts."""

__all__: list[str] = []
