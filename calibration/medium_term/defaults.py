"""The medium-term model's parameters and shares. The paper gives none."""

from scotmod.calibration.parameters import Parameter, Range

_TABLES = "The official input-output tables for 1998 to 2019, over the UK's GDP deflator"
_GROWTH, _SHARE, _POSITIVE = Range(-0.2, 0.2), Range(0, 1), Range(0, 10)


def _assumed(value: float, allowed: Range, reason: str, over: str | None = None) -> Parameter:
    return Parameter(value, over, allowed, "assumed", reason)


def _estimated(value: float, allowed: Range, over: str | None = None) -> Parameter:
    return Parameter(value, over, allowed, "estimated", _TABLES)


PARAMETERS = {
    "uk_growth": _estimated(0.0161, _GROWTH),
    "uk_elasticity": _estimated(1.275, _POSITIVE, "sector"),
    "world_growth": _estimated(0.0101, _GROWTH),
    "productivity_growth": _estimated(0.0058, _GROWTH, "sector"),
    "normal_growth": _estimated(0.012, _GROWTH),
    "accelerator": _estimated(0.1981, _POSITIVE),
    "consumption_speed": _estimated(0.3343, Range(0, 1, "(]")),
    "employment_speed": _estimated(0.6792, Range(0, 1, "(]"), "sector"),
    "world_elasticity": _assumed(
        1, _POSITIVE, "world_growth is that of exports themselves", "sector"
    ),
    "public_growth": _assumed(0.01, _GROWTH, "A little below normal growth"),
    "inflation": _assumed(0.02, _GROWTH, "The Bank of England's target; for traded goods"),
    "real_wage_growth": _assumed(
        0.0058, _GROWTH, "As productivity, so that labour's share is steady"
    ),
    "export_elasticity": _assumed(2, _POSITIVE, "As in AMOSKI", "sector"),
    "income_elasticity": _assumed(1, _POSITIVE, "Tables at current prices cannot tell", "category"),
    "price_elasticity": _assumed(0.3, _POSITIVE, "Broad categories are poor substitutes"),
    "traded_above": _assumed(
        0.4, _SHARE, "A sector that exports this share takes its price as given"
    ),
    "base_unemployment_rate": _assumed(0.07, Range(0, 1, "()"), "Near Scotland's in 2009"),
    "female_trend": _assumed(0.002, _GROWTH, "A slow rise in women's participation"),
    "female_cycle": _assumed(
        0.5, _POSITIVE, "Per cent fewer women active for a point of unemployment"
    ),
    "sex_substitution": _assumed(0.8, _POSITIVE, "Hiring largely follows who is looking for work"),
    "registered_share": _assumed(0.7, _SHARE, "Many of the unemployed do not claim"),
    "registration_elasticity": _assumed(
        0.2, _POSITIVE, "Claims respond a little to benefits over wages"
    ),
    "replacement_rate": _assumed(0.15, _SHARE, "A claimant's benefit over average pay"),
    "migration_uk": _assumed(3500, Range(), "People a year, as in our population projection"),
    "migration_world": _assumed(12000, Range(), "People a year, as in our population projection"),
    "migration_response": _assumed(
        0.1, _POSITIVE, "A tenth of extra unemployment leaves each year"
    ),
    "migration_to_uk": _assumed(0.7, _SHARE, "Most who respond move within the UK"),
    "retraining": _assumed(
        0.15, _SHARE, "The gap in occupations that new entrants close each year"
    ),
}

CATEGORIES = {
    "food": ("AGR", "FDT"),
    "goods": ("MIN", "TEX", "CHE", "RUB", "EQP", "WRT"),
    "housing_and_fuel": ("UTL", "CON", "RES"),
    "transport_and_communication": ("LTR", "WTR", "ATR", "PST", "TEL"),
}
OTHER_CATEGORY = "services"
HOUSING, BUILDINGS, PLANT = "housing", "other_construction", "plant"
INVESTMENT_TYPES = {"CON": {HOUSING: 0.35, BUILDINGS: 0.65}, "RES": {HOUSING: 1.0}}
"""Assumed: what each of the 25 sectors' sales to investment are. Any other's are plant."""

OCCUPATIONS = {
    "managers": (230_089, 103_278, 0.35),
    "professional": (264_040, 22_003, 0.5),
    "technical": (255_355, 73_525, 0.5),
    "administrative": (127_227, 122_588, 0.8),
    "skilled_trades": (142_147, 131_096, 0.1),
    "personal_service": (101_078, 88_398, 0.8),
    "sales": (61_563, 92_511, 0.7),
    "operatives": (53_730, 115_914, 0.15),
    "elementary": (67_162, 178_228, 0.45),
}
"""Skilled and unskilled full-time equivalents (Ross 2017, Table 3.4.2), and an assumed
share of women.
"""
