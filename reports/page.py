"""report.html, and the page that compares runs: each one file that needs no network or script."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from scotmod.data.charts import kinds as charts
from scotmod.data.charts.kinds import Chart
from scotmod.data.charts.svg import DrawingError, draw
from scotmod.reports import tables
from scotmod.reports.captions import CAPTIONS
from scotmod.reports.reading import in_points
from scotmod.scenarios.results import plots
from scotmod.scenarios.results.brief.whole import brief_of
from scotmod.scenarios.results.checks import CHECK_COLUMNS
from scotmod.scenarios.results.comparison import differences, shows_levels
from scotmod.scenarios.results.measures import shown_measure
from scotmod.scenarios.results.results import Results

Section = tuple[str, str, list[Chart]]
"""A heading, the words under it, and its charts."""
Drawn = tuple[list[tuple[str, str, list[Markup]]], list[str]]

_MOST_CHARTS, _MOST_BARS = 9, 25
_SWINGS = (
    "Each bar spans the results when that one assumption is changed. The line is the scenario as "
    'it stands. The workbook\'s sheet "Ranges" has every case.'
)
_FANS = (
    "The bands hold the middle 50% and 90% of {:,} draws of {}. They leave out every other error "
    "in the model and its data."
)


class Page(NamedTuple):
    """An HTML page, with `notes` on anything that it lacks. The page shows them too."""

    html: str
    notes: list[str]


def chart_sections(results: Results) -> list[Section]:
    swings, results = plots.what_moves_it(results), in_points(results)
    info, layout = results.info, results.info["layout"]
    leading = list({name: (name, i) for name, i in reversed(results.headline_keys)}.values())[::-1]
    sweep = info.get("sweep")
    if sweep and not sweep["draws"]:
        heading, words = "Cases", f"By {', '.join(sweep['varied'])}; the first eight at most."
    else:
        draws = sweep["draws"] if sweep else info["scenario"].get("draws", 0)
        what = "the inputs under Assumptions" if sweep else layout.get("drawn", "past errors")
        heading, words = "Uncertainty", _FANS.format(draws, what)
    own = "For the scenario as it stands." if sweep else ""
    paths = layout["charts"] if len(results.periods) > 1 else []
    by_region = layout.get("regions", []) if paths and "Regions" in results.tables else []
    found: list[tuple[str, str, Iterable[Chart | None]]] = [
        ("What moves the result most", _SWINGS, [swings]),
        (heading, words, [plots.uncertainty(results, *key) for key in leading[:_MOST_CHARTS]]),
        (
            "What matters most",
            "Each input's own share of the variance over the draws. The rest is theirs together.",
            [plots.importance(results, *key) for key in leading[:3]],
        ),
        ("By age", own, [_figure(results, **spec) for spec in layout.get("figures", [])]),
        ("The two regions", own, [plots.regions(results, v) for v in by_region[:_MOST_CHARTS]]),
        ("Paths", own, [plots.path_chart(results, plots.lines_of(results, v)) for v in paths]),
        *[
            (title, own, [_breakdown(results, *part) for part in parts.items()])
            for title, parts in layout.get("breakdowns", {}).items()
        ],
    ]
    return [(h, words, kept) for h, words, made in found if (kept := list(filter(None, made)))]


def results_page(results: Results, drawn: Callable[[], Drawn]) -> Page:
    """The page report.html, with every label escaped. `drawn` comes from `drawing`."""
    return render(
        "report.html.jinja",
        drawn,
        title=results.info["title"],
        results=results,
        summaries=[
            table.thinned(tables.MOST_PERIODS) for table in tables.readable_summaries(results)
        ],
        brief=brief_of(results),
        captions=CAPTIONS,
        own_tables=tables.shown_tables(results),
        present_values=tables.present_values(results),
        check_columns=CHECK_COLUMNS,
        assumptions=tables.assumptions(results),
    )


def comparison_page(runs: Mapping[str, Results], table: pd.DataFrame) -> Page:
    """The page that compares runs: their table, charts and differing assumptions."""
    return render(
        "comparison.html.jinja",
        drawing(lambda: _compared_paths(runs, table)),
        title="Runs side by side",
        runs=runs,
        table=tables.comparison(runs, table),
        differences=differences(runs).reset_index(),
    )


def _compared_paths(runs: Mapping[str, Results], table: pd.DataFrame) -> list[Section]:
    """Charts with a line for each run, one for each total that all the runs report."""
    is_level, drawn = shows_levels(runs), []
    lead = next(r for r in runs.values() if (r.info["layout"]["shows"] == "levels") == is_level)
    for key in [key for key in table.dropna().index if not key[1]]:
        column = shown_measure(lead.info, key[0])[0]
        paths = pd.DataFrame({name: run.path(*key)[column] for name, run in runs.items()})
        if len(paths) > 2:
            drawn.append(plots.over_time(lead, [key], paths))
    return [("Paths", "", drawn[:_MOST_CHARTS])] if drawn else []


def _breakdown(results: Results, variable: str, indices: list[str]) -> Chart:
    """A bar for each of a hundred sectors would run over several pages, so some are left out."""
    which = ""
    if len(indices) > _MOST_BARS + 10:
        column, table = shown_measure(results.info, variable)[0], results.table
        rows = table[table["period"] == [*results.info["layout"]["columns"].values()][-1]]
        rows = rows[rows["variable"] == variable]
        figures = rows["value"] - rows["baseline"] if column == "change" else rows[column]
        sizes = figures.astype(float).abs().set_axis(rows["index"]).reindex(indices)
        kept = set(sizes.fillna(0.0).nlargest(_MOST_BARS).index)
        what = "are largest" if column == "value" else "change most"
        which = f": the {_MOST_BARS} of {len(indices)} that {what}"
        indices = [index for index in indices if index in kept]
    labels = {index: plots.label_of(results, index) for index in indices}
    return plots.bar_chart(results, variable, labels, which)


def _figure(results: Results, table: str, title: str, units: str, kind: str) -> Chart:
    frame = results.tables[table].set_index(results.tables[table].columns[0])
    maker = charts.pyramid if kind == "pyramid" else charts.lines
    return maker(frame.rename_axis("Age (years)"), title, units)


def drawing(
    charted: Callable[[], list[Section]], background: Executor | None = None
) -> Callable[[], Drawn]:
    """Start drawing the charts. Return a function that gives their sections and any notes."""

    def without(error: Exception) -> Drawn:
        """A note in place of the charts, so that the page still has its tables."""
        why = error if isinstance(error, DrawingError) else f"{type(error).__name__}: {error}"
        note = f"The charts could not be drawn: {why}. The figures are not affected."
        return [("Charts", note, [])], [note]

    def drawn() -> Drawn:
        try:
            pictures = map(Markup, draw([chart.spec for _, _, made in sections for chart in made]))
        except Exception as error:
            return without(error)
        return [(h, words, [next(pictures) for _ in made]) for h, words, made in sections], []

    try:
        sections = charted()
    except Exception as error:
        return partial(without, error)
    with suppress(RuntimeError):  # a cluster's limits may allow no more threads
        return background.submit(drawn).result if background else drawn
    return drawn


def _unbroken(text: str) -> Markup:
    """With true minus signs, which a console may lack, each kept on one line with its amount."""
    text = re.sub(r"(?<![^ (])-(?=[£\d])", "−", str(escape(text)))
    return Markup(re.sub(r"[−+]£[\d,.]*\w", r'<span class="signed">\g<0></span>', text))


def render(template: str, drawn: Callable[[], Drawn], **values: Any) -> Page:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # while charts are drawn

    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    templates.globals["figure"] = tables.figure
    templates.filters["unbroken"] = _unbroken
    page, (sections, notes) = templates.get_template(template), drawn()
    return Page(page.render(sections=sections, **values), notes)
