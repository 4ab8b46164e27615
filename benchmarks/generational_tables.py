"""Our generational accounts for each row of Tables 3 to 5 of Lisenkova and others (2015)."""

from typing import Any

import scotmod

_FIXED = {"North Sea revenue": {"path": [3996.0] * 7}}
ROWS: dict[str, tuple[str, dict[str, Any]]] = {
    "Baseline": ("baseline", {}),
    "No debt": ("no-debt", {}),
    "Health follows life expectancy": ("health", {}),
    "Pensions grow by 2%": ("pensions", {}),
    "Productivity grows by 2%": ("productivity", {}),
    "Unallocated spending a head": ("unallocated", {}),
    "North Sea revenue fixed": ("baseline", {"items": _FIXED}),
    "and the UK's deficits": ("baseline", {"items": _FIXED, "like_uk": ["deficits"]}),
    "and its population": ("baseline", {"items": _FIXED, "like_uk": ["deficits", "population"]}),
    "The UK": ("uk", {}),
    "Devolved": ("devolved", {}),
}

if __name__ == "__main__":
    for row, (name, keys) in ROWS.items():
        a_head = {**keys.get("items", {}), "Other spending": {"per_head": True}}
        results, other = (
            scotmod.run(f"generational-{name}", **k) for k in (keys, keys | {"items": a_head})
        )
        accounts = [results.value("account", age, period=2013) / 1000 for age in ("0", "future")]
        rises = [
            run.value("tax_rise_pct_gdp", gap, period=2013)
            for run, gap in (
                (results, "intergenerational"),
                (results, "intertemporal"),
                (other, "intertemporal"),
            )
        ]
        print(
            f"| {row} |",
            " | ".join([*[f"{a:.0f}" for a in accounts], *[f"{r:.1f}" for r in rises]]),
            "|",
        )
