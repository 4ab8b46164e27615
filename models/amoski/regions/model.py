"""The two regions put together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from scotmod.calibration.amoski.benchmark import Benchmark
from scotmod.data.errors import InputError, some
from scotmod.data.sam.regions import NAMES, NEIGHBOURS, OTHER, REST
from scotmod.models.amoski.economy import Block, Economy, Options
from scotmod.models.amoski.model import build
from scotmod.models.amoski.regions.links import grant_link, income_link, trade_link
from scotmod.models.amoski.regions.neighbour import NEIGHBOUR
from scotmod.models.amoski.regions.system import TwoRegions
from scotmod.models.amoski.regions.whole_uk import uk_budget, uk_migration, uk_results


def blocks_for(region: str, blocks: Mapping[str, Block]) -> dict[str, Block]:
    """The blocks named for this region, as in "ruk.wages", and those that name no region."""
    named = {name: name.partition(".")[0] if "." in name else "" for name in blocks}
    shared = {name: block for name, block in blocks.items() if named[name] not in NAMES}
    own = {n.partition(".")[2]: block for n, block in blocks.items() if named[n] == region}
    return shared | own


def build_regions(
    benchmarks: Mapping[str, Benchmark],
    wage: str,
    migrating_skills: Sequence[str],
    blocks: Mapping[str, Block],
    options: Options,
) -> Economy | TwoRegions:
    """The model of one region, or of two, at its base year."""
    if len(benchmarks) == 1:
        if stray := [name for name in blocks if name.startswith(f"{REST}.")]:
            raise InputError(
                f"The blocks {some(stray)} are for the rest of the UK, and the SAM has one region. "
                'Use sam = "scotland-ruk-2019", or leave them out.'
            )
        ((region, benchmark),) = benchmarks.items()
        return build(benchmark, wage, migrating_skills, blocks_for(region, blocks), options)

    parts = {}
    for region, benchmark in benchmarks.items():
        _require_like_other(region, benchmarks)
        is_central = region == REST and not benchmark.sam.with_kind("devolved")
        budget = "deficit" if options.budget == "devolved" and is_central else options.budget
        own, chosen = blocks_for(region, blocks), replace(options, budget=budget)
        parts[region] = build(benchmark, wage, migrating_skills, own, chosen, NEIGHBOUR)
    for region, m in parts.items():
        links = (trade_link, income_link, grant_link)
        m.add_blocks({link.__name__: partial(link, other=parts[OTHER[region]]) for link in links})
    both = TwoRegions(parts)
    both.add_blocks({block.__name__: block for block in (uk_migration, uk_budget, uk_results)})
    return both


def _require_like_other(region: str, benchmarks: Mapping[str, Benchmark]) -> None:
    """The regions must trade, and have the same sectors and skills once empty ones are dropped."""
    sam, other = benchmarks[region].sam, benchmarks[OTHER[region]].sam
    if empty := [a for a in other.with_role("sector", "labour") if a not in sam.roles]:
        raise InputError(
            f"{some(empty)}: empty in {NAMES[region]}, but not in the other region. Merge each "
            "with another account, in both regions, by `scotmod sam aggregate`."
        )
    if NEIGHBOURS[region] not in sam.imports:
        raise InputError(
            "The SAM's two regions do not trade with each other. Enter what each buyer pays the "
            "other region's sectors."
        )
