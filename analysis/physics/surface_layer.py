"""Rules of thumb for the layer in which the log law holds: where it begins, and where it ends."""

D_OVER_H = 0.7
"""The displacement height d over the canopy's height H [@grimmond1999]."""
Z0_OVER_H = 0.1
"""The roughness length z0 over the canopy's height H [@grimmond1999]."""
CLEAR_OVER_H = 1.2
"""A sensor at this multiple of the canopy's height is clear of its top."""

USUAL_ZI = 1000.0
"""The depth in metres of a boundary layer by day or in strong wind, where none is measured."""
SHARE_OF_ZI = 0.1
"""The surface layer is the lowest tenth of the boundary layer."""


def surface_layer_depth(zi: float = USUAL_ZI) -> float:
    """How far above d the surface layer reaches, in metres, under a boundary layer of depth zi."""
    return SHARE_OF_ZI * zi
