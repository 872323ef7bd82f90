"""Tries the analyses on seeded campaigns whose truth is known, and writes docs/trust.md's table.

`make calibrate ARGS="intervals estimates"` runs some groups, and only prints their rows.

A check must be able to fail. So the truth is never a value that a method assumes (d = 0.7 H, Dyer's
φm), an answer that is missing counts against the method, and each check that a silent method would
pass has a partner that it would fail.
"""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sites import CITY, FARMLAND, FOREST, GRASS, LIDAR, NIGHTS, SHORT_MAST, SONIC
from threadpoolctl import threadpool_limits

import windprofile
from windprofile.analysis.simulation.atmosphere import ShearFunction
from windprofile.analysis.simulation.campaign import SimulatedCampaign

MANUAL = Path(__file__).resolve().parent.parent / "docs" / "trust.md"
START = "### Results"
END = "### What they show"

WEEK = {"days": 7}
SEASON = {"days": 90}
LASTING = {"hours": 35}
NOISY = {"ustar_noise": 0.12}

BETAS = (4.7, 6.0)
GAMMAS = (15.0, 19.3)
"""The true φm is drawn from between Businger's coefficients and Högström's revision of them."""
D_SHARES = (0.5, 0.85)
Z0_SHARES = (0.05, 0.12)
"""The true d and z0 are drawn from between these shares of a canopy's height."""
USTAR_BIAS_SD = 0.02
"""Of a biased sonic, so that 95 % of them are within the 4 % that the range claims to allow for."""

SIGNIFICANCE = 0.05
Z0_TOLERANCE = 0.2
"""As a share of the true z0."""
D_TOLERANCE = 2.0
"""In metres."""
WIDEST_WITH_FLUXES = 6
WIDEST_WITHOUT_FLUXES = 50
"""The upper end of z0's range over its lower end. Beyond 50 the manual calls a result poor."""


class Target(NamedTuple):
    """The share of the campaigns, in per cent, of which the statement `what` must be true."""

    what: str
    low: float = 0
    high: float = 100

    def __str__(self) -> str:
        if self.low and self.high < 100:
            return f"{self.low:g}–{self.high:g} %"
        return f"≥ {self.low:g} %" if self.low else f"≤ {self.high:g} %"

    def is_met(self, share: float) -> bool:
        return self.low <= share <= self.high


Z0_COVERED = Target("the interval of z₀ holds the truth", 92, 97)
TRUE_MODEL_BEATEN = Target("the true model is beaten", high=5)
WRONG_MODEL_BEATEN = Target("the log law without d is beaten", 90)
FALSE_FINDING = Target("`finding` is similarity", high=7)
FALSE_P_VALUE = Target(f"`p_value_serial` < {SIGNIFICANCE}", high=7)
TRUE_FINDING = Target("similarity is found", 90)
TRUE_P_VALUE = Target(f"`p_value_serial` < {SIGNIFICANCE}", 90)
SLOPE_COVERED = Target("the interval of φₘ’s slope holds the truth", 92, 97)
Z0_NEAR = Target(f"z₀ is within {100 * Z0_TOLERANCE:g} %", 90)
Z0_IN_RANGE = Target("z₀’s range holds the truth", 90)
Z0_RANGE_NARROW = Target(f"it spans under {WIDEST_WITH_FLUXES}×", 90)
Z0_RANGE_USABLE = Target(f"it spans under {WIDEST_WITHOUT_FLUXES}×", 90)
D_NEAR = Target(f"d is within {D_TOLERANCE:g} m", 90)
D_IN_RANGE = Target("d’s range holds the truth", 90)

Statements = dict[Target, bool]
"""Whether each target's statement is true of one campaign."""


class Scenario(NamedTuple):
    """A row of the table: `judge` is called with the campaign and each of `seeds` seeds."""

    name: str
    campaign: SimulatedCampaign
    judge: Callable[[SimulatedCampaign, int], Statements]
    seeds: int

    def shares(self, seeds: int, mapper: Callable = map) -> dict[Target, float]:
        """For each target, the per cent of the first `seeds` campaigns of which it is true."""
        found = list(mapper(partial(self.judge, self.campaign), range(seeds)))
        return {target: 100 * sum(one[target] for one in found) / seeds for target in found[0]}


