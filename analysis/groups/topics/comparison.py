"""Groups on the Profiles page: the best model, one model's parameters, and the shear exponent."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ...arrays import Mask, mean_of_present
from ...climate.shear import whole_exponent
from ...comparison import curves
from ...comparison.compare import refitted
from ...comparison.models.parameters import Z0, Parameter, ParameterEstimate
from ...comparison.result import Comparison, ModelResult
from ...errors import InputError
from ...roughness.change import SAME_Z0
from ...roughness.estimator.basis import Basis
from ...roughness.estimator.ranging import known_bias
from ...selection.records import Records
from ..measures import Compared, GroupProfile, Headlines, Measure, Reading
from .climate import shear_measure

_SAME_PARAMETER = 0.2
"""The margin of a parameter that is not a positive scale, as a share of its value."""
_VAGUE = np.log(10)
"""A fit hides an interval with a greater half-width. A test can use it, as it is only wide."""


def _compared_model(comparison: Comparison) -> ModelResult | None:
    """The first of the chosen models that fits a z0, or else the first that fits anything.

    The winner would not do, since it may be another in each group.
    """
    fitting = [one for one in comparison.running.values() if one.fitted]
    with_z0 = [one for one in fitting if Z0.key in one.fitted]
    return next(iter(with_z0 or fitting), None)


def _quantity(parameter: Parameter) -> Compared:
    return Compared(
        parameter.key,
        parameter.symbol,
        parameter.unit,
        margin=SAME_Z0 if parameter.logarithmic else _SAME_PARAMETER,
        is_positive=parameter.logarithmic,
        has_relative_margin=not parameter.logarithmic,
        follows_heights=True,
        to_match="Choose the models yourself.",
    )


def _bias(quantity: Compared, value: float, model: ModelResult, records: Records) -> float:
    """For z0, that of the site's estimate. The others have none, so their margin stands in."""
    if quantity.key != Z0.key:
        return quantity.margin_at(value)
    flux_height = None if model.candidate.derives_ustar else model.ustar.height
    basis = Basis(tuple(records.heights.tolist()), flux_height, "open", 0.0, np.inf, 1.0, "dyer")
    return max(known_bias(basis, value))


def _measure(
    comparison: Comparison, model: ModelResult, estimate: ParameterEstimate, records: Records
) -> Measure:
    key = estimate.parameter.key
    (parameter,) = (one for one in model.candidate.model.parameters if one.key == key)
    quantity = _quantity(parameter)

    def refit(kept: Mask) -> float:
        return refitted(model.candidate, records.take(kept), comparison.options).get(key, np.nan)

    is_vague = parameter.logarithmic and (estimate.half_width or 0) > _VAGUE
    return Measure(
        Reading(quantity, estimate.value, estimate.interval, of=f"of {model.name}"),
        half_width=estimate.half_width if estimate.interval or is_vague else None,
        rows=records.rows,
        statistic=refit,
        bias=_bias(quantity, estimate.value, model, records),
        method=(tuple(records.heights.tolist()), comparison.flux_height, model.candidate.source),
    )


def _measures(comparison: Comparison, records: Records) -> Iterator[Measure]:
    model = _compared_model(comparison)
    if model and not comparison.no_log_layer:
        own = {one.key for one in model.candidate.model.parameters}
        for estimate in model.estimates:
            if estimate.origin == "fitted" and estimate.parameter.key in own:
                yield _measure(comparison, model, estimate, records)
    with suppress(InputError):
        yield shear_measure(records, *whole_exponent(records).at())


def _profile(comparison: Comparison, records: Records) -> GroupProfile:
    """The observed means, with the curve of the best model."""
    fitted = curves.fitted_models(comparison)
    best = {key: fitted[key] for key in comparison.order[:1]}
    means = curves.mean_profile(records, best, scaled=False)
    ustar = float(mean_of_present(curves.measured_ustar(records)))
    profile = GroupProfile(means.heights, means.mean, ustar)
    for key, curve in means.curves.items():
        profile = profile._replace(z=curve.z, law=curve.values, model=comparison.models[key].name)
    return profile


def headlines(comparison: Comparison, records: Records) -> Headlines:
    leaders = comparison.ranking.leaders if comparison.order else []
    return Headlines(
        measures=list(_measures(comparison, records)),
        drawn=_profile(comparison, records),
        answers=tuple(comparison.models[key].name for key in leaders),
    )
