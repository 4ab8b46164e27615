"""The notebooks run, and the outputs stored in them are those of a fresh run."""

import copy
import html
import math
import re
import runpy
from decimal import Decimal
from itertools import zip_longest

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from support import ROOT

NOTEBOOKS = pytest.mark.parametrize(
    "path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem
)
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
ROUNDING_ERROR = 1e-6


def words(output):
    """What a reader sees, as words and numbers. A chart gives its title and the numbers in it."""
    forms = output.get("data", {})
    if "text/html" in forms:
        text = html.unescape(re.sub(r"<.*?>", " ", forms["text/html"], flags=re.S))
    else:
        text = output.get("text") or forms.get("text/plain", "")
    text += " " + output.get("metadata", {}).get("image/svg+xml", {}).get("figures", "")
    text = re.sub(r"\d+(\.\d+){2,}\S*", "VERSION", text.replace("−", "-"))
    return [*sorted(forms), *re.findall(rf"{NUMBER}|[^\s\d-]+", text)]


def agree(stored, fresh):
    """Numbers may differ by one in the last digit shown, and rounding errors by anything."""
    if not (re.fullmatch(NUMBER, stored) and re.fullmatch(NUMBER, fresh)):
        return stored == fresh
    a, b = (Decimal(word.replace(",", "")) for word in (stored, fresh))
    last_digit = 10.0 ** min(a.as_tuple().exponent, b.as_tuple().exponent)
    allowed = max(1.001 * last_digit, ROUNDING_ERROR)
    return math.isclose(a, b, rel_tol=ROUNDING_ERROR, abs_tol=allowed)


def stale(stored, fresh):
    """The first difference in each cell."""
    found = []
    for number, cells in enumerate(zip(stored.cells, fresh.cells, strict=True), 1):
        old, new = ([w for o in cell.get("outputs", []) for w in words(o)] for cell in cells)
        pairs = zip_longest(old, new, fillvalue="nothing")
        found += [f"cell {number} shows {a}, not {b}" for a, b in pairs if not agree(a, b)][:1]
    return found


@pytest.mark.slow
@NOTEBOOKS
def test_a_notebook_shows_what_a_fresh_run_does(path):
    fresh = runpy.run_path(str(ROOT / "docs" / "generate.py"))["executed"](path)
    stored = nbformat.read(path, as_version=4)
    assert stale(stored, fresh) == [], "Run `python docs/generate.py notebooks`."
    shown = {k for cell in fresh.cells for o in cell.get("outputs", []) for k in o.get("data", {})}
    assert "text/html" in shown
    assert ("image/svg+xml" in shown) == any(".plot(" in cell.source for cell in fresh.cells)


@NOTEBOOKS
def test_a_notebook_is_stored_small_and_without_noise(path):
    cells = [c for c in nbformat.read(path, as_version=4).cells if c.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not any(cell.metadata for cell in cells)  # where Jupyter keeps timings
    assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in outputs)
    assert not re.search(r"(^| )(/\w+/|[A-Z]:\\)", " ".join(w for o in outputs for w in words(o)))
    assert path.stat().st_size < 200_000


def showing(*outputs):
    return new_notebook(cells=[new_code_cell(outputs=list(outputs))])


@pytest.mark.parametrize(
    ("stored", "fresh", "is_stale"),
    [
        ("0.41%", "0.42%", False),
        ("0.41%", "0.43%", True),
        ("0.2", "0.25", True),
        ("0.41", "-0.41", True),
        ("0.00", "-0.00", False),
        ("£3,195m", "£3,196m", False),
        ("£3,195m", "£4,195m", True),
        ("gap 3e-15", "gap 9e-09", False),
        ("gap 3e-15", "gap 2e-03", True),
        ("pandas 2.2.2", "pandas 3.1.0rc1", False),
        ("0.41 above", "0.41 below", True),
        ("1.0 2.0", "1.0 2.0 3.0", True),
    ],
)
def test_stale_figures_are_told_from_another_machines(stored, fresh, is_stale):
    tables = (
        showing(new_output("display_data", {"text/html": f"<td>{text}</td>"}))
        for text in (stored, fresh)
    )
    assert bool(stale(*tables)) == is_stale
    printed = (showing(new_output("stream", text=text)) for text in (stored, fresh))
    assert bool(stale(*printed)) == is_stale


def test_a_chart_is_stale_if_it_is_missing_or_its_numbers_change_but_not_if_redrawn():
    notebook = nbformat.read(ROOT / "notebooks" / "1-first-policy-run.ipynb", as_version=4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    chart = next(output for output in outputs if "image/svg+xml" in output.get("data", {}))
    redrawn, moved = copy.deepcopy(chart), copy.deepcopy(chart)
    redrawn.data.update({"image/svg+xml": "<svg/>", "image/png": ""})
    about = moved.metadata["image/svg+xml"]
    about["figures"] = " ".join(f"{1.01 * float(x):.4f}" for x in about["figures"].split())
    assert not stale(showing(redrawn), showing(chart))
    assert stale(showing(moved), showing(chart))
    assert stale(showing(), showing(chart))
