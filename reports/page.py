"""report.html: one page that needs no network and no script."""

from __future__ import annotations

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from scotmod.reports.charts import fan_chart, path_chart, sector_chart, table_chart
from scotmod.reports.tables import assumptions, figure, present_values, shown_tables, summaries
from scotmod.scenarios.results import Results


def results_page(results: Results) -> str:
    """The page's HTML. Every label in it is escaped."""
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    layout = results.info["layout"]
    first_by_sector = list(layout.get("by_sector", []))[:1]
    fanned = results.tables["Fan"]["variable"].unique() if "Fan" in results.tables else []
    return templates.get_template("report.html.jinja").render(
        info=results.info,
        figure=figure,
        summaries=summaries(results),
        fans=[Markup(fan_chart(results, variable)) for variable in fanned],
        inputs=results.tables.get("Inputs"),
        paths=[Markup(path_chart(results, variables)) for variables in layout["charts"]],
        figures=[Markup(table_chart(results, **spec)) for spec in layout.get("figures", [])],
        tables=shown_tables(results),
        sectors=[Markup(sector_chart(results, variable)) for variable in first_by_sector],
        present_values=present_values(results),
        assumptions=assumptions(results),
    )
