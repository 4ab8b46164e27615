"""The thesis calibration: the ways in which the code behind Ross (2017) departs from its text."""

from __future__ import annotations

from dataclasses import replace

from scotmod.calibration.amoski.matrices import stored_weights, with_matrices
from scotmod.calibration.amoski.policy_defaults import parameters_for
from scotmod.calibration.parameters import Parameter
from scotmod.data.sam.matrix import Sam
from scotmod.models.amoski.economy import Options
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario

_INFERRED = "Inferred from the sector tables of Ross (2017)"


def chosen_calibration(
    scenario: AmoskiScenario, sam: Sam
) -> tuple[Sam, Options, dict[str, Parameter]]:
    """The SAM, options and default parameters that the scenario's `calibration` implies.

    The scenario's own keys, such as `closure.prices`, override each choice.
    """
    closure, is_thesis = scenario.closure, scenario.calibration == "thesis"
    imports, capital = (
        (choice or ("thesis" if is_thesis else "sam")) == "thesis"
        for choice in (scenario.import_mix, scenario.capital_matrix)
    )
    options = Options(
        closure.budget,
        closure.expectations,
        closure.prices or ("composite" if is_thesis else "regional"),
        closure.production_tax or ("fixed" if is_thesis else "proportional"),
        closure.skill_shares or ("economy" if is_thesis else "sector"),
        "surplus" if capital else "investment",
    )
    known = parameters_for(sam)
    if is_thesis:
        known["input_elasticity"] = replace(
            known["input_elasticity"], default=0.3, origin="estimated", source=_INFERRED
        )
    if imports or capital:
        sam = with_matrices(sam, stored_weights(), imports=imports, capital=capital)
    return sam, options, known
