"""The Cambridge model of the UK economy, UKMOD (Gudgin, Coutts and Gibson 2015)."""

__all__: list[str] = []
