"""One model fitted to records, by the quickest exact route, with what must be said of the fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, ratio
from ..buildings.morphometry import roughness
from ..errors import InputError
from ..selection.records import Records
from ..statistics.blocks import Blocks
from ..text import counted, metres
from . import fit_on_sums
from .estimates import (
    Estimate,
    Flag,
    estimate,
    fitted_estimates,
    implausible,
    on_bounds,
    undetermined,
)
from .fit_on_points import fit_directly
from .fit_on_sums import Solution
from .free_parameters import Space
from .models import Model
from .options import MEASURED, CompareOptions
from .parameters import Z0, Parameter
from .prediction import Candidate, Evaluator


@dataclass(frozen=True, eq=False)
class Fit:
    """`refits` are each parameter's values from all folds, and then from all but each one.

    `spare` is how many more heights there are than unknowns, a profile's own scale among them.
    """

    refits: dict[str, Array]
    free: tuple[Parameter, ...]
    estimates: tuple[Estimate, ...]
    flags: tuple[Flag, ...]
    spare: int

    def at(self, refit: int) -> dict[str, float]:
        return {key: float(values[refit]) for key, values in self.refits.items()}


def fit(
    evaluator: Evaluator, options: CompareOptions, folds: list[slice], *, with_sums: bool = True
) -> Fit:
    """Least squares in speed. An InputError says what the model needs, if it cannot run.

    `with_sums` adds the fit that noise in the scale does not bias, which the intervals need.
    """
    candidate, model, records = evaluator.candidate, evaluator.model, evaluator.records
    if need := model.needs(records, options):
        raise InputError(need)
    own_scale, blocks = candidate.source not in MEASURED, Blocks(folds)
    if not own_scale and np.isnan(evaluator.ustar({})).all():
        raise InputError("Needs a measured u∗. Fit u∗ to the profiles instead.")
    if candidate.by_sector:
        return _from_sectors(evaluator, blocks.refits)
    held, remarks = _held(candidate, options, records)
    fixed = {one.parameter.key: one.value for one in held}
    space = Space(model, fixed, records.heights)
    _require_heights(candidate, space, records)
    observed = [np.isfinite(row[0]) or np.isfinite(row).any() for row in records.speed]
    heights = int((space.usable & observed).sum())
    flags = [Flag(text) for text in (*remarks, *model.cautions(records, options))]
    if records.estimated and model.uses_stability:
        flags.append(Flag("Its L is estimated from these same profiles, which favours it."))
    x = np.empty((len(blocks), 0))
    if space.free:
        to_length = options.fit_to == "z0l" and model.length_fit is not None
        if to_length and own_scale:
            raise InputError("Needs a measured u∗ to be fitted to z₀L. Fit it to speed instead.")
        if with_sums and candidate.source != "fitted" and not to_length:
            # Weights of 1/s turn the least-squares ΣsU/Σs² into ΣU/Σs, which is linear in s.
            blocks = Blocks(folds, np.nan_to_num(ratio(1, fit_on_sums.known_scale(evaluator))))
        solution = _solve(evaluator, space, blocks, to_length=to_length)
        x = solution.x
        if np.isnan(x[0]).any():
            raise InputError(f"Is undefined for every selected record: {_lack(evaluator)}.")
        flags += on_bounds(space, x[0])
        flags += undetermined(space, solution, heights, own_scale=own_scale)
        flags += [Flag("Fitted to the mean z₀L, not to speed.")] if to_length else []
    values = {
        key: np.broadcast_to(value, len(x)).reshape(-1, blocks.refits)
        for key, value in space.values(x).items()
    }
    fitted, added = fitted_estimates(space, values, flags)
    derived = list(_derived(model, values, sure=bool(fitted) and all(e.interval for e in fitted)))
    if fitted:
        added += [f for e in derived if e.parameter == Z0.term for f in implausible(Z0, e.value)]
    own = {one.parameter: one for one in (*fitted, *held) if not np.isnan(one.value)}
    in_order = [own.pop(p.term) for p in model.parameters if p.term in own]
    return Fit(
        {key: value[0] for key, value in values.items()},
        space.free,
        (*in_order, *own.values(), *derived),
        (*flags, *added),
        heights - len(space.free) - own_scale,
    )


def _derived(model: Model, values: dict[str, Array], *, sure: bool) -> Iterator[Estimate]:
    """What follows from the parameters. It has an interval only if they are `sure` of theirs."""
    shape = next(iter(values.values())).shape
    each = [model.derived({k: float(v[i]) for k, v in values.items()}) for i in np.ndindex(shape)]
    for term in each[0]:
        refits = np.reshape([one[term] for one in each], shape)
        found = estimate(term, "derived", refits, positive=term.unit == "m")
        yield found if sure else replace(found, interval=None)


def _from_sectors(evaluator: Evaluator, refits: int) -> Fit:
    """Nothing is fitted. The values that it reports are the medians of the records' own."""
    own, sectors = evaluator.sector_values, evaluator.candidate.by_sector
    if np.isnan(evaluator.records.direction).all():
        raise InputError("Needs wind directions, to give each record its sector’s z₀ and d.")
    if np.isnan(own["z0_m"]).all():
        raise InputError("Has no z₀ and d in the sectors of the selected records.")
    medians = tuple(
        Estimate(p.term, float(np.nanmedian(own[p.key])), "buildings")
        for p in evaluator.model.parameters
    )
    flags = [Flag("Each record has its own sector’s z₀ and d; these are their medians.")]
    if doubtful := sum(bool(one.flags) for one in sectors):
        flags.append(Flag(f"The Roughness page flags {counted(doubtful, 'sector')}."))
    values = {one.parameter.key: np.full(refits, one.value) for one in medians}
    spare = len(evaluator.z) - (evaluator.candidate.source not in MEASURED)
    return Fit(values, (), medians, tuple(flags), spare)


