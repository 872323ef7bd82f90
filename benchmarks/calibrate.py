"""Tries the analyses on seeded campaigns whose truth is known, and writes docs/trust.md's table.

`make calibrate ARGS="intervals estimates"` runs some groups, and only prints their rows.
`make calibrate ARGS="trust --rows iced --seeds 10 --failing"` runs the rows with "iced" in their
names on ten seeds, and lists the seeds that count against each target. `--save FOLDER` writes the
logger's files of those seeds, to open in the dashboard.

A check must be able to fail. So the truth is never a value that a method assumes (d = 0.7 H, Dyer's
φm), an answer that is missing counts against the method, and each check that a silent method would
pass has a partner that it would fail.
"""

import argparse
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from calibration.groups import groups
from calibration.reading import write_file
from calibration.scenario import (
    BETAS,
    GAMMAS,
    Z0_TOLERANCE,
    Scenario,
    Statements,
    Target,
    holds,
    is_near,
    shares_in,
)
from calibration.trust import trust
from sites import CITY, FARMLAND, FOREST, GRASS, LIDAR, NIGHTS, SHORT_MAST, SONIC
from threadpoolctl import threadpool_limits

import windprofile
from windprofile.analysis.simulation.atmosphere import ShearFunction
from windprofile.analysis.simulation.campaign import SimulatedCampaign

MANUAL = Path(__file__).resolve().parent.parent / "docs" / "trust.md"
START = "### Results"
END = "### What they show"
CHUNKS_PER_ROW = 50
"""Enough to keep every core busy to the end of a row."""

WEEK = {"days": 7}
SEASON = {"days": 90}
LASTING = {"hours": 35}
NOISY = {"ustar_noise": 0.12}

D_SHARES = (0.5, 0.85)
Z0_SHARES = (0.05, 0.12)
"""The true d and z0 are drawn from between these shares of a canopy's height."""
USTAR_BIAS_SD = 0.02
"""Of a biased sonic, so that 95 % of them are within the 4 % that the range claims to allow for."""

SIGNIFICANCE = 0.05
D_TOLERANCE = 2.0
"""In metres."""
WIDEST_WITH_FLUXES = 6
WIDEST_WITHOUT_FLUXES = 50
"""The upper end of z0's range over its lower end. Beyond 50 the manual calls a result poor."""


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


def with_random_truth(campaign: SimulatedCampaign, seed: int) -> SimulatedCampaign:
    """The campaign with this seed's own φm, and over a canopy its own d and z0."""
    random = np.random.default_rng(seed)
    phi = ShearFunction(beta=random.uniform(*BETAS), gamma=random.uniform(*GAMMAS))
    if not campaign.canopy:
        return replace(campaign, phi=phi)
    d = campaign.canopy * random.uniform(*D_SHARES)
    z0 = campaign.canopy * random.uniform(*Z0_SHARES)
    return replace(campaign, phi=phi, d=d, z0=z0)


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


GROUPS = {group.__name__: group for group in (intervals, similarity, estimates, groups, trust)}


def cell(target: Target, share: float) -> str:
    """A share as the table shows it, with a miss in bold."""
    places = 2 if target.high < 1 else 1
    if target.is_met(share):
        return f"{round(share, places):g} %"
    return f"**{share:.{places}f} %: missed**"


def row(name: str, found: list[Statements]) -> str:
    """A scenario's line of the Markdown table."""
    cells = [cell(target, share) for target, share in shares_in(found).items()]
    return f"| {name} | {len(found):,} | {' | '.join(cells)} |"


def heading(targets: list[Target]) -> str:
    """The start of a new Markdown table, with a column for each target."""
    titles = ["simulated campaign", "seeds", *(f"{target.what} ({target})" for target in targets)]
    return f"\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|"


def failing_seeds(found: list[Statements]) -> dict[Target, list[int]]:
    """The seeds that count against each target, where there are any."""
    seeds = {
        target: [seed for seed, one in enumerate(found) if target.is_hurt_by(one[target])]
        for target in found[0]
    }
    return {target: failing for target, failing in seeds.items() if failing}


def save_failing(scenario: Scenario, found: list[Statements], folder: Path) -> None:
    """Writes the logger's file of each failing seed, in a row of the group `trust`."""
    folder.mkdir(parents=True, exist_ok=True)
    for seed in set().union(*failing_seeds(found).values()):
        write_file(scenario.campaign(seed), folder / f"{scenario.name}, seed {seed}.csv")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="With no argument, it writes docs/trust.md.")
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(GROUPS)}")
    parser.add_argument("--rows", nargs="+", metavar="TEXT", help="the rows with such a name")
    parser.add_argument("--seeds", type=int, help="only the first so many seeds of each row")
    parser.add_argument("--failing", action="store_true", help="list the seeds that fail")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write those seeds' files")
    arguments = parser.parse_args()
    if not set(arguments.groups) <= set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    if arguments.seeds is not None and arguments.seeds < 1:
        parser.error("--seeds must be 1 or more")
    if arguments.save and arguments.groups != ["trust"]:
        parser.error("--save needs the group trust alone, since only its campaigns are files")
    if not chosen_scenarios(arguments):
        parser.error("no row has such a name")
    return arguments


def chosen_scenarios(arguments: argparse.Namespace) -> list[Scenario]:
    scenarios = [scenario for name in arguments.groups or GROUPS for scenario in GROUPS[name]()]
    if not arguments.rows:
        return scenarios
    return [one for one in scenarios if any(text in one.name for text in arguments.rows)]


def main(arguments: argparse.Namespace) -> None:
    lines = []
    targets: list[Target] = []
    with ProcessPoolExecutor(os.cpu_count(), initializer=partial(threadpool_limits, 1)) as pool:
        for scenario in chosen_scenarios(arguments):
            seeds = arguments.seeds or scenario.seeds
            mapper = partial(pool.map, chunksize=max(seeds // CHUNKS_PER_ROW, 1))
            found = scenario.statements(seeds, mapper)
            if list(found[0]) != targets:
                targets = list(found[0])
                lines.append(heading(targets))
                print(lines[-1])
            lines.append(row(scenario.name, found))
            print(lines[-1], flush=True)
            if arguments.failing:
                for target, failing in failing_seeds(found).items():
                    print(f"    against “{target.what}”: seeds", *failing, flush=True)
            if arguments.save:
                save_failing(scenario, found, arguments.save)
    is_whole_table = not (arguments.groups or arguments.rows or arguments.seeds)
    if is_whole_table:
        before, _, rest = MANUAL.read_text("utf-8").partition(START)
        MANUAL.write_text("\n".join([before + START, *lines, "", rest[rest.index(END) :]]), "utf-8")


if __name__ == "__main__":
    main(parse_arguments())