def with_random_truth(campaign: SimulatedCampaign, seed: int) -> SimulatedCampaign:
    """The campaign with this seed's own φm, and over a canopy its own d and z0."""
    random = np.random.default_rng(seed)
    phi = ShearFunction(beta=random.uniform(*BETAS), gamma=random.uniform(*GAMMAS))
    if not campaign.canopy:
        return replace(campaign, phi=phi)
    d = campaign.canopy * random.uniform(*D_SHARES)
    z0 = campaign.canopy * random.uniform(*Z0_SHARES)
    return replace(campaign, phi=phi, d=d, z0=z0)


def holds(ends: Sequence[float] | None, truth: float) -> bool:
    """Whether there is an interval, and the truth lies in it."""
    if ends is None:
        return False
    low, high = ends
    return low <= truth <= high


def is_near(value: float | None, truth: float, tolerance: float) -> bool:
    """Whether there is a value, and it is within the tolerance of the truth."""
    return value is not None and abs(value - truth) <= tolerance


def spans_under(ends: Sequence[float] | None, factor: float) -> bool:
    """Whether there is a range, and its ends differ by less than the factor."""
    if ends is None:
        return False
    low, high = ends
    return high < factor * low


def fitted_log_law(campaign: SimulatedCampaign, seed: int) -> dict[str, Any]:
    """The log law's result, in a contest with two models that contain it."""
    result = windprofile.compare(campaign.dataset(seed), models="log,log-displaced,nm")
    return result["models"]["log"]


def is_beaten(model: dict[str, Any]) -> bool:
    """Whether a model is neither the best nor tied with it."""
    return model["holdout"]["rank"] != 1 and not model["holdout"]["tied"]


def judge_true_model(campaign: SimulatedCampaign, seed: int) -> Statements:
    log_law = fitted_log_law(campaign, seed)
    return {
        Z0_COVERED: holds(log_law["parameter_intervals"].get("z0_m"), campaign.z0),
        TRUE_MODEL_BEATEN: is_beaten(log_law),
    }


def judge_wrong_model(campaign: SimulatedCampaign, seed: int) -> Statements:
    return {WRONG_MODEL_BEATEN: is_beaten(fitted_log_law(with_random_truth(campaign, seed), seed))}


def judge_false_alarms(campaign: SimulatedCampaign, seed: int) -> Statements:
    result = windprofile.similarity(campaign.dataset(seed), suggest=True, draws=200, seed=seed)
    return {
        FALSE_FINDING: result["finding"] == "similarity",
        FALSE_P_VALUE: result["p_value_serial"] < SIGNIFICANCE,
    }


def judge_detection(campaign: SimulatedCampaign, seed: int) -> Statements:
    dataset = with_random_truth(campaign, seed).dataset(seed)
    result = windprofile.similarity(dataset, suggest=True, draws=200, seed=seed)
    return {
        TRUE_FINDING: result["finding"] == "similarity",
        TRUE_P_VALUE: result["p_value_serial"] < SIGNIFICANCE,
    }


def judge_slope(campaign: SimulatedCampaign, seed: int, **options: str) -> Statements:
    truth = with_random_truth(campaign, seed)
    result = windprofile.similarity(truth.dataset(seed), suggest=True, draws=100, **options)
    return {SLOPE_COVERED: holds(result["beta_interval"], truth.phi.beta)}


def judge_estimate(campaign: SimulatedCampaign, seed: int) -> Statements:
    """The estimate gets no option, but for the canopy's height under one sonic."""
    truth = with_random_truth(campaign, seed)
    canopy_height = truth.canopy if len(truth.heights) == 1 else None
    estimate = windprofile.roughness(truth.dataset(seed), canopy_height=canopy_height)["estimate"]
    z0_range = estimate["z0_range_m"]
    if not truth.flux_heights:
        return {
            Z0_IN_RANGE: holds(z0_range, truth.z0),
            Z0_RANGE_USABLE: spans_under(z0_range, WIDEST_WITHOUT_FLUXES),
        }
    statements = {
        Z0_NEAR: is_near(estimate["z0_m"], truth.z0, Z0_TOLERANCE * truth.z0),
        Z0_IN_RANGE: holds(z0_range, truth.z0),
        Z0_RANGE_NARROW: spans_under(z0_range, WIDEST_WITH_FLUXES),
    }
    # On open ground d is 0 by rule, so it would be right whatever the wind.
    if truth.canopy:
        statements[D_NEAR] = is_near(estimate["d_m"], truth.d, D_TOLERANCE)
        statements[D_IN_RANGE] = holds(estimate["d_range_m"], truth.d)
    return statements