def _held(
    candidate: Candidate, options: CompareOptions, records: Records
) -> tuple[list[Estimate], tuple[str, ...]]:
    """The values that are not fitted, and what must be said of them."""
    model = candidate.model
    if model.from_buildings:
        result = roughness(candidate.id, options)
        if np.isnan(result.z0):
            raise InputError(str(result.flags[0]))
        pairs = zip(model.parameters, (result.z0, result.d), strict=True)
        remarks = tuple(str(flag) for flag in result.flags)
        return [Estimate(p.term, value, "buildings") for p, value in pairs], remarks
    given = model.given(records.heights, options, candidate.canopy_height)
    held = {term: Estimate(term, value, "site") for term, value in given.items()}
    for parameter in model.parameters:
        name = f"{candidate.id}.{parameter.key}"
        value = options.fix.get(name, None if name in options.free else parameter.held_at)
        if value is not None:
            held[parameter.term] = Estimate(parameter.term, value, "fixed")
    return list(held.values()), ()


def _require_heights(candidate: Candidate, space: Space, records: Records) -> None:
    why = candidate.model.undefined
    if candidate.source == "reference" and candidate.reference_height not in space.heights:
        raise InputError(
            f"Needs another reference height: it is undefined at {candidate.reference_height:g} m "
            f"({why})."
        )
    if space.heights.size < (1 if candidate.source in MEASURED else 2):
        below = metres(records.heights[~space.usable])
        raise InputError(f"Needs more heights: it is undefined at {below} ({why}).")


def _lack(evaluator: Evaluator) -> str:
    candidate, records = evaluator.candidate, evaluator.records
    if candidate.source == "reference":
        anchors = records.speed[records.heights == candidate.reference_height]
        if not (anchors > 0).any():
            return f"none has wind at the reference height, {candidate.reference_height:g} m"
    model = evaluator.model
    causes = ["lack L"] * model.uses_stability + ["are above its top"] * bool(model.ceiling)
    if causes and (records.speed > 0).any():
        return f"they {' or '.join(causes)}"
    return "they have no wind at enough heights"


def _solve(evaluator: Evaluator, space: Space, blocks: Blocks, *, to_length: bool) -> Solution:
    source = evaluator.candidate.source
    if to_length:
        reduce = fit_on_sums.mean_length_scale
    elif evaluator.model.correction:
        if source in MEASURED and [p.key for p in space.free] == ["z0_m"]:
            return fit_on_sums.linear_in_log_z0(evaluator, space, blocks)
        return fit_directly(evaluator, space, blocks)
    elif source != "fitted":
        reduce = fit_on_sums.scaled_shape
    elif np.isfinite(evaluator.records.speed).all():
        reduce = fit_on_sums.free_scale
    else:
        return fit_directly(evaluator, space, blocks)
    return fit_on_sums.search(reduce(evaluator, space, blocks), space, blocks)
