"""Which sensors an estimate uses, and how it treats the displacement height d."""

from typing import Literal, NamedTuple

from ...arrays import Array
from ...physics.surface_layer import D_OVER_H
from ...selection.surface import Surface
from ..options import RoughnessOptions

Displacement = Literal[
    "open",  # Open ground, so d = 0.
    "given",  # The user has fixed d.
    "canopy",  # d = 0.7 of the stated canopy's height.
    "fitted",  # The d at which the heights agree best on z0.
    "guessed",  # A canopy of unknown height, whose d cannot be fitted: d = 7 z0 stands in.
    "unknown",  # No fluxes and no stated height, so a canopy would not show: d = 0 stands in.
]

NOTICEABLE_D = 0.15
"""A d below this share of the lowest height hardly bends a profile."""

_HEIGHTS_WITHOUT_FLUXES = 3
_REACH_WITHOUT_FLUXES = 2
"""Without fluxes: the lowest three heights, or all up to twice the lowest if those are more."""
_HEIGHTS_OVER_CANOPY = 4
_HEIGHTS_OVER_OPEN_GROUND = 6
_OPEN_GROUND_TOP = 20.0
"""Over open ground the wind up to so many metres belongs to the surface that the sonic sees."""
_HEIGHTS_TO_OVERRULE = 3
"""With so many heights a fitted d is better than the rule of thumb from a stated canopy."""

# The share of the records, by speed, that is used. The less is known of the stability, the more
# the estimate relies on strong winds being neutral.
_WINDIEST_WITH_STABILITY = 0.5
_WINDIEST_WITH_USTAR_ONLY = 0.25
_WINDIEST_WITHOUT_FLUXES = 0.1


class Basis(NamedTuple):
    """The choices behind an estimate. `Displacement`, above, lists the ways of finding d."""

    heights: tuple[float, ...]
    """Of the anemometers, rising."""
    flux_height: float | None
    """Of the measured u∗. Without one, z0 comes from the shape of the profile alone."""
    displacement: Displacement
    d: float
    """Before a fit or a guess, the value to start from: 0.7 of a stated canopy, or else 0."""
    zeta_limit: float
    """The largest |(z − d)/L| at the top height."""
    windiest: float
    """The share of the records, by speed, that is used."""
    psi: str
    """The id of the stability function."""
    least_sheared_hours: bool = False
    """Whether only the half of the day with the least shear is used."""
    sublayer_canopy: float = 0.0
    """The height of the canopy whose roughness sublayer is allowed for, if any is."""

    @property
    def lowest(self) -> float:
        return self.heights[0]

    @property
    def top(self) -> float:
        return self.heights[-1]

    def with_given_d(self, d: float) -> "Basis":
        return self._replace(displacement="given", d=d)


def _lowest_heights(heights: Array, surface: Surface, *, has_fluxes: bool) -> Array:
    """Those of the sound anemometers that are low enough for the log law."""
    if not has_fluxes:
        top = max(_REACH_WITHOUT_FLUXES * heights[0], heights[:_HEIGHTS_WITHOUT_FLUXES].max())
        return heights[heights <= top]
    if surface.has_canopy:
        return heights[:_HEIGHTS_OVER_CANOPY]
    return heights[heights <= max(_OPEN_GROUND_TOP, heights[0])][:_HEIGHTS_OVER_OPEN_GROUND]


def _displacement(heights: Array, surface: Surface, *, has_fluxes: bool) -> Displacement:
    """How d is found, where the user has not fixed it."""
    if surface.height:
        bends_profile = D_OVER_H * surface.height > NOTICEABLE_D * heights[0]
        can_fit = has_fluxes and heights.size >= _HEIGHTS_TO_OVERRULE and bends_profile
        return "fitted" if can_fit else "canopy"
    if surface.has_canopy and has_fluxes:
        return "fitted" if heights.size > 1 else "guessed"
    if not has_fluxes and surface.height is None:
        return "unknown"
    return "open"


def basis_for(
    sound_heights: Array,
    flux_height: float | None,
    surface: Surface,
    options: RoughnessOptions,
    *,
    has_stability: bool,
) -> Basis:
    """The choices that an expert would make first."""
    has_fluxes = flux_height is not None
    heights = _lowest_heights(sound_heights, surface, has_fluxes=has_fluxes)
    if not has_fluxes:
        windiest = _WINDIEST_WITHOUT_FLUXES
    elif has_stability:
        windiest = _WINDIEST_WITH_STABILITY
    else:
        windiest = _WINDIEST_WITH_USTAR_ONLY
    basis = Basis(
        heights=tuple(heights.tolist()),
        flux_height=flux_height,
        displacement=_displacement(heights, surface, has_fluxes=has_fluxes),
        d=D_OVER_H * (surface.height or 0),
        zeta_limit=options.neutral_limit,
        windiest=windiest,
        psi=options.psi,
    )
    return basis if options.given_d is None else basis.with_given_d(options.given_d)
