"""The one-page brief of any run. Every sentence is made from the results."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from scotmod.data.errors import InputError
from scotmod.scenarios.results.brief import budgets, forecasts, policy
from scotmod.scenarios.results.brief.parts import Brief, Line, plain_warnings
from scotmod.scenarios.results.checks import Check
from scotmod.scenarios.results.figures import Figures
from scotmod.scenarios.results.headline import headline, spread
from scotmod.scenarios.results.measures import ends, shown_measure
from scotmod.scenarios.results.wording import capital, in_sentence, listed, money_of

RANGES = "Ranges"
"""The table of a run with `sensitivity`: each figure of the brief in each case that was tried."""
_MAKERS: dict[str, Callable[[Figures], Brief]] = {
    "amoski": policy.policy_brief,
    "generational": budgets.accounts_brief,
    "income-tax": budgets.costing_brief,
    **dict.fromkeys(forecasts.MODELS, forecasts.forecast_brief),
}
_MOST_LINES, _MOST_CHANGES = 8, 6


def figures_of(results: Figures) -> Brief:
    """The model's own part of the brief, or a general one if a result it needs is missing."""
    try:
        return _MAKERS.get(results.info["model"], _general)(results)
    except (InputError, KeyError):
        return _general(results)


def brief_of(results: Figures) -> Brief:
    info, found = results.info, figures_of(results)
    changes = info.get("changes")
    if changes is None:  # stored by release 0.1.0
        changes = [capital(text.replace("_", " ")) + "." for text in info["shocks"]]
    if len(changes) > _MOST_CHANGES:
        rest = f"There are {len(changes) - _MOST_CHANGES + 1} more, listed under Assumptions."
        changes = [*changes[: _MOST_CHANGES - 1], rest]
    if not changes and info["model"] == "amoski":
        changes = ["Nothing."]
    has_failed = not all(Check(**check).passed for check in info["checks"])
    found = replace(
        found,
        title=info["title"],
        changes=changes,
        warnings=plain_warnings(info, has_failed),
        answer=[*found.answer, *filter(None, [spread(results)])],
    )
    return _with_ranges(found, results) if RANGES in results.tables else found


def _general(results: Figures) -> Brief:
    """The brief of a user's own model, made from its headline results and their labels."""
    when, lines = ends(results.info["layout"]), []
    for variable, index in results.headline_keys[:_MOST_LINES]:
        column, unit = shown_measure(results.info, variable)
        values = results.path(variable, index)[column].astype(float).reindex(when.values())
        label = f"{results.info['variables'][variable]['label']}: {index}".removesuffix(": ")
        is_change = column != "value"
        values = values.mask(is_change & (values.abs() < 1e-9), 0.0)
        lines.append(Line(label, money_of(unit), values.tolist(), is_change))
    note = "Each figure is the difference from the baseline."
    return Brief(
        answer=[headline(results, with_spread=False)],
        columns=list(when),
        lines=lines,
        footnote=[note] * any(line.is_change for line in lines),
    )


def swings(results: Figures, brief: Brief) -> pd.DataFrame:
    """For each input, the lowest and highest of the leading figure, widest first.

    The scenario as it stands counts among each input's cases.
    """
    table, line = results.tables[RANGES], brief.lines[0]
    rows = table[(table["figure"] == line.label) & (table["when"] == brief.columns[brief.main])]
    values, central = rows.groupby("input", sort=False)["value"], line.values[brief.main]
    found = pd.DataFrame(
        {"low": values.min().clip(upper=central), "high": values.max().clip(lower=central)}
    ).astype(float)
    return found.loc[
        (found["high"] - found["low"]).sort_values(ascending=False, kind="stable").index
    ]


def _with_ranges(brief: Brief, results: Figures) -> Brief:
    values = results.tables[RANGES].groupby(["figure", "when"])["value"]
    lowest, highest = values.min().to_dict(), values.max().to_dict()
    lines = [
        line._replace(
            ranges=[
                (
                    min(value, lowest.get((line.label, when), value)),
                    max(value, highest.get((line.label, when), value)),
                )
                for when, value in zip(brief.columns, line.values, strict=True)
            ]
        )
        for line in brief.lines
    ]
    about = results.info["sensitivity"]
    note = (
        f"The ranges are over {about['runs']} other runs, each with one assumption "
        "changed. They are not confidence intervals."
    )
    brief = replace(brief, lines=lines, footnote=[*brief.footnote, note])
    return replace(brief, assumptions=[" ".join(_what_matters(brief, results)), *brief.assumptions])


def _what_matters(brief: Brief, results: Figures) -> Iterator[str]:
    line, found = brief.lines[0], swings(results, brief)
    figure = f"{in_sentence(line.label)} ({in_sentence(brief.columns[brief.main])})"
    moving = found[[line.text(low) != line.text(high) for low, high in found.to_numpy()]]
    each = [
        f"{in_sentence(str(name))} ({line.text(low)} to {line.text(high)})".replace("+", "")
        for name, (low, high) in moving.head(2).iterrows()
    ]
    if each:
        then = f", and then {each[1]}" if len(each) > 1 else ""
        yield f"Of the assumptions tried, the figure for {figure} depends most on {each[0]}{then}."
    else:
        yield f"None of the assumptions tried moves the figure for {figure}."
    if len(found) and found["low"].min() < 0 < found["high"].max():
        yield "Even its sign depends on them."
    if left_out := results.info["sensitivity"]["left_out"]:
        cases = listed([in_sentence(case) for case in left_out])
        yield f"The ranges leave out {cases}, which gave no sound result."
