"""A run's results as charts, for notebooks and reports alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from scotmod.data.charts import kinds as charts
from scotmod.data.charts.kinds import Chart
from scotmod.scenarios.results.brief.whole import RANGES, figures_of, swings
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.measures import (
    LONG_RUN,
    REGION_COLUMNS,
    axis_title,
    ends,
    shown_measure,
)
from scotmod.scenarios.results.sweep_cases import cases_of
from scotmod.scenarios.results.wording import capital, in_sentence, name_of

_BANDS = ["central", "p5", "p25", "p75", "p95"]
_MOST_LINES = 8


def plot(results: Figures, variable: str, index: str | None) -> Chart:
    """The chart that suits the variable."""
    indices = results.indices(variable) if index is None else [index]
    results.path(variable, indices[0])
    if len(indices) <= _MOST_LINES or "" in indices:
        if chart := uncertainty(results, variable, indices[0]):
            return chart
        if len(results.path(variable, indices[0]).drop(LONG_RUN, errors="ignore")) > 1:
            return path_chart(results, [(variable, i) for i in _few(indices)])
    return bar_chart(results, variable, {i: label_of(results, i) for i in indices})


def lines_of(results: Figures, variables: Sequence[str]) -> list[tuple[str, str]]:
    """The (variable, index) of each line to chart: several variables' totals, or one's parts."""
    if len(variables) > 1:
        return [(variable, "") for variable in variables]
    return [(variables[0], index) for index in _few(results.indices(variables[0]))]


def title_of(results: Figures, keys: Sequence[tuple[str, str]]) -> str:
    first, *rest = dict.fromkeys(results.info["variables"][name]["label"] for name, _ in keys)
    title = ", ".join([first, *[t[0].lower() + t[1:] if t[1:2].islower() else t for t in rest]])
    is_part = len(keys) == 1 and keys[0][1]
    return f"{title}: {label_of(results, keys[0][1])}" if is_part else title


def label_of(results: Figures, index: str) -> str:
    """An index by its long name. A sector keeps its label too, since scenarios need that."""
    layout = results.info["layout"]
    if name := layout.get("sectors", {}).get(index):
        return f"{name} ({index})"
    names = layout.get("names", {})
    namesakes = [a for a in names if names[a] == names.get(index) and not a.startswith("ruk_")]
    if index in layout.get("sectors", ()) or len(namesakes) > 1:
        return index
    return capital(name_of(index, names).removeprefix("the ")) if index else "Total"


def path_chart(results: Figures, keys: Sequence[tuple[str, str]]) -> Chart:
    """A line for each variable and index."""
    about, column = results.info["variables"], shown_measure(results.info, keys[0][0])[0]
    is_one = len({variable for variable, _ in keys}) == 1
    paths = {
        label_of(results, index) if is_one else about[name]["label"]: results.path(name, index)[
            column
        ]
        for name, index in keys
    }
    return over_time(results, keys, pd.DataFrame(paths))


def over_time(results: Figures, keys: Sequence[tuple[str, str]], table: pd.DataFrame) -> Chart:
    """A line chart of `table`, which has a row a period, in the measure that the run shows."""
    is_change = results.info["layout"]["shows"] == "changes"
    units = axis_title(results.info, keys[0][0])
    return charts.lines(_timed(table), title_of(results, keys), units, from_zero=is_change)


def regions(results: Figures, variable: str) -> Chart:
    """A chart of one variable, with a line for Scotland and one for the rest of the UK."""
    table = results.tables["Regions"].set_index(["variable", "period"]).loc[variable]
    shown = table[["scotland", "ruk"]].astype(float).rename(columns=REGION_COLUMNS)
    return over_time(results, [(variable, "")], pd.DataFrame(shown))


def bar_chart(results: Figures, variable: str, labels: Mapping[str, str], which: str = "") -> Chart:
    """A group of bars for each index in `labels`, in the summary's first and last periods."""
    column, when = shown_measure(results.info, variable)[0], ends(results.info["layout"])
    paths = {label: results.path(variable, index)[column] for index, label in labels.items()}
    table = pd.DataFrame(paths).reindex(when.values()).set_axis(list(when)).T
    title = results.info["variables"][variable]["label"] + which
    return charts.bars(table, title, axis_title(results.info, variable))