def judge_biased_sonic(campaign: SimulatedCampaign, seed: int) -> Statements:
    """With sound sensors, a range would hold the truth even if it allowed for no bias."""
    # A stream apart from that of `with_random_truth`, or the bias would follow φm.
    bias = np.random.default_rng([seed, 1]).normal(0, USTAR_BIAS_SD)
    return judge_estimate(replace(campaign, ustar_bias=bias), seed)


def intervals() -> Iterator[Scenario]:
    neutral = replace(GRASS, shear="neutral")
    for name, changes in {
        "a week": WEEK,
        "a week, errors last 35 h": WEEK | LASTING,
        "a month": {},
        "a month, errors last 35 h": LASTING,
        "a season, errors last 35 h": SEASON | LASTING,
        "a month, u∗ noisy by 12 %": NOISY,
    }.items():
        yield Scenario(f"log law, {name}", replace(neutral, **changes), judge_true_model, 3000)
    above_forest = replace(FOREST, heights=(26, 32, 40, 52), flux_heights=(40,), shear="neutral")
    yield Scenario("displaced log law, a month", above_forest, judge_wrong_model, 100)


def similarity() -> Iterator[Scenario]:
    unrelated = replace(NIGHTS, shear="unrelated")
    for name, changes in {"a month": {}, "a month, lasting 35 h": LASTING}.items():
        campaign = replace(unrelated, **changes)
        yield Scenario(f"no physics, {name}", campaign, judge_false_alarms, 1500)
    for name, changes in {"a week": WEEK, "a month": {}, "u∗ noisy by 12 %": NOISY}.items():
        yield Scenario(f"similarity, {name}", replace(NIGHTS, **changes), judge_detection, 100)
    precise = replace(NIGHTS, ustar_noise=0.01)
    # The log-linear gradient has the true profile's own form, so it alone has no bias here.
    without_bias = partial(judge_slope, gradient="log-linear")
    yield Scenario("linear φₘ, the `log-linear` gradient", precise, without_bias, 300)
    yield Scenario("linear φₘ, the default gradient", precise, judge_slope, 300)


def estimates() -> Iterator[Scenario]:
    yield Scenario("grass, u∗ biased by about 2 %", GRASS, judge_biased_sonic, 100)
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
        "a short mast, no fluxes": SHORT_MAST,
        "a lidar, no fluxes": LIDAR,
    }.items():
        yield Scenario(name, campaign, judge_estimate, 100)


GROUPS = {group.__name__: group for group in (intervals, similarity, estimates)}


def row(scenario: Scenario, shares: dict[Target, float]) -> str:
    """A scenario's line of the Markdown table, with each miss in bold."""
    cells = [
        f"{round(share, 1):g} %" if target.is_met(share) else f"**{share:.1f} %: missed**"
        for target, share in shares.items()
    ]
    return f"| {scenario.name} | {scenario.seeds:,} | {' | '.join(cells)} |"


def heading(targets: list[Target]) -> str:
    """The start of a new Markdown table, with a column for each target."""
    titles = ["simulated campaign", "seeds", *(f"{target.what} ({target})" for target in targets)]
    return f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|"


def main(groups: list[str]) -> None:
    scenarios = [scenario for name in groups or GROUPS for scenario in GROUPS[name]()]
    lines = []
    targets: list[Target] = []
    with ProcessPoolExecutor(os.cpu_count(), initializer=partial(threadpool_limits, 1)) as pool:
        for scenario in scenarios:
            shares = scenario.shares(scenario.seeds, partial(pool.map, chunksize=10))
            if list(shares) != targets:
                targets = list(shares)
                lines.append(heading(targets))
                print(lines[-1])
            lines.append(row(scenario, shares))
            print(lines[-1], flush=True)
    if not groups:
        before, _, rest = MANUAL.read_text("utf-8").partition(START)
        MANUAL.write_text("\n".join([before + START, *lines, "", rest[rest.index(END) :]]), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
