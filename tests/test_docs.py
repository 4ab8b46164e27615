"""The examples in the manual run. `python tasks.py site` checks its links."""

import re
import runpy
import shlex
import shutil
from contextlib import nullcontext

import pytest

from scotmod.scenarios.runner import prepare
from support import ROOT, public
from surface import MODULES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW = ("excel", "medium-term", "other-economies", "own-blocks", "sweeps")
PUBLISHED = {
    "Scotland_IO_2019.xlsx": "io/scotland/Scotland_IO_2019.xlsx",
    "scotland_2022": "io/scotland/2022",
    "GBR2015dom.csv": "io/other/GBR2015dom.csv",
    "002_IFPRI_SAM_KEN_2019_SAM.csv": "sams/002_IFPRI_SAM_KEN_2019_SAM.csv",
    "JRC_SAM_Ghana_2015.csv": "sams/JRC_SAM_Ghana_2015.csv",
}


def examples(language):
    return [
        pytest.param(code, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, code in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.S)
        )
    ]


@pytest.mark.parametrize("code", examples("python"))
def test_python_examples_run(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(code, {})


@pytest.mark.parametrize(
    "text",
    [e for e in examples("toml") if "model =" in e.values[0] and "blocks" not in e.values[0]],
)
def test_scenario_examples_are_valid(text, tmp_path):
    (tmp_path / "example.toml").write_text(text, encoding="utf-8")
    assert prepare(tmp_path / "example.toml", {})


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.stem, marks=[pytest.mark.slow] * (page.stem in SLOW))
        for page in PAGES
        if "```sh" in page.read_text("utf-8")
    ],
)
def test_commands_run_in_order(page, command, tmp_path, monkeypatch):
    # Drawing would take most of the time, and has tests of its own.
    monkeypatch.setattr("scotmod.reports.page.draw", lambda specs: [""] * len(specs))
    monkeypatch.setattr("scotmod.cli.runs.drawing_aside", nullcontext)
    text = page.read_text("utf-8")
    for contents, name in re.findall(r"```\w+\n(# (\w+\.(?:py|toml))\n.*?)```", text, re.S):
        (tmp_path / name).write_text(contents, encoding="utf-8")
    shutil.copy(ROOT / "tests/cases/series/small.wf2", tmp_path / "model.wf2")
    for line in "".join(re.findall(r"```sh\n(.*?)```", text, re.S)).splitlines():
        program, *words = shlex.split(line, comments=True)
        for name in {word.removeprefix("sam=") for word in words} & set(PUBLISHED):
            source = public(PUBLISHED[name])
            if not (tmp_path / name).exists():
                (shutil.copytree if source.is_dir() else shutil.copy)(source, tmp_path / name)
        code, _, errors = command(*words, *["--workers", 1] * (words[0] == "sweep"))
        assert (program, code) == ("scotmod", int(" fails " in line)), (line, errors)


def test_the_reference_is_up_to_date_and_explains_every_key():
    written = runpy.run_path(str(ROOT / "docs" / "generate.py"))["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text("utf-8") == written
    assert "| None |" not in written


def test_the_api_page_has_a_section_for_each_public_module():
    sections = re.findall(r"^## `(.*)`$", (ROOT / "docs" / "api.md").read_text("utf-8"), re.M)
    assert sections == [f"scotmod{name}" for name in MODULES]
