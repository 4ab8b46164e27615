"""The outcome of a consistency check."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

TOLERANCE = 1e-6
"""The largest relative gap that passes: a hundred times the imbalance that a SAM may have."""
CHECK_COLUMNS = ["Check", "Result", "Largest gap", "Where"]
_FAILURE = re.compile(r'Warning: the check "(.*?)" failed, by ')


@dataclass(frozen=True)
class Check:
    """`gap` is the largest relative difference found, and `detail` says where.

    A check that does not apply to the scenario has no gap, and `detail` says why.
    """

    name: str
    gap: float | None
    detail: str
    tolerance: float = TOLERANCE

    @property
    def passed(self) -> bool:
        return self.gap is None or self.gap <= self.tolerance

    @property
    def row(self) -> list[str]:
        """The check as a row of text, under `CHECK_COLUMNS`."""
        if self.gap is None:
            return [self.name, "does not apply", "", self.detail]
        return [self.name, "passed" if self.passed else "FAILED", f"{self.gap:.0e}", self.detail]


def failures(checks: Iterable[Check]) -> list[str]:
    """A note on each check that failed."""
    return [
        f'Warning: the check "{check.name}" failed, by {check.gap:.0e} ({check.detail}).'
        for check in checks
        if not check.passed
    ]


def failed_in(notes: Iterable[str]) -> list[str]:
    """The checks that `failures` named among a run's notes. A sweep keeps only the notes."""
    return [found[1] for note in notes if (found := _FAILURE.match(note))]
