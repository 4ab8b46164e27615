"""One package for each model, which takes a scenario from its settings to its results."""

__all__: list[str] = []
