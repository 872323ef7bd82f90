"""What takes the place of a quantity that is neither measured nor typed."""

ZI = 1000.0
SIGMA_V_OVER_USTAR = 2.0
"""About its value in the neutral surface layer. Convection and meandering make it larger."""
D_OVER_CANOPY = 0.7

SAID = {
    "stability": "With no Obukhov length, the air is taken as neutral.",
    "zi": f"With no boundary-layer depth, zᵢ is taken as {ZI:,.0f} m.",
    "sigma_v": f"With no σv, it is taken as {SIGMA_V_OVER_USTAR:g} u∗. That sets only the width.",
}
