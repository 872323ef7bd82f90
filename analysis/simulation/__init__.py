"""Simulated measurements whose truth is known, for the calibration, a lesson and the examples.

A campaign is made in three steps: `weather` draws the true fluxes, `atmosphere` gives the true wind
that belongs to them, and `sensors` adds noise and faults.

Nothing here takes a formula or a constant from the analysis, and the analysis takes none from here.
Otherwise a mistake would be made on both sides, and cancel in the calibration.
"""
