"""The UK inputs of a Scottish forecast, from a run of UKMOD."""

from __future__ import annotations

import numpy as np
import pandas as pd

from scotmod.calibration.quarters import to_quarters
from scotmod.data.errors import InputError
from scotmod.scenarios.progress import quietly
from scotmod.scenarios.studies.forecast.plan import Move
from scotmod.scenarios.studies.input_files import InputFiles
from scotmod.scenarios.studies.sfc.schema import Uk
from scotmod.scenarios.studies.ukmod.study import UkmodStudy

_SOURCES = {
    "UKCED": "CP_M",
    "UKPY": "GDPP",
    "UKY": "GDPV",
    "UKX": "XV",
    "UKM": "MV",
    "UKIB": "DKV_NFCPC",
    "UKTRAN": "SB_GG",
    "UKMI": "GOSN_HI",
    "UKNLI": "PIR_HI",
    "UKSDTAX": "TAX_HI",
    "NSND": "TAX_HI",
    "PAYUK": "WAGE_GG",
    "GUK": "CV_GG",
}
_DEVOLVED = {"GSCOT": "CV_GG", "GLOCAL": "CV_GG", "GIPLAN": "DKV_GG", "PAYSCOT": "WAGE_GG"}
_SMOOTHING = 100
_NEGLIGIBLE = 1e-9


class Link:
    """A UKMOD run that supplies the UK inputs, for as long as the Scottish forecast needs."""

    def __init__(self, files: InputFiles, keys: Uk, periods: pd.PeriodIndex) -> None:
        name = keys.scenario
        self._periods = periods
        self._sources = _SOURCES | (_DEVOLVED if keys.spending else {})
        first, last = (periods[k].asfreq("Y") - keys.shift for k in (0, -1))
        try:
            uk = files.source.linked("uk.scenario", name)
            study = UkmodStudy.of(uk, {})
            start = study.setup.periods[0]
            if first < start:
                raise InputError(
                    f"it starts in {start}, and is needed from {first}. Change uk.shift."
                )
            if study.setup.periods[-1] < last:
                uk.settings["periods"] = last.year - start.year + 1
                study = UkmodStudy.of(uk, {})
        except InputError as error:
            raise InputError(f"uk.scenario, {name}: {error}") from None
        if keys.supplies == "shock" and not study.plan.is_shocked:
            raise InputError(
                f'uk.scenario: {name} has no shock. For its baseline, set uk.supplies = "all".'
            )
        solved, self._years = study.forecasts(quietly), study.setup.periods + keys.shift
        self._before, self._after = (
            run.data.loc[: run.periods[-1]].shift(keys.shift, freq="Y")
            for run in (solved.baseline, solved.shocked)
        )
        for file, digest in study.files.hashes.items():
            files.hashes[name if file == "scenario" else f"{name}: {file}"] = digest
        files.linked_notes = [f"{note} ({name})" for note in study.files.notes()]
        later = f", {keys.shift} years later" * bool(keys.shift)
        self.words = " ".join(
            [
                f"The UK's economy moves as UKMOD finds for this policy{later}:",
                *study.plan.in_words(),
            ]
        )
        self.description = f"UKMOD's {name}{later} ({'; '.join(study.plan.describe())})"

    def baseline(self, data: pd.DataFrame) -> dict[str, pd.Series]:
        """Each input over the forecast, growing from its last Scottish value as UKMOD's does.

        The output gap changes as GDP's gap from its Hodrick-Prescott trend does.
        """
        from statsmodels.tsa.filters.hp_filter import hpfilter

        origin, uk = self._periods[0] - 1, self._before.loc[self._years[0] - 1 :]
        paths = {"UKIR": _stepped(uk["BR"])}
        for name, theirs in self._sources.items():
            path = to_quarters(uk[theirs])
            paths[name] = data[name][origin] * path / path[origin]
        gdp = np.log(self._before["GDPV"].dropna())
        gap = to_quarters(100 * hpfilter(gdp, _SMOOTHING)[0])
        paths["UKYD"] = data["UKYD"][origin] + gap - gap[origin]
        return {name: path[self._periods] for name, path in paths.items()}

    def shocks(self) -> list[Move]:
        """UKMOD's changes from baseline as quarterly shocks. GDP's moves the output gap too."""
        before, after = self._before.loc[self._years], self._after.loc[self._years]
        percent = 100 * (after / before - 1)
        paths = {(n, "percent"): self._smooth(percent[uk]) for n, uk in self._sources.items()}
        paths["UKYD", "add"] = self._smooth(percent["GDPV"])
        paths["UKIR", "add"] = _stepped(after["BR"] - before["BR"])[self._periods]
        return [
            Move(name, mode, path, pd.Series(1.0, self._periods))
            for (name, mode), path in paths.items()
            if path.abs().max() > _NEGLIGIBLE
        ]

    def _smooth(self, changes: pd.Series) -> pd.Series:
        """Interpolate yearly changes to quarters, with zeros before the first year that moves."""
        moving = changes[(changes.abs() > _NEGLIGIBLE).cummax()]
        path = to_quarters(moving, before=0.0) if len(moving) else pd.Series(dtype=float)
        return path.reindex(self._periods, fill_value=0.0)


def _stepped(annual: pd.Series) -> pd.Series:
    years = annual.index
    quarters = pd.period_range(years[0].asfreq("Q", "start"), years[-1].asfreq("Q", "end"))
    return annual.reindex(quarters.asfreq("Y"), method="ffill").set_axis(quarters)
