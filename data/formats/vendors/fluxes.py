"""EddyPro's full output, and the tables of AmeriFlux, FLUXNET, ICOS and EddyPro's other output."""

import re
from dataclasses import replace
from datetime import datetime

import numpy as np

from ...columns.names import NOT_USED, Guess
from ...columns.table import FileTable, QualityFlag
from ..delimited import Text, read_table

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
# These join after the fingerprint is taken, which holds the units of the two tables above.
_MORE_EDDYPRO = {"v_var": ("vv", "m²/s²"), "ts_var": ("TT", "")}
_MORE_AMERIFLUX = {
    "v_sigma": ("sigv", "m/s"),
    "t_sonic_sigma": ("sigT", ""),
    "air_density": ("rho", "kg/m³"),
    "ta_ep": ("T", "°C"),
    "pa_ep": ("p", "kPa"),
}
_QUALIFIED = re.compile(r"(?s)(.*?)(_pi)?(_f(?:_mds)?)?((?:_\d+){0,3}(?:_a)?)")
_FILLED = "it is gap-filled"


def _spelt(name: str) -> str:
    return name.lower().replace(" ", "_")


def _classes(table: FileTable, tests: list[int]) -> tuple[float, str]:
    """The worst class to keep, on whichever of EddyPro's three scales the tests' values show.

    On the longer scales, those are kept that fall within classes 0 and 1 of the shortest.
    """
    worst = max((np.nanmax(table.quietly(i), initial=0) for i in tests), default=0)
    if worst > 5:
        return 6, "fluxes of classes 1 to 6, of 9"
    return (3, "fluxes of classes 1 to 3, of 5") if worst > 2 else (1, "fluxes of class 0 and 1")


def eddypro(text: Text) -> FileTable:
    """Its (z − d)/L is not z/L, so L is read."""
    table = read_table(text, r'"?filename\W')
    for known in (_EDDYPRO, _EDDYPRO | _MORE_EDDYPRO):
        for position, name in enumerate(table.names):
            quantity, unit = known.get(_spelt(name), (None, ""))
            written = table.guesses[position].unit
            table.guesses[position] = Guess(quantity, None, written or unit, NOT_USED)
        table.seal()
    table.stated.stamp = "end"
    worst, table.flag_rule = _classes(table, table.find(r"qc_(Tau|H|LE|\w+_flux)"))
    table.flags = [
        QualityFlag(position, table.of_quantity(quantity, "L"), 0, worst)
        for name, quantity in (("qc_Tau", "ustar"), ("qc_H", "H"))
        for position in table.find(name)
    ]
    return table


def ameriflux(text: Text) -> FileTable:
    """A qualifier such as _1_2_1 is a position, not a height. Times are local standard time."""
    table = read_table(text, r'"?TIMESTAMP')
    if [name.upper() for name in table.names[:2]] != ["TIMESTAMP_START", "TIMESTAMP_END"]:
        table.seal()
    parts = [_QUALIFIED.fullmatch(_spelt(name)).groups("") for name in table.names]  # type: ignore[union-attr]
    measured = {base for base, _, filled, _ in parts if not filled}
    for position, (base, _, filled, _) in enumerate(parts):
        quantity, unit = _AMERIFLUX.get(base, (None, ""))
        if quantity and filled and base in measured:
            table.guesses[position] = Guess(reason=_FILLED)
        elif table.guesses[position].height is None and not base.startswith("timestamp"):
            table.guesses[position] = Guess(quantity, None, unit, NOT_USED)
    table.seal()
    for position, (base, _, filled, _) in enumerate(parts):
        quantity, unit = _MORE_AMERIFLUX.get(base, (None, ""))
        others = [i for i in table.of_quantity(str(quantity)) if parts[i][0] != base]
        # With one thermometer of the site's own, EddyPro's estimate is not needed.
        if quantity and not filled and len(others) != 1:
            quantity = "Trho" if quantity == "T" and others else quantity
            table.guesses[position] = Guess(quantity, None, unit)
    for position in table.find(r".*[_ ]F[_ ]MDS"):
        if table.guesses[position].quantity and table.find(re.escape(table.names[position][:-4])):
            table.guesses[position] = Guess(reason="the consolidated _F column gives the same")
    for position in table.find("BADM_INST_HEIGHT_SA"):
        if table.constant(position) is None and (table.sample(position) > 0).any():
            table.guesses[position] = replace(table.guesses[position], quantity="height")
    if any(found.quantity and part[2] for found, part in zip(table.guesses, parts, strict=True)):
        text.log.warn("Gap-filled columns are read where the file has no measured one.")
    _flag(table, parts)
    table.stated.interval = _interval(table)
    return table


def _flag(table: FileTable, parts: list[tuple[str, ...]]) -> None:
    worst, classes = _classes(table, table.find(r".*_SSITC_TEST.*"))
    # Over a day or more, a gap-filling flag is the share that was measured or well filled.
    daily = bool(re.fullmatch(r"\d{4,8}", table.text(0, 1)[0].as_py()))
    rules = []
    for position, (base, _, _, place) in enumerate(parts):
        flux = {"tau_ssitc_test": "ustar", "h_ssitc_test": "H", "h_data_flag": "H"}.get(base)
        filled = table.find(re.escape(table.names[position][:-3])) if base.endswith("_qc") else []
        if flux:
            targets = [i for i in table.of_quantity(flux, "L") if parts[i][3] == place]
            table.flags.append(QualityFlag(position, targets, 0, worst if "ssitc" in base else 0))
            rules.append(classes if "ssitc" in base else "heat fluxes whose data flag is 0")
        elif filled and parts[filled[0]][2] and table.guesses[filled[0]].quantity:
            table.flags.append(QualityFlag(position, filled, *((0.5, 1) if daily else (0, 0))))
            rules.append("values that are at least half measured" if daily else "measured values")
    table.flag_rule = ", and ".join(dict.fromkeys(rules))


def _interval(table: FileTable) -> float | None:
    try:
        start, end = (datetime.strptime(table.text(i, 1)[0].as_py(), "%Y%m%d%H%M") for i in (0, 1))
    except (ValueError, IndexError):
        return None
    return (end - start).total_seconds() if end > start else None
