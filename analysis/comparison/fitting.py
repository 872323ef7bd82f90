"""One model fitted to records, by the quickest exact route, with what must be said of the fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..buildings.morphometry import roughness
from ..errors import InputError
from ..physics.profiles import is_plausible
from ..selection.records import Records
from ..text import counted, metres, significant
from . import fit_on_sums
from .fit_on_points import fit_directly
from .fit_on_sums import Blocks, Solution
from .free_parameters import EDGE, Space
from .options import MEASURED, CompareOptions
from .parameters import NM_GAMMA, Z0, Parameter, Term
from .prediction import Candidate, Evaluator


@dataclass(frozen=True)
class Flag:
    """A reason to distrust a result. `parameter` is the one concerned, if there is one."""

    text: str
    parameter: Term | None = None

    def __str__(self) -> str:
        return f"{self.parameter.key} {self.text}" if self.parameter else self.text

    @property
    def sentence(self) -> str:
        return f"{self.parameter.symbol} {self.text}" if self.parameter else self.text


@dataclass(frozen=True, eq=False)
class Fit:
    """Each parameter's value under each weighting of the blocks."""

    values: dict[str, Array]
    free: tuple[Parameter, ...]
    flags: tuple[Flag, ...]

    def at(self, weighting: int) -> dict[str, float]:
        return {key: float(values[weighting]) for key, values in self.values.items()}


def fit(evaluator: Evaluator, options: CompareOptions, blocks: Blocks) -> Fit:
    """Least squares in speed. An InputError says what the model needs, if it cannot run."""
    candidate, model, records = evaluator.candidate, evaluator.model, evaluator.records
    if need := model.needs(records, options):
        raise InputError(need)
    if candidate.source in MEASURED and np.isnan(evaluator.ustar({})).all():
        raise InputError("Needs a measured u∗. Fit u∗ to the profiles instead.")
    if candidate.by_sector:
        return _from_sectors(evaluator, len(blocks.weights))
    fixed, remarks = _fixed(candidate, options)
    space = Space(model, fixed, records.heights)
    _require_heights(candidate, space, records)
    flags = [Flag(text) for text in (*remarks, *model.cautions(records, options))]
    x = np.empty((len(blocks.weights), 0))
    if space.free:
        to_length = options.fit_to == "z0l" and model.length_fit is not None
        if to_length and candidate.source not in MEASURED:
            raise InputError("Needs a measured u∗ to be fitted to z₀L. Fit it to speed instead.")
        solution = _solve(evaluator, space, blocks, to_length=to_length)
        x = solution.x
        if np.isnan(x[0]).any():
            raise InputError(f"Is undefined for every selected record: {_lack(evaluator)}.")
        flags += [*_on_bounds(space, x[0]), *_undetermined(evaluator, space, solution)]
        flags += _implausible(space, x[0], flags)
        flags += [Flag("Fitted to the mean z₀L, not to speed.")] if to_length else []
    values = space.values(x)
    every = {p.key: np.broadcast_to(values[p.key], len(x)) for p in model.parameters}
    return Fit(every, space.free, tuple(flags))


def _from_sectors(evaluator: Evaluator, weightings: int) -> Fit:
    """Nothing is fitted. The values that it reports are the medians of the records' own."""
    own, sectors = evaluator.sector_values, evaluator.candidate.by_sector
    if np.isnan(evaluator.records.direction).all():
        raise InputError("Needs wind directions, to give each record its sector’s z₀ and d.")
    if np.isnan(own["z0_m"]).all():
        raise InputError("Has no z₀ and d in the sectors of the selected records.")
    medians = {key: np.full(weightings, np.nanmedian(values)) for key, values in own.items()}
    flags = [Flag("Each record has its own sector’s z₀ and d; these are their medians.")]
    if doubtful := sum(bool(one.flags) for one in sectors):
        flags.append(Flag(f"The Roughness page flags {counted(doubtful, 'sector')}."))
    return Fit(medians, (), tuple(flags))


