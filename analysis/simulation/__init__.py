"""Simulated measurements whose truth is known, for the calibration, a lesson and the examples.

There are two kinds of campaign. Both obey the laws in `atmosphere`.

- `campaign` is an ideal one, for trying a method: `weather` draws the true fluxes of each half
  hour, and `sensors` adds noise.
- `station` is one as a logger records it, for trying the trust. `seasons` draws the weather,
  `ground` is a field, a crop or the sea, `air` is the true wind over it, `station` measures that,
  and `failures` breaks the sensors.

Nothing here takes a formula or a constant from the analysis, and the analysis takes none from here.
Otherwise a mistake would be made on both sides, and cancel in the calibration.
"""
