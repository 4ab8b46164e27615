"""A regression on one predictor with ARMA errors, its orders chosen by Schwarz's criterion.

It is fitted by conditional least squares. statsmodels' exact likelihood gives much the same
figures, but takes a hundred times as long, and a back-test makes thousands of fits.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import leastsq
from scipy.signal import lfilter

Vector = NDArray[np.float64]
_MOST_AR, _MOST_MA = 2, 1
_LARGEST_ROOT = 0.97


@dataclass(frozen=True, eq=False)
class Arma:
    """`weights` are the constant, any predictor's slope, the AR terms and then the MA terms.

    A missing figure counts as one that lay on the regression line.
    """

    ar: int
    ma: int
    weights: Vector

    @property
    def slope(self) -> float:
        return float(self.weights[1]) if len(self.weights) > 1 + self.ar + self.ma else 0.0

    def errors(self, y: Vector, x: Vector | None) -> Vector:
        """The errors of forecasts made one step ahead."""
        gaps = y - self._line(x)
        is_missing, (ar, ma) = np.isnan(gaps), self._polynomials()
        return np.where(is_missing, np.nan, lfilter(ar, ma, np.where(is_missing, 0.0, gaps)))

    def forecast(self, y: Vector, x: Vector | None, steps: int) -> Vector:
        """The next `steps` values of `y`. The predictor `x` must cover those periods too."""
        (ar, ma), line = self._polynomials(), self._line(x) + np.zeros(len(y) + steps)
        shocks = lfilter(ar, ma, np.nan_to_num(y - line[: len(y)]))
        path: Vector = line + lfilter(ma, ar, np.append(shocks, np.zeros(steps)))
        return path[len(y) :]

    def is_stable(self) -> bool:
        return all(np.abs(np.roots(p)).max(initial=0) < _LARGEST_ROOT for p in self._polynomials())

    def _line(self, x: Vector | None) -> Vector:
        return np.asarray(self.weights[0] + (0.0 if x is None else self.weights[1] * x))

    def _polynomials(self) -> tuple[list[float], list[float]]:
        terms = self.weights[len(self.weights) - self.ar - self.ma :].tolist()
        return [1.0, *[-term for term in terms[: self.ar]]], [1.0, *terms[self.ar :]]


def fit(y: Vector, x: Vector | None, ar: int, ma: int) -> tuple[Arma, float]:
    """The model and its Schwarz criterion. All orders use the same rows, so they compare."""
    rows = np.flatnonzero(~np.isnan(y if x is None else y + x))[_MOST_AR:]
    line = np.column_stack([np.ones(len(y)), *([] if x is None else [x])])[rows]
    weights = np.append(np.linalg.lstsq(line, y[rows], rcond=None)[0], np.zeros(ar + ma))

    def errors(values: Vector) -> Vector:
        return Arma(ar, ma, values).errors(y, x)[rows]

    with np.errstate(all="ignore"):
        if ar + ma:
            weights = leastsq(errors, weights, full_output=True, ftol=1e-12, xtol=1e-12)[0]
        variance = max(float(np.mean(errors(weights) ** 2)), 1e-20)
    return Arma(ar, ma, weights), len(rows) * np.log(variance) + len(weights) * np.log(len(rows))


def best(y: Vector, x: Vector | None = None) -> Arma:
    """The stable model, up to ARMA(2, 1), with the lowest Schwarz criterion."""
    fits = [fit(y, x, *order) for order in product(range(_MOST_AR + 1), range(_MOST_MA + 1))]
    stable = [(m, score) for m, score in fits if np.isfinite(score) and m.is_stable()]
    return min(stable, key=lambda pair: pair[1])[0]
