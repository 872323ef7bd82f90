"""Low-level jets, by three published rules.

A jet's nose is a maximum at an inner height, and its fall-off is how much slower the wind is above.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Index, Mask, Times, mean_of_present
from ..dataset import record_interval
from ..errors import InputError
from ..selection.records import Records
from .groups import Estimates, Groups, by_hour

_FALL_OFF = 2.0
_ROUNDING = 1e-9
"""So that 8.2 − 6.2 reaches a limit of 2."""

Found = tuple[Index, Array]
"""Each record's nose, as a row of the speeds or −1, and its fall-off in m/s."""


def _noses(speed: Array) -> tuple[Mask, Array]:
    """The inner maxima (height × record), and the least speed from each height up."""
    noses = np.zeros(speed.shape, bool)
    noses[1:-1] = (speed[1:-1] > speed[:-2]) & (speed[1:-1] >= speed[2:])
    return noses, np.fmin.accumulate(speed[::-1])[::-1]


def _best(jets: Mask, merit: Array, fall_off: Array) -> Found:
    row = np.where(jets, merit, -np.inf).argmax(axis=0)
    return np.where(jets.any(axis=0), row, -1), np.take_along_axis(fall_off, row[None], 0)[0]


def _by_fall_off(z: Array, speed: Array) -> Found:
    noses, least = _noses(speed)
    fall_off = speed - least
    return _best(noses & (fall_off >= _FALL_OFF - _ROUNDING), fall_off, fall_off)


def _relative(z: Array, speed: Array) -> Found:
    noses, least = _noses(speed)
    slower = np.maximum(least, np.fmin.accumulate(speed)) < 0.8 * speed - _ROUNDING
    fastest = np.arange(len(speed))[:, None] == np.nan_to_num(speed).argmax(axis=0)
    return _best(noses & fastest & slower, speed, speed - least)


def _baas(z: Array, speed: Array) -> Found:
    noses, least = _noses(speed)[0], speed.copy()
    climbing = np.ones(speed.shape, bool)
    # All heights climb together, until the speed passes their own or regains 1 m/s.
    for step in range(1, len(speed)):
        above, still = speed[step:], climbing[:-step]
        still &= noses[:-step] & (above <= speed[:-step]) & (above - least[:-step] < 1 - _ROUNDING)
        if not still.any():
            break
        np.minimum(least[:-step], above, out=least[:-step], where=still)
    fall_off = speed - least
    enough = fall_off >= np.maximum(_FALL_OFF, 0.25 * speed) - _ROUNDING
    return _best(noses & enough & (z < 500), -z, fall_off)


class JetRule(NamedTuple):
    name: str
    needs: str
    find: Callable[[Array, Array], Found]
    source: str


JET_RULES = {
    "baas": JetRule(
        "Baas",
        "a fall-off to the next minimum of at least 2 m/s and 25 % of the speed at a nose "
        "under 500 m",
        _baas,
        source="baas2009",
    ),
    "fall-off": JetRule(
        "Fall-off",
        "a fall-off of at least 2 m/s to the lowest speed above the nose",
        _by_fall_off,
        source="kalverla2019",
    ),
    "relative": JetRule(
        "Relative",
        "its greatest speed at a nose, with speeds under 80 % of that both above and below",
        _relative,
        source="aird2021",
    ),
}


class Noses(NamedTuple):
    """One value per record; NaN where it is no jet."""

    height: Array
    speed: Array
    fall_off: Array


def find_jets(heights: Array, speed: Array, rule: str) -> Noses:
    """Of profiles as height × record. A missing speed is passed over."""
    found = np.full((3, speed.shape[1]), np.nan)
    # Every rule needs a wind that falls by 2 m/s or a fifth, which few profiles have.
    fastest = np.fmax.accumulate(speed)
    rows = np.flatnonzero(
        (fastest - speed >= np.minimum(0.99 * _FALL_OFF, 0.19 * fastest)).any(axis=0)
    )
    order = np.argsort(np.isnan(speed[:, rows]), axis=0, kind="stable")
    z, speed = heights[order], np.take_along_axis(speed[:, rows], order, 0)
    nose, fall_off = JET_RULES[rule].find(z, speed)
    jets = np.flatnonzero(nose >= 0)
    found[:, rows[jets]] = z[nose[jets], jets], speed[nose[jets], jets], fall_off[jets]
    return Noses(*found)


