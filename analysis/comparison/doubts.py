"""The checks on a comparison that can lower the trust in it. `findings.py` words them."""

from collections.abc import Iterator, Mapping
from typing import get_args

import numpy as np

from ..arrays import median_of_present
from ..findings import Doubt, Finding
from ..physics.surface_layer import surface_layer_depth
from ..selection.filters import Filtered
from ..selection.options import Selection
from ..selection.records import Records
from . import findings
from .findings import WeakParameters
from .models.findings import ParameterFinding, Problem
from .models.parameters import D
from .ranking import Ranking
from .result import ModelResult, is_uneven

Models = Mapping[str, ModelResult]

_FAIR_RP = 25
_POOR_RP = 40
"""The best model's mean error, in per cent, above which the trust is fair, and poor."""
_FAIR_SHARE = 0.8
_POOR_SHARE = 1 / 3
"""The share of the points at which all models are defined, below which it is fair, and poor."""
_STEADY_SPEED = 3.0
"""From this speed in m/s on the flow is steady, as Gryning and others assume."""
_WORTHWHILE_RISE = 1.0
"""A higher limit on the speed is offered only if it is higher by so many m/s."""
_SECTOR_SPREAD = 0.25
"""The sectors' biases may differ by this share of the mean speed."""
_LEAST_SECTOR_SHARE = 0.05
"""A sector with a smaller share of the points is not compared."""


def doubts(
    models: Models, ranking: Ranking, selection: Selection, records: Records
) -> Iterator[Doubt]:
    """Every doubt that the result itself gives cause for."""
    if not ranking.standings:
        yield findings.NothingRanked(level="poor")
        return
    best = models[ranking.best]
    yield from _large_errors(best, ranking, selection, records)
    yield from _weak_parameters(models, ranking)
    if all(models[key].spare <= 0 for key in ranking.leaders):
        yield findings.NoSpareHeight(level="fair")
    yield from _above_surface_layer(best, models, selection, records)
    if is_uneven(models, ranking):
        ranked = [models[key] for key in ranking.standings]
        favoured = tuple(one.name for one in ranked if one.candidate.derives_ustar)
        yield findings.UnevenContest(favoured, level="fair")
    yield from _few_common_points(models, ranking, records)
    yield from _bias_by_sector(best, records)


def of_humidity(filtered: Filtered) -> Iterator[Finding]:
    """A warning where L over the sea comes from the temperature profile, and so is of dry air."""
    mast = filtered.mast
    if filtered.selection.surface != "sea" or mast.stability is None:
        return
    if mast.estimated or mast.stability.from_richardson:
        yield findings.HumidityIgnored()


def _large_errors(
    best: ModelResult, ranking: Ranking, selection: Selection, records: Records
) -> Iterator[Doubt]:
    rp = ranking.standings[ranking.best].scores["rp_percent"]
    if np.isnan(rp) or rp <= _FAIR_RP:
        return
    # The median of each record's slowest speed, rounded down to 0.5 m/s, keeps half of them.
    slowest = median_of_present(np.fmin.reduce(records.speed))
    least = min(float(np.floor(2 * slowest) / 2), _STEADY_SPEED)
    would_help = least >= (selection.min_speed or 0) + _WORTHWHILE_RISE
    yield findings.LargeErrors(
        rp_percent=rp,
        least_speed=least if would_help else None,
        uses_measured_ustar=not best.candidate.derives_ustar,
        level="poor" if rp > _POOR_RP else "fair",
    )


def _gravest_problem(result: ModelResult) -> WeakParameters | None:
    flags = [flag for flag in result.flags if isinstance(flag, ParameterFinding)]
    for problem in get_args(Problem):
        symbols = [flag.parameter.symbol for flag in flags if flag.problem == problem]
        if symbols:
            return WeakParameters(result.name, problem, tuple(dict.fromkeys(symbols)))
    return None


def _weak_parameters(models: Models, ranking: Ranking) -> Iterator[Doubt]:
    """A tied model that only adds useless parameters to a sound one casts no doubt on the tie."""
    weak = [found for key in ranking.leaders if (found := _gravest_problem(models[key]))]
    if len(weak) < len(ranking.leaders):
        return
    others: tuple[str, ...] = ()
    if len(ranking.standings) > len(ranking.leaders):
        others = tuple(key for key in models if key not in ranking.leaders)
    yield findings.LeadersHaveWeakParameters(tuple(weak), others, level="fair")


def _above_surface_layer(
    best: ModelResult, models: Models, selection: Selection, records: Records
) -> Iterator[Doubt]:
    if not best.candidate.model.surface_layer:
        return
    zi = np.nan if records.zi is None else median_of_present(records.zi)
    depth = surface_layer_depth() if np.isnan(zi) else surface_layer_depth(zi)
    canopy_height = None if selection.surface == "sea" else selection.canopy_height
    floor = max(best.parameters.get(D.key, 0.0), canopy_height or 0.0)
    if records.heights[-1] > floor + depth:
        yield findings.BestModelOutgrown(
            model=best.name,
            layer_top=floor + depth,
            mast_top=float(records.heights[-1]),
            heights_inside=tuple(records.heights[records.heights <= floor + depth].tolist()),
            models=tuple(models),
            level="fair",
        )


def _few_common_points(models: Models, ranking: Ranking, records: Records) -> Iterator[Doubt]:
    if ranking.share >= _FAIR_SHARE:
        return
    culprit = min(ranking.standings, key=lambda key: models[key].scores["coverage"])
    others = () if ranking.leaders == [culprit] else tuple(k for k in models if k != culprit)
    has_weak_winds = (np.fmin.reduce(records.speed) < _STEADY_SPEED).any()
    yield findings.FewCommonPoints(
        share=ranking.share,
        model=models[culprit].name,
        others=others,
        least_speed=_STEADY_SPEED if has_weak_winds else None,
        level="poor" if ranking.share < _POOR_SHARE else "fair",
    )


def _bias_by_sector(best: ModelResult, records: Records) -> Iterator[Doubt]:
    scores = best.breakdowns.get("sector")
    if scores is None or not scores["points"].any():
        return
    bias = scores["bias_m_s"][scores["points"] >= _LEAST_SECTOR_SHARE * scores["points"].sum()]
    mean_speed = records.speed.mean()
    if np.isnan(mean_speed):
        mean_speed = np.nanmean(records.speed)
    if bias.size and np.ptp(bias) > _SECTOR_SPREAD * mean_speed:
        yield findings.BiasDiffersBySector(float(np.ptp(bias)), level="fair")
