"""The fingerprint that release efa4a9c gave a netCDF file, so that its saved mappings are found.

That release made a column for every level of any vertical axis, a depth or a level's number
included. These rules describe stored keys, and must not change with the reader's.
"""

import re

import numpy as np

from ....analysis.text import exact
from ...columns.names import guess
from ...columns.table import fingerprint_of
from ...columns.units import in_metres, unit_named, units_of
from .variables import Variable, said

_MOST_LEVELS = 200


def first_fingerprint(variables: dict[str, Variable]) -> str | None:
    """From the variables of the file's root group. None if that release found no time in them."""
    timed = {name: v for name, v in variables.items() if v.ndim and " since " in said(v, "units")}
    clocks = [name for name, variable in timed.items() if variable.ndim == 1]
    if not clocks:
        return None
    clock = min(clocks, key=lambda name: (variables[name].dims != (name,), name != "time"))
    along = variables[clock].dims[0]
    axes = _vertical_axes(variables, {"station", *(v.dims[0] for v in timed.values())})
    header = [(clock, "")]
    for name, variable in variables.items():
        if name in clocks or along not in variable.dims or variable.dtype.kind not in "fiu":
            continue
        unit = said(variable, "units")
        others = [
            dim
            for dim, size in variable.sizes.items()
            if dim != along and (dim in axes or size != 1)
        ]
        if not others:
            header.append((name, unit))
        elif len(others) == 1 and others[0] in axes and axes[others[0]].size <= _MOST_LEVELS:
            header += [(f"{name} {exact(z)}m", unit) for z in _metres(axes[others[0]])]
    return fingerprint_of(header)


def _vertical_axes(variables: dict[str, Variable], excluded: set[str]) -> dict[str, Variable]:
    """By dimension. A dimension's own coordinate goes before other variables along it."""
    axes = {}
    for name in sorted(variables, key=lambda name: variables[name].dims == (name,)):
        variable = variables[name]
        if variable.ndim != 1 or variable.dims[0] in excluded or variable.dtype.kind not in "fiu":
            continue
        text = " ".join(said(variable, key) for key in ("standard_name", "long_name", "comment"))
        is_named = guess(name).quantity == "height" or name.lower() in ("range", "lev", "zm", "zt")
        is_described = re.search("(?i)height|altitude", text) or said(variable, "axis") == "Z"
        is_length = unit_named(said(variable, "units")) in ("", *units_of("height"))
        if is_length and (is_named or is_described):
            axes[variable.dims[0]] = variable
    return axes


def _metres(axis: Variable) -> list[float]:
    unit = unit_named(said(axis, "units")) or "m"
    return [in_metres(float(str(value)), unit) for value in axis.values if np.isfinite(value)]