def lasting(is_jet: Mask, time: Times | None, step: np.timedelta64, minutes: float) -> Mask:
    """The jets in unbroken runs of records, each `step` long, that last so many minutes."""
    if time is None:
        raise InputError("A least duration of jets needs records with times.")
    follows = np.append(False, is_jet[:-1] & (np.diff(time) <= 1.5 * step))
    run = np.cumsum(~(follows & is_jet))
    return is_jet & (np.bincount(run)[run] * (step / np.timedelta64(1, "m")) >= minutes)


def noses_of(records: Records, rule: str, minutes: float, campaign: Times | None) -> Noses:
    """`campaign` is the times of all records, whose spacing says how long one lasts."""
    if records.heights.size < 3:
        raise InputError("A jet needs wind speed at three heights: its nose, and one on each side.")
    noses = find_jets(records.heights, records.speed, rule)
    if not minutes:
        return noses
    step = (
        np.timedelta64(0, "ms")
        if campaign is None or campaign.size < 2
        else record_interval(campaign)
    )
    kept = lasting(np.isfinite(noses.height), records.time, step, minutes)
    return Noses(*(np.where(kept, values, np.nan) for values in noses))


@dataclass(frozen=True, eq=False)
class Jets:
    """By one rule. `means` are of the nose's height, its speed and its fall-off, in that order."""

    rule: str
    heights: Array
    share: Estimates
    means: Estimates
    by_hour: Estimates | None
    noses: Noses
    """Of the jets alone."""
    profile: Array
    """The jets' mean speeds."""

    def __len__(self) -> int:
        return self.noses.height.size

    @property
    def by_height(self) -> Index:
        return (self.noses.height == self.heights[:, None]).sum(axis=1)

    def to_dict(self) -> dict[str, Any]:
        share, interval = self.share.at()
        report = {
            "rule": self.rule,
            "records": len(self),
            "profiles": self.share.records[0],
            "share": share,
            "interval": interval,
            "top_height_m": self.heights[-1],
        }
        for i, (name, unit) in enumerate((("height", "m"), ("speed", "m_s"), ("fall_off", "m_s"))):
            report[f"mean_{name}_{unit}"], report[f"{name}_interval"] = self.means.at(i, 0)
        heights = (f"{z:g}" for z in self.heights)
        return report | {
            "by_height": dict(zip(heights, self.by_height, strict=True)),
            "by_hour": self.by_hour and {str(h): self.by_hour.entry("share", h) for h in range(24)},
        }


def jets(records: Records, minutes: float, campaign: Times | None) -> dict[str, Jets]:
    """By each rule, as a share of the records that have three speeds."""
    found = {rule: noses_of(records, rule, minutes, campaign) for rule in JET_RULES}
    time, able = records.time, np.isfinite(records.speed).sum(axis=0) >= 3
    if not able.any():
        raise InputError("A jet needs three speeds in one record, and no selected record has them.")
    whole, hours = Groups.whole(time, able), None if time is None else by_hour(time, able)

    def summed(rule: str, noses: Noses) -> Jets:
        is_jet = np.isfinite(noses.height)
        own, counts = np.array(noses)[:, is_jet], is_jet.astype(float)
        among = Groups.whole(None if time is None else time[is_jet], np.ones(own.shape[1], bool))
        return Jets(
            rule,
            records.heights,
            whole.means(counts).within(0, 1),
            among.means(own).within(0),
            hours.means(counts).within(0, 1) if hours else None,
            Noses(*own),
            mean_of_present(records.speed[:, is_jet]),
        )

    return {rule: summed(rule, noses) for rule, noses in found.items()}
