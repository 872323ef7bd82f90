"""How often a validation's intervals, ties and clock check are right, in simulated campaigns.

Run it as `python benchmarks/validation_errors.py [CAMPAIGNS]`. docs/validation.md has its tables.
"""

import sys
from collections.abc import Callable

import numpy as np

from windprofile.analysis.dataset import Dataset, Levels
from windprofile.analysis.selection.filters import apply_filters
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.simulation.weather import RECORDS_PER_DAY, RECORDS_PER_HOUR, lasting_noise
from windprofile.analysis.validation.matching import candidate_series, match, reference_series
from windprofile.analysis.validation.ranking import rank_candidates
from windprofile.analysis.validation.result import CandidateData, Judged

HEIGHTS = np.array([40.0, 80.0])
MEAN, SPREAD, DAILY = 10.0, 2.0, 1.0
"""Of the reference at 80 m, in m/s: its mean, its weather's spread, its daily amplitude."""
SLOPE, INTERCEPT, NOISE, TURN = 1.05, 0.2, 1.0, 5.0
SHEAR, CANDIDATE_SHEAR = 0.2, 0.15
VARIANCE = SPREAD**2 + DAILY**2 / 2
BIAS = (SLOPE - 1) * MEAN + INTERCEPT
TRUTH = {
    "bias": BIAS,
    "RMSE": np.sqrt(BIAS**2 + (SLOPE - 1) ** 2 * VARIANCE + NOISE**2),
    "r": np.sqrt(SLOPE**2 * VARIANCE / (SLOPE**2 * VARIANCE + NOISE**2)),
    "slope": SLOPE,
    "direction": TURN,
    "shear": CANDIDATE_SHEAR - SHEAR,
}
SCENARIOS = ((2, 3), (7, 3), (30, 3), (30, 35), (90, 35))
"""The days of a campaign, and the hours for which the candidate's errors last."""


class Campaign:
    """Half-hour records of a reference, whose weather lasts a day, and candidates of it."""

    def __init__(self, seed: int, days: int, hours: int) -> None:
        self.random = np.random.RandomState(seed)
        self.count, self.hours = days * RECORDS_PER_DAY, hours
        steps = np.arange(self.count)
        self.time = np.datetime64("2023-03-01", "ms") + steps * np.timedelta64(30, "m")
        daily = DAILY * np.sin(2 * np.pi * steps / RECORDS_PER_DAY)
        self.speed = MEAN + daily + SPREAD * self.noise(24)
        self.direction = 200 + 80 * self.noise(24)
        mast = mast_of(self.dataset(self.speed, SHEAR, self.direction), Selection())
        self.filtered = apply_filters(mast, Selection(), needs_ustar=False)
        self.reference = reference_series("mast", self.filtered)

    def noise(self, hours: int) -> np.ndarray:
        return lasting_noise(self.random, self.count, hours * RECORDS_PER_HOUR)

    def dataset(self, top: np.ndarray, shear: float, direction: np.ndarray) -> Dataset:
        lower = top * 0.5**shear * (1 + 0.02 * self.noise(self.hours))
        speeds = Levels(HEIGHTS, np.stack([lower, top]))
        return Dataset(self.time, {"ws": speeds, "wd": Levels(HEIGHTS[1:], direction[None] % 360)})

    def candidate(self, noise: float = NOISE) -> Dataset:
        top = SLOPE * self.speed + INTERCEPT + noise * self.noise(self.hours)
        direction = self.direction + TURN + 15 * self.noise(self.hours)
        return self.dataset(top, CANDIDATE_SHEAR, direction)

    def judged(self, shift: float = 0.0, noise: float = NOISE) -> Judged:
        dataset = self.candidate(noise)
        matched = match(self.reference, candidate_series("model", dataset, shift), 0.8)
        return Judged(CandidateData("1", "model", dataset), matched, self.filtered.mast)

    def ranks(self, *noises: float) -> list[int]:
        candidates = [candidate_series(str(i), self.candidate(n)) for i, n in enumerate(noises)]
        ranking = rank_candidates(self.reference, candidates, 0.8)
        return [one.rank for one in sorted(ranking.placings, key=lambda one: one.name)]


def intervals_hold(campaign: Campaign) -> dict[str, float]:
    one = campaign.judged()
    scores, [shear] = one.headline, one.shear.classes
    found = {
        "bias": scores.bias,
        "RMSE": scores.rmse,
        "r": scores.r,
        "slope": scores.slope,
        "direction": one.directions[80].bias,
        "shear": shear.error,
    }
    ends = {name: score.interval for name, score in found.items()}
    return {name: own[0] <= TRUTH[name] <= own[1] if own else np.nan for name, own in ends.items()}


def ties_hold(campaign: Campaign) -> dict[str, float]:
    return {
        "2 equal ones told apart": max(campaign.ranks(1, 1)) > 1,
        "5 equal ones told apart": max(campaign.ranks(1, 1, 1, 1, 1)) > 1,
        "twice the noise found": campaign.ranks(1, 2) == [1, 2],
    }


def clocks_hold(campaign: Campaign) -> dict[str, float]:
    hours = int(campaign.random.randint(1, 15) * campaign.random.choice([-1, 1]))
    found = {}
    for name, noise in (("model", NOISE), ("lidar", NOISE / 5)):
        right, wrong = campaign.judged(0, noise).clock, campaign.judged(60 * hours, noise).clock
        found[f"{name}: a right one called off"] = right.is_off
        found[f"{name}: the zone’s error given"] = wrong.lag == -60 * hours
        found[f"{name}: and called off"] = wrong.is_off
    return found


def print_table(trial: Callable[[Campaign], dict[str, float]], campaigns: int) -> None:
    for number, (days, hours) in enumerate(SCENARIOS):
        results = [trial(Campaign(seed, days, hours)) for seed in range(campaigns)]
        names = list(results[0])
        if not number:
            print(f"| days | errors last | {' | '.join(names)} |\n{'|---' * (len(names) + 2)}|")
        shares = [np.mean([result[name] for result in results]) for name in names]
        cells = ["–" if np.isnan(share) else f"{100 * share:.0f} %" for share in shares]
        print(f"| {days} | {hours} h | {' | '.join(cells)} |", flush=True)
    print()


if __name__ == "__main__":
    for each_trial in (intervals_hold, ties_hold, clocks_hold):
        print_table(each_trial, int(sys.argv[1]) if sys.argv[1:] else 400)
