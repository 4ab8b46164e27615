"""AMOSKI's share and scale parameters, from any balanced SAM whose accounts have roles."""

__all__: list[str] = []
