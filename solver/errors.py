"""The errors of the solver layer."""

from collections.abc import Iterable, Sequence


class ModelError(Exception):
    """A model cannot be solved as written. `equations` and `variables` name the culprits."""

    def __init__(
        self, message: str, equations: Iterable[str] = (), variables: Iterable[str] = ()
    ) -> None:
        super().__init__(message)
        self.equations = tuple(equations)
        self.variables = tuple(variables)


class SolveError(ModelError):
    """A well-formed model has no solution that the solver can find, or no unique one."""


class BranchError(ModelError):
    """A parameter has moved so far that a block would now choose other algebra."""


def listing(names: Sequence[str], most: int = 6) -> str:
    """The first few names, and a count of the rest."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
