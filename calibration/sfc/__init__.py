"""From official series to the Scottish forecast's databank, assumptions and first two quarters."""

__all__: list[str] = []
