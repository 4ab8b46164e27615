"""How a user gets to hear of, and refuse, a Python file that a scenario would run."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

may_run: ContextVar[Callable[[Path, bool], bool] | None] = ContextVar("may_run", default=None)
"""A callback, set by the command line, that says whether a Python file may be run.

Its arguments are the file, and whether a workbook named it.
"""