def _fixed(
    candidate: Candidate, options: CompareOptions
) -> tuple[dict[str, float], tuple[str, ...]]:
    if candidate.model.from_buildings:
        result = roughness(candidate.id, options)
        if np.isnan(result.z0):
            raise InputError(result.flags[0])
        return {"z0_m": result.z0, "d_m": result.d}, result.flags
    fixed = {}
    for parameter in candidate.model.parameters:
        name = f"{candidate.id}.{parameter.key}"
        value = options.fix.get(name, None if name in options.free else parameter.held_at)
        if value is not None:
            fixed[parameter.key] = value
    return fixed, ()


def _require_heights(candidate: Candidate, space: Space, records: Records) -> None:
    if candidate.source == "reference" and candidate.reference_height not in space.heights:
        raise InputError(
            f"Needs a reference height above d + z₀, which {candidate.reference_height:g} m is not."
        )
    if space.heights.size < (1 if candidate.source in MEASURED else 2):
        below = metres(records.heights[~space.usable])
        raise InputError(f"Needs more heights above d + z₀: it is undefined at {below}.")


def _lack(evaluator: Evaluator) -> str:
    candidate, records = evaluator.candidate, evaluator.records
    if candidate.source == "reference":
        anchors = records.speed[records.heights == candidate.reference_height]
        if not (anchors > 0).any():
            return f"none has wind at the reference height, {candidate.reference_height:g} m"
    if evaluator.model.correction and (records.speed > 0).any():
        return "they lack L or are above zᵢ" if evaluator.model.ceiling else "they lack L"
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


def _on_bounds(space: Space, x: Array) -> Iterator[Flag]:
    values = space.values(x)
    for i, parameter in enumerate(space.free):
        for side, bound in (("lower", space.lower[i]), ("upper", space.upper[i])):
            if abs(x[i] - bound) <= 1e-6 * abs(bound):
                value = f"{significant(float(values[parameter.key]))} {parameter.unit}".strip()
                yield Flag(f"is on its {side} bound, {value}.", parameter.term)
    shape = space.shape(x[None])[:, 0]
    if space.model.has_ustar and shape.min() < 2 * EDGE:
        height = space.heights[shape.argmin()]
        text = f"is on the bound that keeps the model defined at {height:g} m."
        # It is a parameter that has risen which lifts d + z0 to that height.
        yield Flag(text, space.free[int(np.argmax(x > space.lower))].term)


def _implausible(space: Space, x: Array, flags: list[Flag]) -> list[Flag]:
    values, flagged = space.values(x), {flag.parameter for flag in flags}
    text = "is implausible: real surfaces lie between 10⁻⁵ and 10 m."
    return [
        Flag(text, p.term)
        for p in space.free
        if p in (Z0, NM_GAMMA) and p.term not in flagged and not is_plausible(values[p.key])
    ]


def _undetermined(evaluator: Evaluator, space: Space, solution: Solution) -> Iterator[Flag]:
    own_scale = evaluator.candidate.source not in MEASURED
    heights = int((space.usable & np.isfinite(evaluator.records.speed).any(axis=1)).sum())
    if len(space.free) + own_scale >= heights:
        unknowns = counted(len(space.free), "parameter") + " and a scale" * own_scale
        reason = f"{unknowns} for {counted(heights, 'height')}"
        yield from (Flag(f"is not determined: {reason}.", p.term) for p in space.free)
        return
    if solution.ragged:
        text = "is not determined: very unstable records give the fit rival minima. Limit z/L."
        yield from (Flag(text, parameter.term) for parameter in space.free)
        return
    sensitivity = np.sqrt(np.diag(solution.curvature))
    felt = sensitivity > 1e-9
    scale = np.where(felt, sensitivity, np.inf)
    correlation = solution.curvature / scale / scale[:, None] + np.diag(~felt)
    eigenvalues, vectors = np.linalg.eigh(correlation)
    traded = (np.abs(vectors[:, eigenvalues < 1e-9]) > 0.05).any(axis=1)
    for parameter, is_felt, is_traded in zip(space.free, felt, traded, strict=True):
        if not is_felt or is_traded:
            yield Flag("is not determined: other values fit equally well.", parameter.term)
