"""Reports in a real browser whose network is off."""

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
PROBE = """<script>addEventListener("load", () => {
  const drawn = mark => mark.getBBox().width > 0 || mark.getBBox().height > 0;
  const charts = [...document.querySelectorAll("svg")].map(svg => ({
    width: svg.getBoundingClientRect().width,
    marks: [...svg.querySelectorAll(".role-mark path")].filter(drawn).length,
    axes: [...svg.querySelectorAll(".role-axis-title")].map(title => title.textContent),
  }));
  const seen = {charts, hacked: !!window.hacked, heading: document.querySelector("h1").textContent,
    fetched: [...document.querySelectorAll("[src], [href], link, iframe, object")].length
      + performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth - innerWidth};
  document.body.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
})</script>"""


@pytest.mark.skipif(not BROWSER, reason="Chromium is not on PATH")
def test_charts_draw_with_the_network_off(tmp_path):
    label = "<img src=x onerror=window.hacked=1>"
    sam = random_sam(1).aggregate({"s1": label})
    results = run(sam, {"variable": "labour_efficiency", "percent": 3}, title=label)
    scotmod.write_results(results, tmp_path)
    page = tmp_path / "report.html"
    page.write_text(page.read_text("utf-8") + PROBE, "utf-8")
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", "dump-dom"]
    flags += ["disable-background-networking", "disable-component-update", "window-size=1200,900"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND", f"user-data-dir={tmp_path / 'profile'}"]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *[f"--{flag}" for flag in flags], page.as_uri()]
    shown = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
    seen = json.loads(html.unescape(re.search("SEEN(.*?)SEEN", shown)[1]))
    assert (seen["fetched"], seen["hacked"], seen["heading"]) == (0, False, label)
    assert seen["overflow"] <= 0
    assert len(seen["charts"]) == 15
    for chart in seen["charts"]:
        assert chart["width"] > 200
        assert chart["marks"] > 0
        assert any(re.search("%|£m", title) for title in chart["axes"])
