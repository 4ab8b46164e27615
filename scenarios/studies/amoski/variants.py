"""The elasticities and closures that `sensitivity` varies in AMOSKI.

The budget rule is left alone, because how a policy is paid for is part of the policy.
"""

from __future__ import annotations

from collections.abc import Iterator

from scotmod.data.sam.regions import SCOTLAND
from scotmod.scenarios.studies.amoski.calibration import Calibration
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario
from scotmod.scenarios.studies.study import Variant, scaled

_ELASTICITIES = {
    "How exports respond to prices": ["export_elasticity"],
    "How imports respond to prices": ["import_elasticity", "world_import_elasticity"],
    "How easily capital replaces labour": ["value_added_elasticity"],
    "How easily one skill replaces another": ["skill_elasticity"],
    "How wages respond to unemployment": ["wage_curve_elasticity"],
}
_WAGES = {
    "bargaining": "bargained before tax",
    "take_home": "bargained after tax",
    "fixed_real": "fixed in real terms",
    "fixed_nominal": "set nationally",
}
_MIGRATION = {"free": "all workers", "skilled": "skilled workers", "none": "nobody"}


def variants_of(scenario: AmoskiScenario, calibration: Calibration) -> Iterator[Variant]:
    closure, settings = scenario.closure, calibration.settings()
    skills = calibration.benchmarks[SCOTLAND].sam.with_role("labour")
    idle = {"skill_elasticity": len(skills) < 2, "wage_curve_elasticity": "fixed" in closure.wage}
    for label, names in _ELASTICITIES.items():
        if not idle.get(names[0]):
            keys = [key for name in names for key in (name, f"ruk_{name}") if key in settings]
            yield from scaled(label, {key: settings[key] for key in keys})
    is_wage_shocked = "national_wage" in scenario.shocked
    for wage, case in _WAGES.items():
        if wage != closure.wage and not is_wage_shocked:
            yield Variant("How wages are set", case, {"closure.wage": wage})
    has_skilled = len(skills) > 1 and "skilled" in skills
    for migration, case in _MIGRATION.items():
        if migration != closure.migration and (migration != "skilled" or has_skilled):
            keys_set = {"closure.migration": migration, "closure.mobile_skills": ["skilled"]}
            yield Variant("Who migrates", case, keys_set)
    if closure.wage == "take_home" and closure.budget != "deficit":
        for value, case in ((0.0, "not at all"), (1.0, "at its full cost")):
            if value != settings["amenity_value"]:
                label = "How people value public spending"
                yield Variant(label, case, {"parameters.amenity_value": value})
