"""EddyPro's full output and AmeriFlux BASE. Neither states a height."""

import re
from datetime import datetime

from ..columns.names import NOT_USED, Guess
from .delimited import Text, read_table
from .table import Flag, Table

_EDDYPRO = {
    "date": ("time", ""),
    "time": ("time", ""),
    "wind_speed": ("ws", "m/s"),
    "wind_dir": ("wd", "°"),
    "u*": ("ustar", "m/s"),
    "ustar": ("ustar", "m/s"),
    "h": ("H", "W/m²"),
    "l": ("L", "m"),
    "w_var": ("ww", "m²/s²"),
    "air_temperature": ("T", "K"),
    "air_pressure": ("p", "Pa"),
    "air_density": ("rho", "kg/m³"),
}
_AMERIFLUX = {
    "ws": ("ws", "m/s"),
    "wd": ("wd", "°"),
    "ustar": ("ustar", "m/s"),
    "h": ("H", "W/m²"),
    "mo_length": ("L", "m"),
    "w_sigma": ("sigw", "m/s"),
    "wd_sigma": ("sigwd", "°"),
    "ta": ("T", "°C"),
    "pa": ("p", "kPa"),
    "pblh": ("zi", "m"),
}
_QUALIFIED = re.compile(r"(?s)(.*?)(_pi)?(_f(?:_mds)?)?((?:_\d+){0,3}(?:_a)?)")
_RULE = "fluxes of class 0 and 1"


def _of(table: Table, *quantities: str) -> list[int]:
    return [i for i, found in enumerate(table.guesses) if found.quantity in quantities]


def eddypro(text: Text) -> Table:
    """Its (z − d)/L is not z/L, so L is read."""
    table = read_table(text, r'"?filename\W')
    for position, name in enumerate(table.names):
        quantity, unit = _EDDYPRO.get(name.lower(), (None, ""))
        table.guesses[position] = Guess(
            quantity, None, table.guesses[position].unit or unit, NOT_USED
        )
    table.stated.stamp = "end"
    table.flags = [
        Flag(position, _of(table, quantity, "L"), 0, 1)
        for name, quantity in (("qc_Tau", "ustar"), ("qc_H", "H"))
        for position in table.find(name)
    ]
    table.flag_rule = _RULE
    if any((table.sample(flag.position) > 2).any() for flag in table.flags):
        table.flags = [flag._replace(high=6) for flag in table.flags]
        table.flag_rule = "fluxes of classes 1 to 6, of 9"
    return table


def ameriflux(text: Text) -> Table:
    """A qualifier such as _1_2_1 is a position, not a height. Times are local standard time."""
    table = read_table(text, r'"?TIMESTAMP_START')
    parts = [_QUALIFIED.fullmatch(name.lower()).groups("") for name in table.names]  # type: ignore[union-attr]
    measured = {base for base, _, filled, _ in parts if not filled}
    for position, (base, _, filled, _) in enumerate(parts):
        quantity, unit = _AMERIFLUX.get(base, (None, ""))
        if quantity and filled and base in measured:
            table.guesses[position] = Guess(reason="it is gap-filled")
        elif table.guesses[position].height is None and not base.startswith("timestamp"):
            table.guesses[position] = Guess(quantity, None, unit, NOT_USED)
            if quantity and filled:
                text.log.warn("Gap-filled columns are read where the file has no measured one.")
    for position, (base, _, _, place) in enumerate(parts):
        if flux := {"tau_ssitc_test": "ustar", "h_ssitc_test": "H"}.get(base):
            targets = [i for i in _of(table, flux, "L") if parts[i][3] == place]
            table.flags.append(Flag(position, targets, 0, 1))
    table.flag_rule = _RULE
    table.stated.interval = _interval(table)
    return table


def _interval(table: Table) -> float | None:
    try:
        start, end = (datetime.strptime(table.text(i, 1)[0].as_py(), "%Y%m%d%H%M") for i in (0, 1))
    except (ValueError, IndexError):
        return None
    return (end - start).total_seconds() if end > start else None
