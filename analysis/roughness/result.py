"""What the fits to each profile add up to."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import (
    SPREAD_AND_MEDIAN,
    Array,
    Index,
    Mask,
    Times,
    evenly_spaced,
    median_of_present,
    percentiles,
    plain,
    ratio,
)
from ..findings import Finding
from ..physics.directions import Compass
from ..physics.profiles import is_plausible
from ..physics.stability import NO_CLASS, class_index
from ..selection.filters import Filtered, Step
from ..selection.options import Selection
from ..selection.records import Records
from ..statistics.intervals import Interval, median_interval
from ..statistics.lines import straight_lines
from . import findings
from .options import RoughnessOptions
from .profile_fits import KINDS, QUANTITIES, STATUSES, ProfileFits, roughness_length

FEWEST_IN_SECTOR = 3
_DRAWN_POINTS = 2000
_DRAWN_HEIGHTS = 80
_HISTOGRAM_PERCENTILES = (0.5, 99.5)
_FEWEST_BINS, _MOST_BINS = 8, 40


def fit_profiles(records: Records, options: RoughnessOptions) -> ProfileFits:
    return KINDS[options.kind].fit(records, options.fixed_d or 0.0)


class Distribution(NamedTuple):
    """Of the accepted fits. `spread` is the 15th, 50th and 85th percentile, as is `by_sector`."""

    spread: Array
    edges: Array
    counts: Index
    by_sector: Array
    sample: Array
    interval: Interval | None
    """Of the median."""

    @property
    def median(self) -> float:
        return float(self.spread[1])

    @property
    def sector_medians(self) -> Array:
        return self.by_sector[1]


class MeanProfiles(NamedTuple):
    """The log law and the power law through each sector's mean speeds, as engineers fit them."""

    z0: Array
    exponent: Array

    @property
    def plausible(self) -> Mask:
        return is_plausible(self.z0)


def sector_mean_profiles(records: Records, compass: Compass) -> MeanProfiles:
    """Over the sector's complete records, accepted or not, with d = 0."""
    complete = np.isfinite(records.speed).all(axis=0)
    # Group 0 takes the records that are not complete or have no direction, and is dropped.
    group = np.where(complete, compass.index(records.direction) + 1, 0)
    sums = np.stack([np.bincount(group, row, len(compass) + 1)[1:] for row in records.speed])
    mean = ratio(sums, np.bincount(group, minlength=len(compass) + 1)[1:])
    log = straight_lines(np.log(records.heights), mean)
    power = straight_lines(np.log(records.heights), np.log(np.where(mean > 0, mean, np.nan)))
    return MeanProfiles(np.where(log.slope > 0, roughness_length(log), np.nan), power.slope)


@dataclass(frozen=True, eq=False)
class WindRoughness:
    """Small whatever the number of records.

    `statuses_by` is group × status. `numbers` count the selected records from 1, and with
    `measured_ustar` belong to each distribution's `sample`.
    """

    selection: Selection
    options: RoughnessOptions
    heights: Array
    funnel: tuple[Step, ...]
    statuses: dict[str, int]
    statuses_by: dict[str, Index]
    distributions: dict[str, Distribution]
    numbers: Index
    measured_ustar: Array
    ustar_ratio: float
    """The median of fitted over measured u∗."""
    mean_profiles: MeanProfiles
    notes: tuple[str, ...]
    cautions: tuple[Finding, ...]

    @property
    def records(self) -> int:
        return self.funnel[-1].records

    @property
    def accepted(self) -> int:
        return self.statuses["accepted"]

    def to_dict(self) -> dict[str, Any]:
        """Medians are over the accepted records."""
        medians = dict.fromkeys(("z0_m", "d_m", "ustar_m_s"), np.nan)
        medians |= {key: found.median for key, found in self.distributions.items()}
        if self.options.kind == "fixed-d":
            medians["d_m"] = self.options.fixed_d or 0.0
        return plain(
            {
                "records": self.records,
                "accepted": self.accepted,
                **{f"median_{key}": value for key, value in medians.items()},
                "spread": {key: found.spread[::2] for key, found in self.distributions.items()},
                "median_intervals": {
                    key: found.interval for key, found in self.distributions.items()
                },
                "statuses": self.statuses,
                "fit": self.options.kind,
                "median_ustar_ratio": self.ustar_ratio,
                "heights_m": self.heights,
                "options": self.selection.to_query() | self.options.to_query(),
                "funnel": [step.to_dict() for step in self.funnel],
                "sectors": self._sectors() if "sector" in self.statuses_by else [],
                "warnings": [*self.notes, *(f"The single fits: {text}" for text in self.cautions)],
            }
        )

    def _sectors(self) -> list[dict[str, Any]]:
        compass, statuses = self.options.compass, self.statuses_by["sector"]
        return [
            {
                "direction_deg": compass.centres[i],
                "from_deg": arc.start,
                "to_deg": arc.end,
                "records": statuses[i].sum(),
                "accepted": statuses[i, 0],
                **{f"median_{key}": d.sector_medians[i] for key, d in self.distributions.items()},
                "mean_profile_z0_m": self.mean_profiles.z0[i],
                "mean_profile_z0_plausible": bool(self.mean_profiles.plausible[i]),
                "mean_profile_exponent": self.mean_profiles.exponent[i],
            }
            for i, arc in enumerate(compass.arcs)
        ]


