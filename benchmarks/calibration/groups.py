"""The rows on groups side by side: false differences, and a z0 that doubles."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from sites import FOREST, GRASS, NIGHTS, SHORT_MAST

from windprofile.analysis.dataset import Dataset, Levels
from windprofile.analysis.groups.differences import Difference
from windprofile.analysis.simulation.campaign import SimulatedCampaign
from windprofile.views.advice.report import view_of

from .scenario import Scenario, Statements, Target

FALSE_DIFFERENCE = Target("any pair is said to differ", high=7)
TESTED = Target("a pair is tested", 90)
DOUBLING_FOUND = Target("the doubled z₀ is found", 90)

PAGES = {
    "roughness": "Roughness",
    "comparison": "Profiles",
    "similarity": "Flux–gradient",
    "climate": "Climate",
}
TWO_MONTHS = 61
TWELVE_MONTHS = 366
"""In days from 1 March 2023, when every simulated campaign starts."""
USTAR_BIAS_SD = 0.02
"""Of each mast's sonic, where two masts are compared."""


def _differences(page: str, dataset: Dataset, **options: Any) -> tuple[Difference, ...]:
    """What the page finds. It leaves out the groups' other numbers, which the JSON would add."""
    module = import_module(f"windprofile.views.{page}.page")
    if page == "comparison":
        # As on the page. The other models would only cost time, since the log law is compared.
        options |= {"models": "log", "suggest": True}
    return module.compared(view_of(module.PAGE, dataset, options)).differences


def _any_differ(differences: tuple[Difference, ...]) -> Statements:
    return {
        FALSE_DIFFERENCE: any(one.finding == "differ" for one in differences),
        TESTED: any(one.interval for one in differences),
    }


def judge_split(page: str, by: str, campaign: SimulatedCampaign, seed: int) -> Statements:
    return _any_differ(_differences(page, campaign.dataset(seed), group_by=by))


def judge_two_masts(campaign: SimulatedCampaign, seed: int) -> Statements:
    """The same surface in the same weeks, under sonics with biases of their own."""
    biases = np.random.default_rng(seed).normal(0, USTAR_BIAS_SD, 2)
    first, second = (
        replace(campaign, ustar_bias=bias).dataset(2 * seed + number)
        for number, bias in enumerate(biases)
    )
    return _any_differ(_differences("roughness", first, beside=second))


def with_doubled_april(campaign: SimulatedCampaign, seed: int) -> Dataset:
    """The campaign, with z0 doubled in its second month alone."""
    usual = campaign.dataset(seed)
    rougher = replace(campaign, z0=2 * campaign.z0).dataset(seed)
    is_april = usual.time.astype("datetime64[M]") == np.datetime64("2023-04")
    quantities = {
        name: Levels(levels.heights, np.where(is_april, rougher[name].values, levels.values))
        for name, levels in usual.quantities.items()
    }
    return replace(usual, quantities=quantities)


def judge_doubling(page: str, campaign: SimulatedCampaign, seed: int) -> Statements:
    differences = _differences(page, with_doubled_april(campaign, seed), group_by="month")
    (found,) = (
        one
        for one in differences
        if one.between == ("2023-03", "2023-04") and one.quantity.key == "z0_m"
    )
    return {DOUBLING_FOUND: found.finding == "differ" and found.value > 0}


def _false_differences() -> Iterator[Scenario]:
    for page, title in PAGES.items():
        site = NIGHTS if page == "similarity" else GRASS
        judge = partial(judge_split, page, "month")
        for days, months, seeds in ((TWO_MONTHS, 2, 400), (TWELVE_MONTHS, 12, 200)):
            for hours in (3, 35):
                name = f"{title}, {months} months, errors last {hours} h"
                yield Scenario(name, replace(site, days=days, hours=hours), judge, seeds)
    by_month = partial(judge_split, "roughness", "month")
    for name, site in {"forest": FOREST, "no fluxes": SHORT_MAST}.items():
        campaign = replace(site, days=TWO_MONTHS, hours=35)
        yield Scenario(f"Roughness, {name}, 2 months, errors last 35 h", campaign, by_month, 400)
    for days, months, seeds in ((TWO_MONTHS, 2, 400), (TWELVE_MONTHS, 12, 200)):
        campaign = replace(GRASS, days=days, hours=72)
        yield Scenario(f"Roughness, {months} months, errors last 72 h", campaign, by_month, seeds)
    lasting = replace(GRASS, hours=35)
    for name, by, campaign in (
        ("two weeks", "2023-03-08", replace(lasting, days=14)),
        ("day and night", "day-night", lasting),
    ):
        judge = partial(judge_split, "roughness", by)
        yield Scenario(f"Roughness, {name}, errors last 35 h", campaign, judge, 400)
    yield Scenario("Roughness, two masts, errors last 35 h", lasting, judge_two_masts, 400)


def groups() -> Iterator[Scenario]:
    yield from _false_differences()
    for page in ("roughness", "comparison"):
        for days, months in ((TWO_MONTHS, 2), (TWELVE_MONTHS, 12)):
            for hours in (3, 35):
                name = f"{PAGES[page]}, z₀ doubles, {months} months, errors last {hours} h"
                campaign = replace(GRASS, days=days, hours=hours)
                yield Scenario(name, campaign, partial(judge_doubling, page), 100)
