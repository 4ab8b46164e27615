"""Scenario files, shocks, runs and their results."""

__all__: list[str] = []
