"""The SAM that an AMOSKI scenario runs on."""

from __future__ import annotations

import re

from scotmod.data.errors import InputError
from scotmod.data.sam.bundled_sams import BUNDLED_SAMS
from scotmod.data.sam.matrix import Sam
from scotmod.scenarios.studies.amoski.schema import AmoskiScenario
from scotmod.scenarios.studies.input_files import InputFiles

_THESIS = "scotland-2009"


def sam_of(scenario: AmoskiScenario, files: InputFiles) -> Sam:
    """Load the scenario's SAM, or build it from the data folder if there is one.

    The folder is used for "scotland-YEAR", "scotland-ruk-YEAR" or no `sam` at all. The thesis's
    SAM, a file and a SAM given in Python are used as they are.
    """
    given = files.source.settings.get("sam")
    named = re.fullmatch(r"scotland-(ruk-)?(\d{4})", given) if isinstance(given, str) else None
    if given == _THESIS or (given is not None and named is None):
        return files.sam(scenario.sam)
    if files.folder is None:
        if named and given not in BUNDLED_SAMS and not files.source.path("sam", named[0]).exists():
            raise InputError(
                f'sam: "{given}" is not bundled. Use {" or ".join(BUNDLED_SAMS)}, or give '
                "a folder of official files (--data) to build it from."
            )
        return files.sam(scenario.sam)
    from scotmod.calibration.official.base_year import base_year

    year, regions = (int(named[2]), 1 + bool(named[1])) if named else (None, 1)
    sam = base_year(files.folder, year, "amos25", regions=regions).sam
    files.hashes["sam"] = sam.fingerprint()
    return sam
