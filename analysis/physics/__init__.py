"""Constants, fluxes, stability, profile formulas and directions."""
