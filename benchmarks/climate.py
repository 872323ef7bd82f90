"""A Climate view beside a Profiles view, and the profile method beside a solver for each record."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np
from measure import Row, duration, seconds
from scipy.optimize import brentq

from windprofile import example
from windprofile.analysis.dataset import Levels
from windprofile.analysis.physics.profile_method import Layer, profile_method
from windprofile.analysis.physics.stability_functions import STABILITY_FUNCTIONS, dyer_psi_heat
from windprofile.components.cards import figure_body, table_body
from windprofile.components.figure import Figure
from windprofile.views.advice.report import view_of
from windprofile.views.climate import page as climate
from windprofile.views.comparison import page as comparison

HEIGHTS = np.array([10.0, 20.0, 40.0])
SAMPLE = 300
FIRST_SCREENS = (
    (climate.PAGE, ("speed-time", "shear-month", "speed-hour", "shear-hour", "shear-sector")),
    (comparison.PAGE, ("profile", "ranking", "errors", "shear")),
)


def year_of_profiles() -> tuple[np.ndarray, np.ndarray]:
    random, z = np.random.default_rng(0), HEIGHTS[:, None]
    inverse_l, ustar = random.normal(0, 0.01, 52_560), random.uniform(0.2, 0.7, 52_560)
    theta_star = inverse_l * 288 * ustar**2 / (0.4 * 9.81)
    speed = ustar / 0.4 * (np.log(z / 0.05) - STABILITY_FUNCTIONS["dyer"].psi(z * inverse_l))
    theta = theta_star / 0.4 * (np.log(z) - dyer_psi_heat(z * inverse_l))
    return speed, 15 + theta - theta.mean(axis=0) - 0.0098 * z


def one_record(speed: np.ndarray, celsius: np.ndarray) -> float:
    z, psi = HEIGHTS, STABILITY_FUNCTIONS["dyer"].psi

    def imbalance(s: float) -> float:
        ustar = 0.4 * np.polyfit(np.log(z) - psi(z * s), speed, 1)[0]
        theta = 0.4 * np.polyfit(np.log(z) - dyer_psi_heat(z * s), celsius + 0.0098 * z, 1)[0]
        return s - 0.4 * 9.81 * theta / ((celsius.mean() + 273.15) * ustar**2)

    return brentq(imbalance, 0, -np.sign(imbalance(0)) * 10 / z[-1])


def _profile_method() -> Row:
    (speed, celsius), layer = year_of_profiles(), Layer(tuple(HEIGHTS), tuple(HEIGHTS))
    ours = seconds(lambda: profile_method(layer, speed, celsius), 3)
    start = time.perf_counter()
    theirs = [one_record(speed[:, i], celsius[:, i]) for i in range(SAMPLE)]
    loop = (time.perf_counter() - start) * speed.shape[1] / SAMPLE
    assert np.allclose(profile_method(layer, speed, celsius).inverse_l[:SAMPLE], theirs, atol=1e-8)
    result = f"{loop / ours:,.0f}× faster ({duration(ours)} against {duration(loop)})"
    beside = f"Brent’s method record by record, scaled from {SAMPLE}"
    return Row("The profile method on a year", beside, result, "1 s", ours < 1)


def _views(what: str, **options: float) -> Row:
    city = example("city")
    vanes = Levels(
        city["ws"].heights, (city["wd"].values[:1] + city["ws"].heights[:, None] / 20) % 360
    )
    dataset, steps = replace(city, quantities={**city.quantities, "wd": vanes}), count(1)

    def processor_time(page, names) -> float:
        own = options if page is climate.PAGE else {}
        start = time.process_time()
        view = view_of(page, dataset, {"min_speed": 1 + next(steps) / 100, **own})
        page.analysis.verdict(view), list(page.analysis.doubts(view))
        for name in names:
            built = page.exhibit(name, view)
            figure_body(name, built) if isinstance(built, Figure) else table_body(built)
        return time.process_time() - start

    times = [[processor_time(*screen) for screen in FIRST_SCREENS] for _ in range(7)]
    ours, theirs = np.median(times, axis=0).tolist()
    result = f"{ours / theirs:.2f}× ({duration(ours)} against {duration(theirs)})"
    work = f"Processor time of {what} after a filter change, on a year at 10 heights"
    return Row(work, "a Profiles view", result, "1×", ours <= theirs)


def run() -> Iterator[Row]:
    yield _profile_method()
    yield _views("a Climate view")
    yield _views("a Climate view with a hub height", target_height=250)
