"""Reports in a real browser whose network is off: on a desk, on a phone and on paper."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

import scotmod
from support import random_sam, run

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not on PATH")
PHONE, PAPER = 360, 680
"""In pixels. The second is A4 less its margins."""
PROBE = """<script>addEventListener("load", () => {
  const frame = document.querySelector("iframe").contentWindow, page = frame.document;
  const all = (within, what) => [...within.querySelectorAll(what)];
  const box = element => element.getBoundingClientRect();
  const drawn = mark => mark.getBBox().width > 0 || mark.getBBox().height > 0;
  const charts = all(page, "svg").map(svg => ({
    width: box(svg).width,
    scale: box(svg).width / svg.viewBox.baseVal.width,
    marks: all(svg, ".role-mark path").filter(drawn).length,
    axes: all(svg, ".role-axis-title").map(title => title.textContent),
    dashes: all(svg, ".role-mark.mark-line path").map(p => p.getAttribute("stroke-dasharray")),
    fills: [...new Set(all(svg, ".role-mark.mark-rect path").map(p => p.getAttribute("fill")))],
    clipped: all(svg, "text").filter(text => box(text).width && text.getAttribute("opacity") != 0
      && (box(text).left < 0 || box(text).right > frame.innerWidth)).length,
  }));
  const table = page.querySelector(".brief .wide");
  const seen = {charts, hacked: !!frame.hacked, heading: page.querySelector("h1").textContent,
    fetched: all(page, "[src], [href], link, iframe, object").length
      + frame.performance.getEntriesByType("resource").length,
    overflow: page.documentElement.scrollWidth - frame.innerWidth,
    split: all(page, ".signed").map(amount => amount.getClientRects().length > 1),
    hidden: table.scrollWidth - table.clientWidth};
  document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
})</script>"""


def browse(page, folder, flag):
    (file := folder / "shown.html").write_text(page, "utf-8")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", flag]
    flags += ["disable-background-networking", "disable-component-update", "hide-scrollbars"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND", f"user-data-dir={folder / 'profile'}"]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *[f"--{flag}" for flag in flags], file.as_uri()]
    return subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()


def look(page, folder, width):
    """In a frame, since the browser's own window cannot be as narrow as a phone."""
    frame = f'<iframe width={width} height=800 srcdoc="{html.escape(page)}"></iframe>'
    shown = browse(f'<meta charset="utf-8">{frame}{PROBE}', folder, "dump-dom")
    return json.loads(html.unescape(re.search("SEEN(.*?)SEEN", shown)[1]))


def page_of(results, folder):
    scotmod.write_results(results, folder)
    return (folder / "report.html").read_text("utf-8")


@pytest.fixture(scope="module")
def fullest(tmp_path_factory):
    """The longest brief of a bundled scenario, with every option that adds to it."""
    results = scotmod.run("income-tax-penny", periods=3, money_year=2026, sensitivity=True)
    return page_of(results, tmp_path_factory.mktemp("fullest"))


def test_charts_draw_with_the_network_off(tmp_path):
    label = "<img src=x onerror=window.hacked=1>"
    sam = random_sam(1).aggregate({"s1": label})
    results = run(sam, {"variable": "labour_efficiency", "percent": 3}, title=label)
    seen = look(page_of(results, tmp_path), tmp_path, 1200)
    assert (seen["fetched"], seen["hacked"], seen["heading"]) == (0, False, label)
    assert seen["overflow"] <= 0
    assert len(seen["charts"]) == 15
    for chart in seen["charts"]:
        assert chart["width"] > 200
        assert chart["marks"] > 0
        assert any(re.search("%|£m|points", title) for title in chart["axes"])


def grey(colour):
    red, green, blue = (int(colour[k : k + 2], 16) for k in (1, 3, 5))
    return 0.3 * red + 0.59 * green + 0.11 * blue


def test_it_reads_on_a_phone_and_without_colour(fullest, tmp_path):
    seen = look(fullest, tmp_path, PHONE)
    assert (seen["overflow"], seen["hidden"]) == (0, 0)
    assert set(seen["split"]) == {False}, "a sign is parted from its amount"
    assert not any(chart["clipped"] for chart in seen["charts"])
    assert min(chart["scale"] for chart in seen["charts"]) > 0.55
    lines = [chart["dashes"] for chart in seen["charts"] if len(chart["dashes"]) > 1]
    bars = [chart["fills"] for chart in seen["charts"] if len(chart["fills"]) > 1]
    assert min(len(lines), len(bars)) > 3
    assert all(len(set(dashes)) == len(dashes) for dashes in lines)
    assert all(abs(grey(first) - grey(second)) > 100 for first, second in bars)


def test_the_brief_prints_on_one_page_of_a4(fullest, tmp_path):
    alone = fullest.partition("</section>")[0] + "</section><p>The next page</p>"
    browse(alone, tmp_path, f"print-to-pdf={tmp_path / 'brief.pdf'}")
    printed = (tmp_path / "brief.pdf").read_bytes()
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", printed)
    assert [list(map(float, size)) for size in sizes] == [pytest.approx([595, 842], abs=1)] * 2


@pytest.mark.parametrize("name", ["ukmod-2025", "generational-2022"])
def test_the_widest_tables_fit_the_paper(name, tmp_path):
    page = page_of(scotmod.run(name), tmp_path).replace("@media print", "@media all")
    assert look(page, tmp_path, PAPER)["overflow"] == 0
