"""Generational accounts (Lisenkova, Sanchez-Martinez and Sefton 2015)."""

__all__: list[str] = []