def uncertainty(results: Figures, variable: str, index: str) -> Chart | None:
    """A sweep's or a forecast's draws of one result, or its path in each case of a grid."""
    info, key = results.info, [(variable, index)]
    title, units = title_of(results, key), axis_title(info, variable)
    is_change = info["layout"]["shows"] == "changes"
    cases = cases_of(results, variable, index)
    if not cases:
        if "Fan" not in results.tables or variable not in set(results.tables["Fan"]["variable"]):
            return None
        bands = results.tables["Fan"].set_index(["variable", "percentile"]).loc[variable]
        table = bands.T.add_prefix("p").assign(central=results.path(variable)["value"])
        units = info["variables"][variable]["units"] or "Level"
        return charts.fan(_timed(table[_BANDS]), title, units, from_zero=False)
    has_path = max(len(rows.drop(LONG_RUN, errors="ignore")) for rows in cases.values()) > 1
    few = dict(list(cases.items())[:_MOST_LINES])
    if info["sweep"]["draws"] and has_path and len(cases) == 1:
        (rows,) = cases.values()
        return charts.fan(_timed(rows[_BANDS]), title, units, from_zero=is_change)
    when = ends(info["layout"])
    if info["sweep"]["draws"]:
        spans = {
            ", ".join(filter(None, (case, heading))): rows.loc[period, _BANDS]
            for case, rows in few.items()
            for heading, period in when.items()
            if period in rows.index
        }
        return charts.ranges(pd.DataFrame(spans).T, title, units, from_zero=is_change)
    central = pd.DataFrame({case: rows["central"] for case, rows in few.items()})
    if has_path:
        return over_time(results, key, central)
    return charts.bars(central.reindex(when.values()).set_axis(list(when)).T, title, units)


def importance(results: Figures, variable: str, index: str) -> Chart | None:
    """Each drawn input's share of a result's variance, in a sweep's first case."""
    cases = cases_of(results, variable, index, "Importance")
    if not cases:
        return None
    case, rows = next(iter(cases.items()))
    rows = rows.assign(input=rows["input"].str.removeprefix("parameters.").str.replace("_", " "))
    shares = {
        heading: 100 * rows.loc[[period]].set_index("input")["share"]
        for heading, period in ends(results.info["layout"]).items()
        if period in rows.index
    }
    title = ", ".join(filter(None, (title_of(results, [(variable, index)]), case)))
    return charts.bars(pd.DataFrame(shares), title, "Share of variance, %") if shares else None


def what_moves_it(results: Figures) -> Chart | None:
    """How far each assumption that `sensitivity` varied moves the brief's leading figure."""
    if RANGES not in results.tables or results.tables[RANGES].empty:
        return None
    brief = figures_of(results)
    line = brief.lines[0]
    title = f"{line.label}: {in_sentence(brief.columns[brief.main])}"
    units = f"Change, {line.unit}".strip(", ") if line.is_change else line.unit
    return charts.swings(swings(results, brief), line.values[brief.main], title, units)


def _few(indices: Sequence[str]) -> list[str]:
    """The indices to chart: only the total, if there is one and the parts are too many."""
    return [""] if len(indices) > _MOST_LINES and "" in indices else list(indices)


def _timed(table: pd.DataFrame) -> pd.DataFrame:
    table = table.drop(LONG_RUN, errors="ignore")
    parts = [period.partition("Q") for period in table.index]
    times = [int(year) + (int(quarter or 1) - 1) / 4 for year, _, quarter in parts]
    return table.set_axis(pd.Index(times, name="Year" if times[0] > 1000 else "Period (years)"))