def _distribution(
    key: str, values: Array, sector: Index, compass: Compass, drawn: Index, time: Times | None
) -> Distribution:
    by_sector = np.full((len(SPREAD_AND_MEDIAN), len(compass)), np.nan)
    for i in range(len(compass)):
        inside = values[sector == i]
        if inside.size >= FEWEST_IN_SECTOR:
            by_sector[:, i] = percentiles(inside[None], SPREAD_AND_MEDIAN)[:, 0]
    log = QUANTITIES[key].logarithmic
    # Rounded, so that values which differ by rounding alone share a bin.
    scaled = (np.log10(values) if log else values).round(6)
    low, high = 0.0, 1.0
    if values.size:
        low, high = np.percentile(scaled, _HISTOGRAM_PERCENTILES, method="nearest")
    bins = int(np.clip(2 * np.sqrt(values.size), _FEWEST_BINS, _MOST_BINS))
    counts, edges = np.histogram(scaled, bins, (low, high))
    spread = percentiles(values[None], SPREAD_AND_MEDIAN)[:, 0]
    return Distribution(
        spread,
        10**edges if log else edges,
        counts,
        by_sector,
        values[drawn],
        median_interval(values, time, positive=log),
    )


def _below(of_d: Distribution, lowest: float) -> Distribution:
    """With the median's interval cut at the lowest anemometer, above which no d can lie."""
    if of_d.interval is None:
        return of_d
    low, high = of_d.interval
    return of_d._replace(interval=(low, min(high, lowest)))


def _groups(records: Records, compass: Compass) -> dict[str, tuple[Index, int]]:
    groups = {}
    if records.time is not None:
        groups["hour"] = (records.time.astype("datetime64[h]").astype(np.intp) % 24, 24)
    if records.has_direction:
        groups["sector"] = (compass.index(records.direction), len(compass))
    if records.inverse_l is not None:
        groups["stability"] = (class_index(records.inverse_l), NO_CLASS + 1)
    return groups


def _cautions(records: Records, fits: ProfileFits, selection: Selection) -> list[Finding]:
    cautions: list[Finding] = []
    if records.heights.size == 1:
        return cautions
    if (fits.lines.points[fits.accepted] == 2).any():
        cautions.append(findings.TwoHeightsOnly())
    if "z0_m" in fits.values and not (selection.zeta or selection.stability):
        cautions.append(findings.StabilityNotFiltered(records.inverse_l is not None))
    return cautions


def _status_counts(status: Index, group: Index, groups: int) -> Index:
    """How many fits have each status, as group × status. A group of −1 is none."""
    known = group >= 0
    cell = group[known] * len(STATUSES) + status[known]
    return np.bincount(cell, minlength=groups * len(STATUSES)).reshape(groups, len(STATUSES))


def wind_roughness(
    filtered: Filtered, records: Records, options: RoughnessOptions
) -> WindRoughness:
    """Fits each of the `records`, which are those of `filtered`, and sums the fits up."""
    selection = filtered.selection
    fits = fit_profiles(records, options)
    counts = np.bincount(fits.status, minlength=len(STATUSES))
    accepted = np.flatnonzero(fits.accepted)
    drawn = evenly_spaced(accepted.size, _DRAWN_POINTS)
    sector = options.compass.index(records.direction[accepted])
    time = None if records.time is None else records.time[accepted]
    measured = np.full(len(records), np.nan) if records.estimated else records.ustar
    ratios = ratio(fits.values.get("ustar_m_s", np.nan), measured)
    distributions = {
        key: _distribution(key, values[accepted], sector, options.compass, drawn, time)
        for key, values in fits.values.items()
    }
    if "d_m" in distributions:
        distributions["d_m"] = _below(distributions["d_m"], float(records.heights[0]))
    return WindRoughness(
        selection=selection,
        options=options,
        heights=records.heights,
        funnel=filtered.funnel(),
        statuses=dict(zip(STATUSES, counts.tolist(), strict=True)),
        statuses_by={
            name: _status_counts(fits.status, index, count)
            for name, (index, count) in _groups(records, options.compass).items()
        },
        distributions=distributions,
        numbers=accepted[drawn] + 1,
        measured_ustar=measured[accepted[drawn]],
        ustar_ratio=median_of_present(ratios[accepted]),
        mean_profiles=sector_mean_profiles(records, options.compass),
        notes=filtered.notes,
        cautions=tuple(_cautions(records, fits, selection)),
    )


@dataclass(frozen=True, eq=False)
class OneFit:
    """The `number`th of `count` selected records, and its fitted speeds at the heights `z`."""

    number: int
    count: int
    record: Records
    fit: ProfileFits
    z: Array
    speed: Array


def one_fit(records: Records, options: RoughnessOptions, number: int) -> OneFit:
    """A number past the end gives the last record."""
    number = min(number, len(records))
    record = records.take(slice(number - 1, number))
    fit = fit_profiles(record, options)
    z = np.geomspace(record.heights[0], record.heights[-1], _DRAWN_HEIGHTS)
    d = fit.values.get("d_m", options.given_d or 0.0)
    line = fit.lines.slope * np.log(z - d) + fit.lines.intercept
    speed = KINDS[options.kind].speed(line, float(record.ustar[0]))
    return OneFit(number, len(records), record, fit, z, speed)
