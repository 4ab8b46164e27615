"""The account of a run that goes in run.json, and from which the reports are laid out."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.calibration.amoski.defaults import PARAMETERS
from scotmod.calibration.parameters import resolve_parameters
from scotmod.models.amoski.economy import Economy
from scotmod.models.amoski.reporting import HEADLINE
from scotmod.scenarios.results import LONG_RUN

_CHARTS = [
    ["grp", "consumption", "investment"],
    *(["employment"], ["real_wage"], ["unemployment_rate"], ["labour_force"]),
    *(["cpi", "capital_price"], ["exports"], ["imports"], ["budget_balance", "trade_balance"]),
]
_BY_SECTOR = [
    *("output", "output_price", "composite_price", "sector_employment", "sector_exports"),
    *("sector_capital", "sector_investment", "rental_rate"),
]


def describe_outputs(m: Economy) -> dict[str, Any]:
    """What each reported variable is, and which go in which table or chart."""

    def present(names: list[str]) -> list[str]:
        return [name for name in names if name in m.outputs]

    sam = m.benchmark.sam
    return {
        "variables": {
            name: {"label": output.label, "units": output.units, "kind": output.kind}
            for name, output in m.outputs.items()
        },
        "layout": {
            "columns": {"Short run": "1", "Long run": LONG_RUN},
            "shows": "changes",
            "headline": present(HEADLINE),
            "footnote": "A change in a rate is in per cent, not points: 6% to 5.4% shows as -10.",
            "charts": [present(chart) for chart in _CHARTS if present(chart)],
            "sectors": {j: sam.names.get(j, "") for j in m.sectors},
            "by_sector": {
                name: list(map(list, m.outputs[name].cells)) for name in present(_BY_SECTOR)
            },
            "present_values": present(
                ["grp", "consumption", "disposable_income", "investment", "fte", "budget_balance"]
            ),
        },
    }


def describe_parameters(benchmark: Benchmark) -> list[dict[str, Any]]:
    """Each parameter's value and origin. Labels that agree on both share a row."""
    sets = {"sector": benchmark.sam.with_role("sector"), "skill": benchmark.sam.with_role("labour")}
    defaults = resolve_parameters(PARAMETERS, {}, sets)
    rows = []
    for name, parameter in PARAMETERS.items():
        follows = isinstance(parameter.default, str)
        usual = _by_label(benchmark.settings[str(parameter.default)] if follows else defaults[name])
        groups: dict[tuple[float, str, str], list[str]] = {}
        for label, value in _by_label(benchmark.settings[name]).items():
            is_default = value == usual[label]
            origin: str = parameter.origin_for(label) if is_default else "assumed"
            source = parameter.source if is_default else "Set in the scenario"
            groups.setdefault((value, origin, source), []).append(label)
        for (value, origin, source), labels in groups.items():
            index = ", ".join(labels) if len(groups) > 1 else ""
            rows.append(
                {"name": name, "for": index, "value": value, "origin": origin, "source": source}
            )
    return rows


def _by_label(setting: float | Mapping[str, float]) -> Mapping[str, float]:
    return setting if isinstance(setting, Mapping) else {"": setting}
