"""Write the parts of the manual that come from the code.

python docs/generate.py            reference.md, from the scenario schemas
python docs/generate.py picture    the README's picture of a brief, which needs Chromium
python docs/generate.py notebooks  run every notebook, or those named, and store its outputs in it
"""

import argparse
import base64
import io
import json
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import nbformat
import vl_convert
from nbclient import NotebookClient
from PIL import Image, ImageChops
from pydantic import BaseModel
from pydantic.fields import FieldInfo

import scotmod
from scotmod.scenarios.spec.choices import keys_of, words_of
from scotmod.scenarios.spec.schema import Scenario
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario
from scotmod.scenarios.studies.forecast.custom import CustomScenario
from scotmod.scenarios.studies.forecast.schema import ForecastScenario
from scotmod.scenarios.studies.generational.schema import GenerationalScenario
from scotmod.scenarios.studies.income_tax.schema import IncomeTaxScenario
from scotmod.scenarios.studies.medium_term.schema import MediumTermScenario
from scotmod.scenarios.studies.sfc.schema import SfcScenario
from scotmod.scenarios.studies.static import StaticScenario
from scotmod.scenarios.studies.ukmod.schema import UkmodScenario

FOLDER = Path(__file__).parent
SCHEMAS: dict[str, type[Scenario]] = {
    "Every model": Scenario,
    "amoski": AmoskiScenario,
    "blocks": StaticScenario,
    "Every time-series model": ForecastScenario,
    "sfc": SfcScenario,
    "ukmod": UkmodScenario,
    "equations": CustomScenario,
    "generational": GenerationalScenario,
    "medium-term": MediumTermScenario,
    "income-tax": IncomeTaxScenario,
}
_TYPES = {str: "text", int: "whole number", float: "number", dict: "table", list: "list"}
_LIMITS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
_RECORD_CHARTS = """
import json, scotmod

def with_figures(chart):
    figures = []
    json.loads(json.dumps(chart.spec), parse_float=lambda text: figures.append(float(text)))
    return chart._repr_svg_(), {"figures": " ".join(f"{x:z.4f}" for x in figures)}

get_ipython().display_formatter.formatters["image/svg+xml"].for_type(scotmod.Chart, with_figures)
"""
"""Run before a notebook, to store each chart's numbers beside it. The tests compare those, because
the drawing itself varies with a machine's fonts."""


def reference() -> str:
    lines = [
        "# Scenario reference\n",
        "Every key, from the schemas (`python docs/generate.py`). A key inside a list, such as",
        "`shock.add`, goes under each `[[shock]]`. NAME is a label of yours.",
    ]
    for heading, schema in SCHEMAS.items():
        inherited = set() if schema is Scenario else set(_rows(schema.__mro__[1]))
        lines += [f"\n## {heading}\n", "| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
        lines += [row for row in _rows(schema) if row not in inherited]
    return "\n".join(lines) + "\n"


def _rows(schema: Any) -> list[str]:
    return [
        f"| `{key}` | {_takes(about)} | {_default(about)} | {about.description} |"
        for key, about in keys_of(schema)
    ]


def _kind(annotation: Any) -> str:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return "table"
    if get_origin(annotation) is Literal:
        return ""
    own = _TYPES.get(get_origin(annotation) or annotation)
    return own or next(filter(None, map(_kind, get_args(annotation)[:1])), "")


def _takes(about: FieldInfo) -> str:
    kind = _kind(about.annotation)
    words = ", ".join(f"`{word}`" for word in words_of(about.annotation))
    limits = [
        f"{sign} {getattr(limit, name):,}"
        for limit in about.metadata
        for name, sign in _LIMITS.items()
        if hasattr(limit, name)
    ]
    return ", ".join(filter(None, (kind, words, *limits)))


def _default(about: FieldInfo) -> str:
    if about.is_required():
        return "required"
    if isinstance(about.default, str | int | float | list) and about.default not in ("", []):
        return f"`{json.dumps(about.default)}`"
    return ""


def executed(path: Path) -> Any:
    """The notebook with fresh outputs, as it is stored. It runs in an empty folder."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(_RECORD_CHARTS))
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, timeout=300, coalesce_streams=True)
        client.execute(cwd=folder, env=os.environ | {"IPYTHONDIR": folder})
    del notebook.cells[0]
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
        cell.metadata, cell.execution_count = {}, count
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise RuntimeError(f"{path.name}, code cell {count}, warns: {output.text}")
            if "execution_count" in output:
                output.execution_count = count
            _tidy(output.get("data", {}))
    return notebook


def _tidy(forms: dict[str, str]) -> None:
    """`forms` holds one output by its media types."""
    if html := forms.get("text/html"):
        forms.pop("text/plain", None)
        html = re.sub(r"<style scoped>.*?</style>\n", "", html, flags=re.S)
        html = re.sub(r"<td>-(0\.0+)</td>", r"<td>\1</td>", html)
        forms["text/html"] = re.sub(r"\n *(?=<t[dh][ >]|</tr>)", "", html)  # a line for each row
    if svg := forms.get("image/svg+xml"):
        # JupyterLab hides an SVG until the reader has marked the notebook as trusted.
        picture, small = Image.open(io.BytesIO(vl_convert.svg_to_png(svg))), io.BytesIO()
        picture.convert("RGB").quantize(128).save(small, "png", optimize=True)
        forms["image/png"] = base64.b64encode(small.getvalue()).decode()


def picture(path: Path) -> None:
    """The first page of the demo's report, cut off at the end of the brief."""
    with tempfile.TemporaryDirectory() as scratch:
        scotmod.run("income-tax-penny", out=scratch)
        page, shot = Path(scratch, "report.html"), Path(scratch, "shot.png")
        page.write_text(page.read_text("utf-8").partition("</section>")[0], encoding="utf-8")
        flags = ["headless", "hide-scrollbars", "window-size=790,1400", f"screenshot={shot}"]
        flags += ["force-device-scale-factor=1.5", "host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = ["chromium", *[f"--{flag}" for flag in flags], page.as_uri()]
        subprocess.run(command, check=True, capture_output=True)
        image = Image.open(shot).convert("RGB")
        *_, bottom = ImageChops.invert(image).getbbox() or (image.height,)
        image.crop((0, 0, image.width, bottom + 20)).quantize(64).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", nargs="?", choices=["notebooks", "picture"])
    parser.add_argument("files", nargs="*", type=Path, help="default: every notebook")
    arguments = parser.parse_args()
    if arguments.part == "notebooks":
        for path in arguments.files or sorted(FOLDER.parent.glob("notebooks/*.ipynb")):
            print(path.name, flush=True)
            path.write_text(nbformat.writes(executed(path)) + "\n", encoding="utf-8", newline="\n")
        return
    if arguments.part == "picture":
        picture(FOLDER / "brief.png")
        return
    (FOLDER / "reference.md").write_text(reference(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
