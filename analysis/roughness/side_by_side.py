"""The wind's z0 and d beside each building method's, sector by sector."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array, mean_of_present
from ..buildings.morphometry import METHODS, Buildings, roughness
from ..buildings.wedges import Survey
from ..errors import InputError
from .result import FEWEST_IN_SECTOR, WindRoughness


def method_lengths(choices: Buildings, survey: Survey | None, sectors: int) -> dict[str, Array]:
    """Each method's z0 and d (2 × sector): from a survey, or else from typed figures for all."""
    sites = [survey.buildings(i, choices) if survey else choices for i in range(sectors)]
    found = {
        method: np.array(
            [(r.z0, r.d) for r in (roughness(method, site or Buildings()) for site in sites)]
        ).T
        for method in METHODS
    }
    return {method: lengths for method, lengths in found.items() if np.isfinite(lengths).any()}


class Closeness(NamedTuple):
    """Over the sectors that both have. A factor of 2 is twice or half the wind's median z0."""

    sectors: int
    z0_factor: float
    z0_bias: float
    d_error_m: float
    d_bias_m: float
    closest_z0: int
    closest_d: int


def closeness(wind: WindRoughness, methods: dict[str, Array]) -> dict[str, Closeness]:
    """How far each method is from the wind; the closest in z0 first."""
    if not methods:
        raise InputError("This needs buildings: upload them, or type their figures.")
    if wind.options.kind not in ("free", "fixed-d"):
        raise InputError(
            "Building methods give the log law’s z₀ and d. Choose a fit that has them."
        )
    z0 = wind.distributions["z0_m"].by_sector[1]
    d = wind.distributions["d_m"].by_sector[1] if "d_m" in wind.distributions else np.nan * z0
    lengths = np.array(list(methods.values()))
    factors, errors = np.log(lengths[:, 0] / z0), lengths[:, 1] - d
    if np.isnan(factors).all():
        raise InputError(f"No sector has both buildings and {FEWEST_IN_SECTOR} accepted fits.")
    wins = [(abs(off) == np.fmin.reduce(abs(off))).sum(axis=1) for off in (factors, errors)]
    columns = (
        np.isfinite(factors).sum(axis=1),
        np.exp(mean_of_present(abs(factors))),
        np.exp(mean_of_present(factors)),
        mean_of_present(abs(errors)),
        mean_of_present(errors),
        *wins,
    )
    rows = zip(methods, *(column.tolist() for column in columns), strict=True)
    found = {method: Closeness(*row) for method, *row in rows if row[0]}
    return dict(sorted(found.items(), key=lambda item: item[1].z0_factor))


def density_curves(site: Buildings) -> tuple[Array, dict[str, Array]]:
    """λp, and each method's z0/H and d/H (2 × λp) for buildings otherwise like the site's.

    λf keeps its ratio to λp, so that the curves pass through the site.
    """
    height, plan = site.mean_height, site.plan_density
    if not height or not plan:
        raise InputError(
            "Type the buildings’ mean height H and plan density λp, or upload buildings."
        )
    densities = np.union1d(np.linspace(0.01, 0.9, 90), [plan])
    others = [
        site.model_copy(
            update={
                "plan_density": p,
                "frontal_density": site.frontal_density and site.frontal_density * p / plan,
            }
        )
        for p in densities.tolist()
    ]
    curves = {
        method: np.array([(r.z0, r.d) for r in (roughness(method, one) for one in others)]).T
        / height
        for method in METHODS
    }
    return densities, {
        method: curve for method, curve in curves.items() if np.isfinite(curve).any()
    }
