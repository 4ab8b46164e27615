"""The models' equations: a package a model, a file a block."""

__all__: list[str] = []
