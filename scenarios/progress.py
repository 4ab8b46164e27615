"""How a long job says how far it has got."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, int, int], None]
"""Called with the stage, the steps done, and the steps in all."""


def quietly(stage: str, done: int, total: int) -> None:
    """Report no progress."""
