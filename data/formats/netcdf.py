"""netCDF 3 and 4: variables along time, or along time and height."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from ...analysis.arrays import Array, Times
from ...analysis.dataset import Stamp
from ...analysis.errors import InputError
from ...analysis.text import exact, quoted
from ..columns.names import NOT_A_MEAN, NOT_USED, UNKNOWN, Guess, guess
from ..columns.units import in_metres, unit_named, units_of
from ..import_log import some
from ..limits import Limits
from .containers import DRAFT_ROWS, damaged
from .table import Flag, Table

_HDF5 = b"\x89HDF"
SIGNS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", _HDF5)
_STANDARD_NAMES = {
    "wind_speed": "ws",
    "wind_from_direction": "wd",
    "eastward_wind": "u",
    "northward_wind": "v",
    "air_temperature": "T",
    "air_pressure": "p",
    "surface_air_pressure": "p",
    "air_density": "rho",
    "surface_upward_sensible_heat_flux": "H",
    "atmosphere_boundary_layer_thickness": "zi",
    "atmosphere_obukhov_length": "L",
    "magnitude_of_surface_friction_velocity_in_air": "ustar",
}
_SECONDS = {
    "d": 86400,
    "h": 3600,
    "min": 60,
    "s": 1,
    "mil": 1e-3,
    "ms": 1e-3,
    "mic": 1e-6,
    "n": 1e-9,
}


def read(raw: bytes, limits: Limits, whole: bool) -> Table:
    import xarray as xr

    if raw.startswith(b"CDF\x05"):
        raise InputError("it is netCDF’s CDF-5 variant. Convert it first: nccopy -k nc4 IN OUT.")
    with damaged("netCDF"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        options: dict[str, Any] = {"engine": "scipy"}
        if raw.startswith(_HDF5):
            _check_hdf5(raw, limits)
            options = {"engine": "h5netcdf", "phony_dims": "sort"}
        with xr.open_dataset(
            io.BytesIO(raw),
            decode_times=False,
            decode_timedelta=False,
            decode_coords=False,
            **options,
        ) as file:
            return _table(dict(file.variables), file.attrs, limits, whole)


def _check_hdf5(raw: bytes, limits: Limits) -> None:
    """HDF5 can point into other files, by links, virtual datasets and external storage."""
    import h5py

    with h5py.File(io.BytesIO(raw)) as file:
        links: dict[str, Any] = {}
        file.visititems_links(links.__setitem__)
        outside = any(
            not isinstance(link, h5py.HardLink | h5py.SoftLink) for link in links.values()
        )
        hard = (
            [] if outside else [file[n] for n, link in links.items() if type(link) is h5py.HardLink]
        )
        arrays = [item for item in hard if isinstance(item, h5py.Dataset)]
        if outside or any(array.is_virtual or array.external for array in arrays):
            raise InputError("it refers to other files, which are never opened.")
        limits.check_unpacked(
            sum((array.size or 0) * max(array.dtype.itemsize, 4) for array in arrays)
        )


def _text(variable: Any, attribute: str) -> str:
    return str(variable.attrs.get(attribute, "")).strip()


def _table(variables: dict[Any, Any], attributes: Any, limits: Limits, whole: bool) -> Table:
    timed = [n for n, v in variables.items() if v.ndim == 1 and " since " in _text(v, "units")]
    if not timed:
        raise InputError("it has no time variable, with units such as “seconds since 2020-01-01”.")
    name = min(timed, key=lambda n: (variables[n].dims != (n,), n != "time"))
    clock = variables[name]
    along = clock.dims[0]
    limits.check_records(clock.size)
    if not clock.size:
        raise InputError("it has no records.")
    part = {along: slice(None if whole else DRAFT_ROWS)}
    time = _times(clock.isel(part))
    table = Table(
        [name],
        [pa.array(time, pa.timestamp("ms", "UTC"))],
        [Guess("time")],
        format="netcdf",
        whole=time.size == clock.size,
    )
    skipped, axes = [], _height_axes(variables)
    for key, variable in variables.items():
        if key in timed or along not in variable.dims or variable.dtype.kind not in "fiu":
            continue
        levels = max((variable.sizes[dim] for dim in variable.dims if dim in axes), default=0)
        if levels > limits.heights and not _guess(key, variable).quantity:
            continue
        limits.check_heights(levels)
        columns = list(_columns(key, variable.isel(part), along, axes, variables))
        skipped += [key] if not columns and _guess(key, variable).quantity else []
        for title, found, values in columns:
            table.names.append(title)
            table.guesses.append(found)
            table.columns.append(pa.array(values))
    if skipped:
        table.log.warn(f"Not read, as they vary along more than time and height: {some(skipped)}.")
    if any(re.search("altitude|sea level", _about(v)) for v in axes.values()):
        table.log.warn("The heights may be above the sea. If so, give the ground’s as an offset.")
    table.flags = [
        Flag(table.names.index(f"qc_{title}"), [position], 0, 0)
        for position, title in enumerate(table.names)
        if table.guesses[position].quantity and f"qc_{title}" in table.names
    ]
    table.flag_rule = "values whose qc_ variable is 0"
    table.stated.stamp, table.stated.interval = _bounds(name, variables)
    table.stated.latitude = _latitude(variables, attributes)
    table.stated.credit = str(attributes.get("institution", ""))[:2000]
    return table


def _about(variable: Any) -> str:
    return " ".join(
        _text(variable, key) for key in ("standard_name", "long_name", "comment")
    ).lower()


def _times(clock: Any) -> Times:
    from xarray import Variable
    from xarray.coders import CFDatetimeCoder

    units = _text(clock, "units")
    calendar = _text(clock, "calendar").lower() or "standard"
    size = next((s for unit, s in _SECONDS.items() if units.lower().startswith(unit)), None)
    if size is None or calendar not in ("standard", "gregorian", "proleptic_gregorian"):
        raise InputError(f"its times, in {quoted(units)} ({quoted(calendar)}), are not read.")
    since = {"units": f"seconds since {units.partition(' since ')[2]}"}
    try:
        origin = CFDatetimeCoder(use_cftime=False, time_unit="ms").decode(Variable("t", [0], since))
        start = origin.values.astype("datetime64[ms]")[0]
    except ValueError:
        raise InputError(
            f"cannot read the date in the time’s units, {quoted(units, 60)}."
        ) from None
    values = clock.values
    seconds = values.astype(float) * size
    if values.dtype == np.float32 and np.isfinite(values).any():
        # Single precision misses round times, by more the further they are from the origin.
        error = float(np.spacing(np.nanmax(np.abs(values)))) * size
        step = 0.001 if error < 0.001 else 1 if error < 1 else 60
        seconds = (seconds / step).round() * step
    known = np.abs(seconds) < 1e11
    time = start + (1000 * np.where(known, seconds, 0)).round().astype("timedelta64[ms]")
    likely = known & (time > np.datetime64("1800")) & (time < np.datetime64("2200"))
    return np.where(likely, time, np.datetime64("NaT", "ms"))


def _guess(name: str, variable: Any) -> Guess:
    """The standard name counts most, but files put it on extremes and spreads too."""
    unit, standard = _text(variable, "units"), _text(variable, "standard_name")
    own = guess(name, unit)
    # NCAR's u_1_5m has the short name u.1.5m.
    if level := re.search(r"\.(\d+(?:\.\d+)?)m\b", _text(variable, "short_name")):
        own = replace(own, height=float(level[1]), digits="")
    told = guess(_text(variable, "long_name").replace("(", " ").replace(")", " "), unit)
    method = re.search(r"time: *(max|min|standard_dev|var)", _text(variable, "cell_methods"))
    height = told.height if own.height is None else own.height
    found = told if told.quantity or (told.reason != UNKNOWN and not own.quantity) else own
    found = own if own.quantity in ("u", "v") and found.quantity == "ws" else found
    if found.quantity not in ("sigw", "sigwd", "ww"):
        if method or NOT_A_MEAN in (own.reason, told.reason):
            return Guess(None, height, unit, NOT_A_MEAN)
        if standard in _STANDARD_NAMES:
            found = Guess(_STANDARD_NAMES[standard])
        elif standard == "wind_to_direction" or (
            NOT_USED in (own.reason, told.reason) and not own.quantity
        ):
            found = Guess(reason=NOT_USED)
    if found.quantity in ("time", "height"):
        found = Guess(reason=NOT_USED)
    digits = own.digits if height == own.height else ""
    return replace(found, height=height, unit=unit, digits=digits)


def _is_height(name: str, variable: Any) -> bool:
    named = guess(name).quantity == "height" or name.lower() in ("range", "lev", "zm", "zt")
    told = re.search("height|altitude", _about(variable)) or _text(variable, "axis") == "Z"
    unit = unit_named(_text(variable, "units"))
    return (
        bool(named or told) and variable.dtype.kind in "fiu" and unit in ("", *units_of("height"))
    )


def _height_axes(variables: dict[Any, Any]) -> dict[str, Any]:
    """The heights along each dimension; its own coordinate, if that is one."""
    ordered = sorted(variables.items(), key=lambda item: item[1].dims == (item[0],))
    timed = {v.dims[0] for v in variables.values() if v.ndim and " since " in _text(v, "units")}
    return {
        variable.dims[0]: variable
        for name, variable in ordered
        if variable.ndim == 1 and variable.dims[0] not in timed and _is_height(name, variable)
        if variable.dims[0] != "station"
    }


def _metres(variable: Any) -> list[float]:
    unit = unit_named(_text(variable, "units")) or "m"
    # By way of text, so that a single-precision 10.1 stays 10.1.
    return [in_metres(float(str(value)), unit) for value in variable.values.ravel()]


def _columns(
    name: str, variable: Any, along: str, axes: dict[str, Any], variables: dict[Any, Any]
) -> Iterator[tuple[str, Guess, Array]]:
    others = [dim for dim in variable.dims if dim != along]
    variable = variable.isel({d: 0 for d in others if d not in axes and variable.sizes[d] == 1})
    others = [dim for dim in variable.dims if dim != along]
    found = _guess(name, variable)
    if not others:
        for key in _text(variable, "coordinates").split():
            level = variables.get(key)
            if level is not None and not level.ndim and _is_height(key, level):
                is_site = re.search("alt|sea level", f"{key} {_about(level)}")
                found = found if is_site else replace(found, height=_metres(level)[0], digits="")
        yield name, found, variable.values
    elif len(others) == 1 and others[0] in axes:
        rows = variable.transpose(others[0], along).values
        for height, values in zip(_metres(axes[others[0]]), rows, strict=True):
            if np.isfinite(height):
                yield f"{name} {exact(height)}m", replace(found, height=height, digits=""), values


def _bounds(name: str, variables: dict[Any, Any]) -> tuple[Stamp | None, float | None]:
    """What a stamp marks, and the interval in seconds."""
    clock = variables[name]
    bounds = variables.get(_text(clock, "bounds"))
    if bounds is None or bounds.shape != (clock.size, 2):
        said = re.search(
            r"\b(start|begin|mid|cent|end)",
            f"{_about(clock)} {_text(clock, 'comments')}".replace("midnight", ""),
        )
        marks: dict[str, Stamp] = {"start": "start", "begin": "start", "end": "end"}
        return marks.get(said[1], "middle") if said else None, None
    edges = clock[:1].values[0], *bounds[0].values
    stamp, start, end = _times(type(clock)("t", np.array(edges), clock.attrs))
    if not end > start:
        return None, None
    share = (stamp - start) / (end - start)
    seconds = float((end - start) / np.timedelta64(1, "s"))
    return "start" if share < 0.25 else "end" if share > 0.75 else "middle", seconds


def _latitude(variables: dict[Any, Any], attributes: Any) -> float | None:
    given = [v.values for n, v in variables.items() if n.lower() in ("lat", "latitude") and v.size]
    given += [value for key, value in attributes.items() if key.lower() in ("lat", "latitude")]
    for value in given:
        text = str(np.ravel(value)[0])
        if re.fullmatch(r"-?\d\d?(\.\d+)?", text) and abs(float(text)) <= 90:
            return float(text)
    return None
