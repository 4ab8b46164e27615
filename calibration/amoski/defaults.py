"""AMOSKI's behavioural parameters."""

from scotmod.calibration.parameters import Parameter, Range

_ELASTICITY = Range(0, 50)

PARAMETERS = {
    "input_elasticity": Parameter(
        0.0, "sector", _ELASTICITY, "published", "Leontief: Ross (2017), eq. 6B.14"
    ),
    "value_added_elasticity": Parameter(
        0.3, "sector", _ELASTICITY, "published", "Ross (2017), section 6.4"
    ),
    # The thesis's own sensitivity analysis cites estimates of up to 1000.
    "skill_elasticity": Parameter(
        1.01, "sector", Range(0, 1000), "published", "Ross (2017), section 6.4.3"
    ),
    "import_elasticity": Parameter(
        2.0, "sector", _ELASTICITY, "published", "Ross (2017), section 6.4"
    ),
    "world_import_elasticity": Parameter(
        "import_elasticity", "sector", _ELASTICITY, "assumed", "Equal to import_elasticity"
    ),
    "export_elasticity": Parameter(
        2.0, "sector", _ELASTICITY, "published", "Ross (2017), section 6.4"
    ),
    "consumption_elasticity": Parameter(
        0.3, None, _ELASTICITY, "assumed", "Not printed; as for production"
    ),
    "wage_curve_elasticity": Parameter(
        0.113,
        "skill",
        Range(0, 5),
        "assumed",
        "Ross (2017), section 6.4.1; any other skill takes the 0.113 cited there",
        published={"skilled": 0.120, "unskilled": 0.112},
    ),
    "base_unemployment_rate": Parameter(
        0.06, "skill", Range(0, 1, "()"), "estimated", "Implied by Ross (2017), Table 7.4.7"
    ),
    "migration_unemployment_elasticity": Parameter(
        0.08, "skill", Range(0, 1), "published", "Ross (2017), eq. 6.2"
    ),
    "migration_wage_elasticity": Parameter(
        0.06, "skill", Range(0, 1), "published", "Ross (2017), eq. 6.2"
    ),
    "depreciation_rate": Parameter(0.15, "sector", Range(0, 1, "(]"), "assumed", "Not printed"),
    "capital_adjustment_speed": Parameter(
        0.5,
        "sector",
        Range(0, 1, "(]"),
        "estimated",
        "Ross (2017), Tables 7.4.8 and 8.4.8 imply 3.33 times the depreciation rate",
    ),
    "interest_rate": Parameter(
        0.04, None, Range(0, 0.5, "(]"), "assumed", "Not printed; for forward-looking agents"
    ),
    "adjustment_cost": Parameter(
        1.5, "sector", Range(0, 50, "(]"), "assumed", "Not printed; β of eq. 6B.45"
    ),
    "risk_aversion": Parameter(
        1.0, None, Range(0, 20, "(]"), "assumed", "Not printed; σ of eq. 6B.26"
    ),
    "wealth_premium": Parameter(
        0.02, None, Range(0, 1, "(]"), "assumed", "The fall in interest for a year's spending saved"
    ),
    "debt_interest_rate": Parameter(
        0.0, None, Range(0, 0.25), "assumed", "Not printed; it moves the reported debts only"
    ),
}
