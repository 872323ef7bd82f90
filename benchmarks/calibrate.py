"""Tries the analyses on seeded campaigns whose truth is known, and writes docs/trust.md's table.

`make calibrate ARGS="intervals estimates"` runs some groups, and only prints their rows.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sites import CITY, FARMLAND, FOREST, GRASS, LIDAR, NIGHTS, SHORT_MAST, SONIC
from threadpoolctl import threadpool_limits

import windprofile
from windprofile.analysis.papers.campaign import SimulatedCampaign
from windprofile.views import comparison

START, END = "### Results", "### What they leave out"

WEEK, SEASON = {"days": 7}, {"days": 90}
LASTING, NOISY = {"hours": 35}, {"ustar_noise": 0.12}


class Target(NamedTuple):
    """The share of the campaigns, in per cent, of which `what` must be true."""

    what: str
    low: float = 0
    high: float = 100

    def __str__(self) -> str:
        if self.low and self.high < 100:
            return f"{self.low:g}–{self.high:g} %"
        return f"≥ {self.low:g} %" if self.low else f"≤ {self.high:g} %"


class Scenario(NamedTuple):
    """`trial` says for one seed which of the `targets` are true; NaN where there is no answer."""

    name: str
    campaign: SimulatedCampaign
    trial: Callable[[SimulatedCampaign, int], list[float]]
    targets: tuple[Target, ...]
    count: int

    def shares(self, count: int, mapper: Callable = map) -> np.ndarray:
        found = list(mapper(partial(self.trial, self.campaign), range(count)))
        return 100 * np.nanmean(np.array(found, float), axis=0)


def holds(ends: Sequence[float] | None, truth: float) -> float:
    return np.nan if ends is None else ends[0] <= truth <= ends[1]


def covers(what: str) -> Target:
    return Target(f"the interval of {what} holds the truth", 92, 97)


def fitted(campaign: SimulatedCampaign, seed: int) -> list[float]:
    """The true model is the log law, which the two others contain."""
    # Without the rest of the report, which would take most of the time.
    view = comparison.PAGE.view(campaign.dataset(seed), {"models": "log,log-displaced,nm"})
    result = comparison.comparison(view)
    interval = result.models["log"].intervals.get("z0_m")
    return [holds(interval, campaign.z0), "log" not in result.ranking.leaders]


def tested(campaign: SimulatedCampaign, seed: int) -> list[float]:
    result = windprofile.similarity(campaign.dataset(seed), suggest=True, draws=200, seed=seed)
    return [result["finding"] == "similarity", result["p_value_serial"] < 0.05]


def found(campaign: SimulatedCampaign, seed: int) -> list[float]:
    result = windprofile.similarity(campaign.dataset(seed), suggest=True, draws=100)
    return [result["finding"] == "similarity"]


def sloped(campaign: SimulatedCampaign, seed: int) -> list[float]:
    """Dyer's slope is 5. An interval cannot know a gradient method's bias: this one has none."""
    options = {"gradient": "log-linear", "suggest": True, "draws": 100}
    return [holds(windprofile.similarity(campaign.dataset(seed), **options)["beta_interval"], 5)]


def estimated(campaign: SimulatedCampaign, seed: int) -> list[float]:
    """With no option, but for the canopy's height under one sonic."""
    height = campaign.canopy if len(campaign.heights) == 1 else None
    result = windprofile.roughness(campaign.dataset(seed), canopy_height=height)
    estimate = result["estimate"]
    low, high = estimate["z0_range_m"] or (np.nan, np.nan)
    in_range = low <= campaign.z0 <= high
    if not campaign.flux_heights:
        return [in_range, result["trust"]["level"] == "good"]
    z0, d = np.array([estimate["z0_m"], estimate["d_m"]], float)
    return [
        abs(z0 / campaign.z0 - 1) <= 0.2,
        abs(d - campaign.d) <= 2,
        in_range and holds(estimate["d_range_m"] or (np.nan, np.nan), campaign.d),
        high < 6 * low,
    ]


