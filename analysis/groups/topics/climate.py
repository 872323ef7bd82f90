"""Groups on the Climate page: the shear exponent and the mean speed."""

from dataclasses import replace

import numpy as np

from ...arrays import Array, Mask, mean_of_present
from ...climate.result import Climate
from ...climate.shear import complete, exponent, sound_values
from ...selection.records import Records
from ...statistics.intervals import Interval
from ..measures import Compared, GroupProfile, Headlines, Measure, Reading, half_width_of

_SAME_EXPONENT = 0.02
"""It moves a speed that is carried to twice the height by 1.4 %."""
_SAME_SPEED = 1.05
_CUP_BIAS = 0.015
"""How far an anemometer may be off for good, by its calibration and its mounting."""

EXPONENT = Compared(
    "alpha",
    "the shear exponent α",
    "",
    _SAME_EXPONENT,
    places=3,
    is_of_site=False,
    follows_heights=True,
)
SPEED = Compared(
    "mean_speed_m_s",
    "the mean speed",
    "m/s",
    _SAME_SPEED,
    is_positive=True,
    places=2,
    mixes=("direction", "season"),
    to_match="Give one target height for all.",
    is_of_site=False,
)


def shear_measure(records: Records, value: float, interval: Interval | None) -> Measure:
    """The exponent of the mean profile of the complete records."""
    used = complete(records)
    heights, speed = records.heights, records.speed[:, used]
    return Measure(
        Reading(EXPONENT, value, interval),
        half_width=half_width_of(EXPONENT, interval),
        rows=records.rows[used],
        statistic=lambda kept: float(exponent(heights, speed[:, kept].mean(axis=1))),
        bias=float(np.sqrt(2) * _CUP_BIAS / np.log(heights[-1] / heights[0])),
        method=tuple(heights.tolist()),
    )


def _speed_measure(records: Records, climate: Climate, at_target: Array | None) -> Measure:
    """At the top anemometer, or at the target height if there is one."""
    target = climate.target
    mean, interval = target.mean.at() if target else climate.speeds.mean.at(-1, 0)
    reading = Reading(SPEED, mean, interval, of=f"at {climate.headline.height:g} m")
    speed = at_target
    if speed is None:
        speed = np.where(sound_values(records)[-1], records.speed[-1], np.nan)
    used = np.isfinite(speed)
    known = speed[used]

    def mean_of(kept: Mask) -> float:
        return float(known[kept].mean())

    measure = Measure(
        reading, half_width_of(SPEED, interval), records.rows[used], mean_of, _CUP_BIAS
    )
    if target is None or target.is_measured:
        return measure
    return replace(
        measure,
        reading=reading._replace(range=target.range),
        bias=float(np.hypot(_CUP_BIAS, half_width_of(SPEED, target.range) or 0)),
        method=(target.model, tuple(target.sources)),
    )


def headlines(records: Records, climate: Climate, at_target: Array | None) -> Headlines:
    """`at_target` is each record's speed at the target height, if one is asked for."""
    measures = [_speed_measure(records, climate, at_target)]
    if climate.shear:
        measures.insert(0, shear_measure(records, *climate.shear.whole.at()))
    ustar = np.nan if records.estimated else float(mean_of_present(records.ustar))
    return Headlines(
        measures, GroupProfile(records.heights, climate.speeds.mean.value[:, 0], ustar)
    )
