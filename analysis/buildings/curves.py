"""Every building method's z0 and d, by sector and against the plan density."""

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .morphometry import METHODS, Buildings, Roughness, roughness
from .wedges import Survey


def method_lengths(choices: Buildings, survey: Survey | None, sectors: int) -> dict[str, Array]:
    """Each method's z0 and d (2 × sector): from a survey, or else from typed figures for all."""

    def by_sector(method: str) -> list[Roughness]:
        if survey is None:
            return [roughness(method, choices)] * sectors
        return [wedge.roughness(method, choices) for wedge in survey.sectors]

    found = {key: np.array([(one.z0, one.d) for one in by_sector(key)]).T for key in METHODS}
    return {method: lengths for method, lengths in found.items() if np.isfinite(lengths).any()}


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