def intervals() -> Iterator[Scenario]:
    neutral = replace(GRASS, shear="neutral")
    targets = covers("z₀"), Target("the true model is beaten", high=5)
    for name, changes in {
        "a week": WEEK,
        "a week, errors last 35 h": WEEK | LASTING,
        "a month": {},
        "a month, errors last 35 h": LASTING,
        "a season, errors last 35 h": SEASON | LASTING,
        "a month, u∗ noisy by 12 %": NOISY,
    }.items():
        yield Scenario(f"log law, {name}", replace(neutral, **changes), fitted, targets, 3000)


def similarity() -> Iterator[Scenario]:
    alarms = tuple(
        Target(what, high=7) for what in ("`finding` is similarity", "`p_value_serial` < 0.05")
    )
    unrelated = replace(NIGHTS, shear="unrelated")
    for name, changes in {"a month": {}, "a month, lasting 35 h": LASTING}.items():
        yield Scenario(f"no physics, {name}", replace(unrelated, **changes), tested, alarms, 1500)
    seen = (Target("similarity is found", 90),)
    for name, changes in {"a week": WEEK, "a month": {}, "u∗ noisy by 12 %": NOISY}.items():
        yield Scenario(f"similarity, {name}", replace(NIGHTS, **changes), found, seen, 100)
    dyer = replace(NIGHTS, psi="dyer", ustar_noise=0.01)
    yield Scenario("Dyer’s φₘ, a month", dyer, sloped, (covers("φₘ’s slope"),), 300)


def estimates() -> Iterator[Scenario]:
    with_fluxes = (
        Target("z₀ is within 20 %", 90),
        Target("d is within 2 m", 90),
        Target("the ranges hold the truth", 90),
        Target("z₀’s spans under 6×", 90),
    )
    for name, campaign in {
        "grass": GRASS,
        "grass, a week": replace(GRASS, **WEEK),
        "grass, u∗ noisy by 12 %": replace(GRASS, **NOISY),
        "grass, a sensor off for days": replace(GRASS, fault="spell"),
        "grass, a sensor 15 % low": replace(GRASS, fault="offset"),
        "farmland": FARMLAND,
        "farmland, a season, errors last 35 h": replace(FARMLAND, **SEASON | LASTING),
        "forest": FOREST,
        "city": CITY,
        "one sonic": SONIC,
    }.items():
        yield Scenario(name, campaign, estimated, with_fluxes, 100)
    without = Target("the range holds the truth", 90), Target("trust is good", high=0)
    for name, campaign in {"a short mast": SHORT_MAST, "a lidar": LIDAR}.items():
        yield Scenario(f"{name}, no fluxes", campaign, estimated, without, 100)


GROUPS = {group.__name__: group for group in (intervals, similarity, estimates)}


def row(case: Scenario, shares: np.ndarray) -> str:
    cells = [
        f"{round(share, 1):g} %"
        if target.low <= share <= target.high
        else f"**{share:.1f} %: missed**"
        for target, share in zip(case.targets, shares, strict=True)
    ]
    return f"| {case.name} | {case.count:,} | {' | '.join(cells)} |"


def heading(targets: tuple[Target, ...]) -> str:
    titles = " | ".join(f"{target.what} ({target})" for target in targets)
    return f"\n| simulated campaign | seeds | {titles} |\n{'|---' * (2 + len(targets))}|"


def main(groups: list[str]) -> None:
    lines, targets = [], ()
    with ProcessPoolExecutor(os.cpu_count(), initializer=partial(threadpool_limits, 1)) as pool:
        for case in (case for name in groups or GROUPS for case in GROUPS[name]()):
            if case.targets != targets:
                lines.append(heading(targets := case.targets))
            lines.append(row(case, case.shares(case.count, partial(pool.map, chunksize=10))))
            print(lines[-1], flush=True)
    if not groups:
        page = Path(__file__).resolve().parent.parent / "docs" / "trust.md"
        before, _, rest = page.read_text("utf-8").partition(START)
        page.write_text("\n".join([before + START, *lines, "", rest[rest.index(END) :]]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
