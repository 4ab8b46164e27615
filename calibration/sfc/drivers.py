"""The series that no equation of the Scottish forecast determines, and what they do by default.

The real defaults are near trend growth, and the nominal ones add 2% inflation, so that with no
other information the economy stays near trend.
"""

from scotmod.calibration.assumptions import Driver

_SFC = "The mean for 2023-24 to 2027-28 in the Commission's December 2022 forecast, Figure 3.11"
_REAL, _NOMINAL = 1.15, 3.15

DRIVERS = {
    "PROD": Driver("Trend productivity", 0.91, source=_SFC),
    "HOURSSTAR": Driver("Trend average hours", -0.01, source=_SFC),
    "URSTAR": Driver("Long-run unemployment rate", "last", is_level=True),
    "UKIR": Driver("Bank Rate", "last", is_level=True),
    "UKYD": Driver("UK output gap", "last", is_level=True),
    "UKCED": Driver("UK consumer expenditure deflator", 2.0, like="CED"),
    "UKPY": Driver("UK GDP deflator", 2.0, like="PY"),
    "UKY": Driver("UK real GDP", _REAL, like="Y"),
    "UKX": Driver("UK exports", _REAL, like="X"),
    "UKM": Driver("UK imports", _REAL, like="M"),
    "UKIB": Driver("UK business investment", _REAL, like="IB"),
    "XADJ": Driver("Scottish adjustment to exports", 0.0),
    "MADJ": Driver("Scottish adjustment to imports", 0.0),
    "IBADJ": Driver("Scottish adjustment to business investment", 0.0),
    "IHTREND": Driver("Housing investment's trend", _REAL, like="IH", is_recent=True),
    "IHADJ": Driver("Government support for housing", 0.0),
    "GLOCAL": Driver("Councils' real spending", _REAL, like="GC"),
    "GSCOT": Driver("The Scottish Government's real spending", _REAL, like="GC"),
    "GUK": Driver("UK departments' real spending in Scotland", _REAL, like="GC"),
    "GIPLAN": Driver("Planned real government investment", _REAL, like="GI"),
    "EPUTREND": Driver("Public employment's trend", 0.25, like="EPU", is_recent=True),
    "PAYSCOT": Driver("Devolved public pay awards", 2.25, like="EARNPU"),
    "PAYUK": Driver("Reserved public pay awards", 2.25, like="EARNPU"),
    "PAYDRIFT": Driver("Public pay progression", 0.5),
    "UKPOP": Driver("UK population aged 16 and over", 0.38, like="POP16"),
    "UKTRAN": Driver("UK social security spending", _NOMINAL, like="TRAN"),
    "UKMI": Driver("UK mixed income", _NOMINAL, like="OPI"),
    "UKNLI": Driver("UK non-labour income", _NOMINAL, like="OPI"),
    "UKNICSHARE": Driver("UK social contributions over pay", 0.0),
    "UKSDTAX": Driver("UK tax on savings and dividends", _NOMINAL, like="TAX"),
    "NSND": Driver("Scottish tax on other income", _NOMINAL, like="TAX"),
    "CTAX": Driver("Council tax", _NOMINAL, like="TAX"),
}
BY_GROUP = {
    "POP": Driver("Population", 0.38, like="POP16", source=_SFC),
    "PART": Driver("Participation rate", -0.13, source=_SFC),
}
"""These stand for POP_G and PART_G, for each age and sex group G."""
