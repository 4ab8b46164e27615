"""The benchmark of each of a scenario's regions, with the parameters that apply to it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from scotmod.calibration.amoski.benchmark import Benchmark, calibrate, with_parameters
from scotmod.calibration.amoski.conversion.convert import without_rounding
from scotmod.calibration.parameters import EVERY_OTHER, Parameter, Setting, describe
from scotmod.data.errors import InputError
from scotmod.data.sam.mappings import goods_or_services
from scotmod.data.sam.matrix import Sam
from scotmod.data.sam.regions import (
    NAMES,
    NEIGHBOURS,
    PREFIXES,
    REST,
    SCOTLAND,
    has_two_regions,
    separate,
)
from scotmod.scenarios.studies.amoski.overshooting import SPEED
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario
from scotmod.scenarios.studies.amoski.thesis import chosen_calibration


class Calibration:
    """Each region's calibrated benchmark and parameters.

    A parameter holds for both regions, unless "ruk_" before its name gives the rest of the UK its
    own. `slower` has the speeds of investment that were lowered, by region.
    """

    def __init__(self, scenario: AmoskiScenario, sam: Sam, own: Mapping[str, Parameter]) -> None:
        parts, self.notes = {SCOTLAND: sam}, list[str]()
        if has_two_regions(sam):
            if scenario.import_mix == "thesis" or scenario.calibration == "thesis":
                raise InputError(
                    "The thesis's calibration and import_mix are for one region. Leave them out, "
                    'or use sam = "scotland-2009".'
                )
            sam, self.notes = without_rounding(sam)
            parts = separate(sam)
        self.known: dict[str, dict[str, Parameter]] = {}
        for region, part in parts.items():
            parts[region], self.options, known = chosen_calibration(scenario, part)
            self.known[region] = {**known, **own}
        self.sam = sam if len(parts) > 1 else parts[SCOTLAND]
        self.given, self.slower = scenario.parameters, dict[str, dict[str, float]]()
        self.benchmarks: dict[str, Benchmark] = {}
        for region, part in parts.items():
            where = f"In {NAMES[region]}: " * (len(parts) > 1)
            try:
                self.benchmarks[region] = found = calibrate(
                    part,
                    self.given_for(region),
                    pool_households=scenario.closure.households == "pooled",
                    known=self.known[region],
                )
            except InputError as error:
                raise (InputError(f"{where}{error}") if where else error) from None
            self.notes += [where + note for note in found.notes]
        first = parts[SCOTLAND]
        border = {NEIGHBOURS[REST]: NEIGHBOURS[SCOTLAND]} if len(parts) > 1 else {}
        self.groupings = [{**first.groups, **border}, goods_or_services(first.with_role("sector"))]

    def given_for(self, region: str) -> dict[str, Setting]:
        """The scenario's parameters that apply to a region."""
        known, anywhere = self.known[region], set[str]().union(*self.known.values())
        own = {PREFIXES[REST] + name: name for name in self.known.get(REST, ())}
        found = {
            name: value
            for name, value in self.given.items()
            if name in known or not (name in anywhere or name in own)
        }
        for key in (key for key in self.given if key in own and region == REST):
            name, value = own[key], self.given[key]
            shared = found.get(name, {})
            table = shared if isinstance(shared, Mapping) else {EVERY_OTHER: shared}
            found[name] = {**table, **value} if isinstance(value, Mapping) else value
        return found

    def change(self, given: Mapping[str, Setting], slower: Mapping[str, dict[str, float]]) -> None:
        """Recalibrate each region with new parameters and any lowered speeds of investment."""
        self.given = dict(given)
        self.slower = {region: speeds for region, speeds in slower.items() if speeds}
        for region, benchmark in self.benchmarks.items():
            speeds = {SPEED: slower[region]} if region in self.slower else {}
            settings = self.given_for(region) | speeds
            self.benchmarks[region] = with_parameters(benchmark, settings, self.known[region])

    def settings(self) -> dict[str, Setting]:
        """Every parameter's value, and the rest of the UK's where it differs."""
        found = dict(self.benchmarks[SCOTLAND].settings)
        rest = self.benchmarks[REST].settings if REST in self.benchmarks else {}
        return found | {PREFIXES[REST] + n: v for n, v in rest.items() if v != found.get(n)}

    def rows(self) -> list[dict[str, Any]]:
        """The parameters of `settings` as rows for the report, each with its origin."""
        listed, rows = self.settings(), []
        for region, benchmark in self.benchmarks.items():
            for row in describe(self.known[region], benchmark.settings, benchmark.sets):
                if row["name"] == SPEED and row["value"] in self.slower.get(region, {}).values():
                    row["source"] = "Lowered so that investment does not overshoot for ever"
                if (name := PREFIXES[region] + row["name"]) in listed:
                    rows.append(row | {"name": name})
        return rows
