"""What a column's name says: quantity, height and unit, in any letter case."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from .units import UNITS, in_metres, unit_named

UNKNOWN = "its name is not known"
NOT_A_MEAN = "it is a spread or an extreme, not a mean"
NOT_USED = "it is not a quantity that is used"


@dataclass(frozen=True)
class Guess:
    """`unit` is as the file spells it. With no `quantity`, `reason` says why."""

    quantity: str | None = None
    height: float | None = None
    unit: str = ""
    reason: str = UNKNOWN
    digits: str = ""
    """The height as it is written; or, where there is no `height`, a number that may be one."""
    words: frozenset[str] = frozenset()
    plain: bool = True
    """Whether every word of the name is known."""
    listed: bool = False
    """Whether the height is from a list of channels or an attribute, rather than from the name."""
    reversed: bool = False
    """A flux that counts downwards, or a direction that the wind blows to."""
    implied: str = ""
    """In place of `unit`: one that the name itself stands for, as SKNT does for knots."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SPREAD = _set("std stdev stddev sd sdv sdev dev deviation sig sigma dispersion disp rms stdv σ")
_EXTREME = _set(
    "max min maximum minimum gust gusts gst peak lull var variance median percentile high low mx "
    "mn skew skewness kurtosis range tmx tmn smm fluctuation prime highest lowest hi lo böe rafale"
)
_OTHER = _set(
    "ti turb turbu turbulence turbulent intensity vert vertical upward shear veer quality qc flag "
    "flags status count counts samples num avail availability err error uncertainty unc index cnr "
    "snr soil dew dewpoint potential virtual panel battery batt internal int logger cpu pod water "
    "sea surf skin wet chill latent ground vapor vapour saturation rotor generator sound fan shaft "
    "radial los ratio diff difference delta gradient bias offset slope correction valid packets "
    "wave current ship cross crosswind lateral tke run energy power storage strg test box case "
    "zone humidity rh rain precip precipitation radiation record"
)
_NEUTRAL = _set(
    "wind avg ave av average averaged mean horizontal horiz hor at of the in air ambient cup sonic "
    "lidar sodar mast tower met ch channel boom sensor scalar vector resultant wvt wvc smp agl "
    "above obs observed measured corrected merged selected and primary secondary top north south "
    "east west ne nw se sw nne ene ese sse ssw wsw wnw nnw from true component cov covariance "
    "atmospheric barometric station ext surface monin parameter stability length local utc gmt lst"
)
# A mapping's fingerprint holds which brackets were taken for units, so this set must not grow.
_NEVER_UNITS = _SPREAD | _EXTREME | _OTHER | _NEUTRAL
_OTHER |= _set(
    "volt volts voltage mv hz pulse pulses frequency nee gpp reco fc threshold thresh thr inverse "
    "geostrophic cloud canopy orvalho rocío rosée taupunkt"
)
_EXTREME |= _set("maxima máxima minima mínima rajada racha raffica")
_NEUTRAL |= _set("arith arithmetic vec rslt inst instantaneous sample wnd compass")
_SIGNS = _set("positive up upward upwards down downward downwards")
_BOOMS = _set("a b c n s e w")
_WORDS = {
    "sigwd": "sigwd",
    "sigw": "sigw",
    "sigv": "sigv",
    "sigT": "sigt",
    "ustar": "ustar ust friction",
    "wd": "wd wdir dir direction vane drct winddir richtung windrichtung dirección wdr",
    "ws": "ws wspd wsp spd speed wspeed velocity vel anem anemometer ff sknt geschwindigkeit "
    "windgeschwindigkeit vitesse velocidad velocità",
    "T": "temp temperature tair ta airt airtc airtf tdry temperatur température temperatura",
    "L": "obukhov obukov mol",
    "p": "pressure pres press baro bp patm pair",
    "rho": "rho density ρ",
    "zi": "zi pblh blh pbl mlh",
}
_QUANTITY_OF = {word: quantity for quantity, words in _WORDS.items() for word in words.split()}
_NEVER_UNITS |= _BOOMS | _QUANTITY_OF.keys()
_QUANTITY_OF |= {
    **dict.fromkeys(_set("sped windsnelheid vindhastighet velocidade horz umag magu"), "ws"),
    **dict.fromkeys(_set("windrichting vindriktning direccion direzione direção"), "wd"),
    **dict.fromkeys(_set("atmp tmpc tmpf temperatuur lufttemperatur"), "T"),
}
_UNIT_OF = {"sknt": "knots", "tmpf": "°F", "tmpc": "°C"}
_SYMBOLS = {
    "u": "u|ux|vx|eastward|zonal|ubar|ū|uwnd|ugrd|ucomp|uas?|streamwise",
    "v": "v|uy|vy|northward|meridional|vwnd|vgrd|vcomp|vas",
    "T": "t|tc|ts|drybulb",
    "H": "h|qh|hs|shf|hfx|(?:sensible)?heatflux|sensibleheat",
    "L": "l|mo|lmo",
    "invL": "rmol|inv(?:erse)?(?:l|mol|(?:monin)?obukh?ov)",
    "zL": "zl|zol|zeta|ζ|zdl",
    "uw": "uw|wu|uxuz|uzux",
    "vw": "vw|wv|uyuz|uzuy",
    "ww": "ww",
    "wt": "wt[scv]?|wtheta|wθ|tsuz|uzts|kinematicheatflux",
    "p": "p|pa",
    "zi": "(?:boundary|mixing|mixed)(?:layer)?(?:height|depth)",
    "height": "z|heights?|hgt|ht|alt|altitude|level|elevation|höhe|hoehe|hauteur|altura|"
    "(?:measurement|gate)height|heightground(?:level)?|hght|gph|zcoord(?:inate)?|"
    "(?:geopo(?:t|tential)?|geometric|gps)(?:height|alt|altitude)|"
    "(?:height|alt|altitude|z)(?:a?msl|asl|gpm)",
}
_TIME = re.compile(
    r"(?:(?:date|time|stamp|datum|zeit|uhrzeit|fecha|hora|heure|data|ora|dt|tmstamp|zeitstempel|"
    r"start|end|begin|beginning|interval|period|valid|unix|epoch|iso|mst|cet|est|cst|pst|"
    r"[ymdhs])+)"
)
_TIME_WORD = re.compile("date|time|datum|zeit|fecha|hora|heure|tmstamp|epoch|^dt$|^data$|^ora$")
TIME_PARTS = {
    "year": "year|yr|yyyy|yy|jahr",
    "month": "month|mon|mo|monat",
    "day": "day|dd|dy|tag",
    "doy": "doy|jday|julianday|dayofyear",
    "hour": "hour|hr|hh|stunde|hhmm",
    "minute": "minute|min|mn",
    "second": "second|sec|ss",
}
_MODIFIERS = _SPREAD | _EXTREME | _OTHER | _NEUTRAL
_CLUNG_TO = {word for word in _MODIFIERS if len(word) > 2} | {"sd", "av", "mx", "mn"}
_VOCABULARY = _MODIFIERS | _QUANTITY_OF.keys()
_HEIGHT = re.compile(
    r"(?<![\d.])(\d{1,5}(?:[.,p]\d+)?|(?<![a-z\d])\d_\d)[ _-]?"
    r"(mm(?![a-z/])|cm(?!/)|ft(?!/)|feet|met(?:er|re)s?|"
    r"m(?!in|ax|ean|ed|ph|ps|b|[ _]?/|[ _.]?s\^?-1|\^?-?[23]\b))"
)
_BLOWN_TO = re.compile(r"wind to dir|(direction|dir|blowing) to(wards?)?$")
_NOT_AIR = re.compile("theta|fuel|leaf|globe")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_INLINE_UNIT = re.compile(
    r"(?<![a-z])(k?m ?/ ?(?:s|sec|h|hr)|m[ _.]?s-1|m_s$|ms(?=_|$)|mps|mph|km_?h|km?ph|"
    r"fp[sm]|bft|beaufort|knots?|kts?|kn|ft/s|cm/s|"
    r"(?:°|deg_?) ?[cfk]|celsius|kelvin|fahrenheit|°|deg(?:rees?)?|rad|[hk]pa|mbar|mb|inhg|mmhg|"
    r"w/m2|w_?m-?2|(?<=[ _,/])(?:[kf]|mm|cm|km|ft|feet|m)$)(?![a-z])"
)


@lru_cache(maxsize=4096)
def _split(run: str) -> tuple[str, ...] | None:
    """A run of letters such as "windspeedmax" as known words."""
    if not run or run in _VOCABULARY:
        return (run,) if run else ()
    for size in range(min(len(run) - 2, 20), 1, -1):
        if run[:size] in _VOCABULARY and (rest := _split(run[size:])):
            return (run[:size], *rest)
    return None


def _words(text: str) -> list[str]:
    words: list[str] = []
    for run in re.findall(r"[^\W\d_]+", text.replace("σ", " σ ")):
        parts = _split(run)
        if parts and len(parts[0]) < 3 and {"ta", "ff", "bp", "zi"} & set(parts[1:]):
            # Such short pieces turn up by chance, as in "seta".
            parts = None
        whole = (_TIME_WORD.pattern, *_SYMBOLS.values())
        if parts is None and not any(re.fullmatch(word, run) for word in whole):
            # One letter may cling to other words, as in "Umax" and the north boom's "NStd".
            after, before = _split(run[1:]), _split(run[:-1])
            if after and after[0] in _CLUNG_TO:
                parts = (run[0], *after)
            elif before and before[-1] in _CLUNG_TO:
                parts = (*before, run[-1])
        words += parts or [run]
    return words


def _unit_in(text: str) -> tuple[str, str]:
    """The unit in a name, and the name without it."""
    for match in reversed(list(_BRACKETS.finditer(text))):
        inner = match[1].strip()
        known = set(_words(inner)) <= _NEVER_UNITS
        if unit_named(inner) or not (known or "@" in inner):
            return inner, f"{text[: match.start()]} {text[match.end() :]}"
    text = re.sub(r"(?<=speed)(?=mph|km?p?h|knots|kts|mps)", " ", text)
    if inline := _INLINE_UNIT.search(text):
        return inline[1], f"{text[: inline.start()]} {text[inline.end() :]}"
    return "", text


def time_part(name: str) -> str | None:
    """Which of TIME_PARTS a column is."""
    letters = re.sub(r"\(.*\)|\[.*\]|[\W_]|utc", "", name.lower())
    return next((part for part, names in TIME_PARTS.items() if re.fullmatch(names, letters)), None)


def _is_time(text: str) -> bool:
    words = _words(_BRACKETS.sub(" ", text))
    letters = "".join(word for word in words if word not in _NEUTRAL)
    return bool(_TIME.fullmatch(letters) and _TIME_WORD.search(letters)) or words == ["utc"]


def _turbulence(core: list[str], present: set[str]) -> str | None:
    """σv, σT and the variances. The spread of a slow thermometer is not the turbulent σT."""
    variance = present & {"var", "variance"}
    rest = set(core) - _SPREAD - variance - {"speed", "velocity"}
    if not (variance or present & _SPREAD):
        return None
    if rest == {"w"} and variance:
        return "ww"
    if rest in ({"v"}, {"uy"}, {"lateral"}, {"crosswind"}):
        return "vv" if variance else "sigv"
    is_fast = present & {"sonic", "ts", "sig", "sigma", "σ"}
    if is_fast and rest in ({"t"}, {"ts"}, {"temp"}, {"temperature"}):
        return "TT" if variance else "sigT"
    return None


def _quantity(words: list[str]) -> tuple[str | None, str, bool]:
    """The quantity, or why there is none; and whether every word was known."""
    present = set(words)
    core = [word for word in words if word not in _NEUTRAL]
    named = [q for q in _WORDS if any(_QUANTITY_OF.get(word) == q for word in core)]
    rest = [word for word in core if word not in _SPREAD]
    symbol = "".join(core)
    if present & _SPREAD and not present & (_OTHER - {"vertical"} | _EXTREME):
        if set(rest) - {"speed", "velocity"} in ({"w"}, {"uz"}, {"vertical"}) and (
            not named or "vertical" in rest
        ):
            return "sigw", "", True
        if named == ["wd"]:
            return "sigwd", "", True
    if turbulent := _turbulence(core, present):
        return turbulent, "", True
    if present & (_SPREAD | _EXTREME):
        return None, NOT_A_MEAN, True
    for quantity, pattern in _SYMBOLS.items():
        if re.fullmatch(pattern, symbol):
            return quantity, "", True
    if present & _OTHER:
        return None, NOT_USED, True
    others = {word for word in core if word not in _QUANTITY_OF}
    is_velocity = named == ["ws"] or (not named and bool(present & {"wind", "component"}))
    if is_velocity and others in ({"x"}, {"y"}):
        return "u" if "x" in others else "v", "", True
    if is_velocity and "component" in present and not others and present & {"east", "north"}:
        return "u" if "east" in present else "v", "", True
    if named == ["ws"]:
        # "W" is the west boom after a speed, and the vertical component before one.
        if core[0] in ("w", "z", "x", "y") or "z" in others:
            return None, NOT_USED, True
        for component in ("u", "v"):
            if any(re.fullmatch(_SYMBOLS[component], word) for word in others):
                return component, "", True
    if named:
        return named[0], "", others <= _BOOMS
    if core[:1] == ["u"] and all(len(w) > 2 or w in _BOOMS - {"w"} for w in core[1:]):
        return "u", "", set(core[1:]) <= _BOOMS
    return None, UNKNOWN, not core


@lru_cache(maxsize=4096)
def guess(name: str, unit: str = "", note: str = "") -> Guess:
    """`unit` and `note` are the column's cells in the rows under its name, such as "Max"."""
    text = unicodedata.normalize("NFKC", name[:200].replace("º", "°")).lower().strip()
    if _is_time(text):
        return Guess("time", reason="")
    # "10 min" is a period, except where it may be the minimum at a height of 10.
    period = r"(?<![\d.])\d+[ _-]?min(?:ute)?s?(?![a-z])"
    text = re.sub(period if _HEIGHT.search(text) else f"^{period}", " ", text).replace("(z)", " ")
    text = re.sub(r"(?<![a-z])u[ _]?(?:[*∗⋆]|star|tau|τ)", " ustar ", text)
    text = re.sub(r"(?<![\d.])1 ?/ ?(?=(?:l|lmo|mol)(?![a-z])|obuk)", " inverse ", text)
    # ParaView numbers a vector's components.
    text = re.sub(r"^(?:u|umean|velocity):([012])$", lambda m: "u" + "xyz"[int(m[1])], text)
    heights = list(_HEIGHT.finditer(text)) or list(_HEIGHT.finditer(note.lower()))
    written, text = _unit_in(_HEIGHT.sub("@", text))
    implied = ""
    if unit_named(written) is None and ":" in written:
        # That was a serial number, as in "Speed, m/s (S/N: 123)".
        implied, text = _unit_in(text)
    text = text.rstrip("/ ")
    words = _words(text)
    quantity, reason, plain = _quantity(words)
    signed = [word for word in words if word not in _SIGNS]
    if quantity is None and (flux := _quantity(signed))[0] in ("H", "wt"):
        quantity, reason, plain = flux
    noted = set(_words(note.lower()))
    if noted & _SPREAD and not noted & _EXTREME:
        quantity, reason, plain = _quantity([*words, "std"])
    elif noted & (_EXTREME | {"tot"}):
        quantity, reason = None, NOT_A_MEAN
    if quantity in ("u", "v", "ws", "ustar", "height") and re.search(r"[/+²^]|\bp\d\d\b", text):
        quantity, reason = None, NOT_USED
    if quantity in ("u", "v", "ws") and re.search(r"['′]|(?<![a-z])[pq]\d\d|\d ?%", text):
        quantity, reason = None, NOT_A_MEAN
    if (quantity == "ws" and written == "rad") or (quantity == "T" and _NOT_AIR.search(text)):
        quantity, reason = None, NOT_USED
    unit = unit if unit_named(unit) != "" else written
    if not unit and "airtf" in words:
        unit = "°F"
    own = next((_UNIT_OF[word] for word in words if word in _UNIT_OF and not unit), "")
    own = own or (implied or "-" if ":" in unit else "")
    said = {*words, *noted, *(_words(written) if quantity in ("H", "wt", "height") else ())}
    if re.search(r"(?<![^\W_])[1-5] ?s(?:ec)?(?![^\W_]|-1)", name):
        said.add("inst")
    if quantity == "height" and re.search(r"[ma]sl\b|gpm|gph|geopo|geometric", text):
        said.add("msl")
    down = quantity in ("H", "wt") and bool(said & {"down", "downward", "downwards"})
    turned = down or (quantity == "wd" and bool(_BLOWN_TO.search(" ".join(words))))
    found = Guess(quantity, None, unit, reason, "", frozenset(said), plain, False, turned, own)
    return _with_height(_by_unit(found, bool(heights)), heights, text)


def _by_unit(found: Guess, has_height: bool) -> Guess:
    """Where the unit tells more than the name."""
    key = unit_named(found.unit)
    base = UNITS[key].base if key else ""
    if found.quantity == "H" and base in ("K m/s", "m"):
        return replace(found, quantity="wt" if base == "K m/s" else "height")
    if found.quantity == "vw" and "wv" in found.words and base in ("°", "m/s"):
        # A wind vane, or a wind velocity.
        return replace(found, quantity="wd" if base == "°" else "ws")
    if found.reason == UNKNOWN and base == "°" and "wind" in found.words and found.plain:
        return replace(found, quantity="wd", reason="")
    if (
        found.reason == UNKNOWN
        and found.plain
        and (has_height or "wind" in found.words)
        and base == "m/s"
    ):
        return replace(found, quantity="ws", reason="")
    return found


def _with_height(found: Guess, heights: list[re.Match[str]], text: str) -> Guess:
    if len({match[1] for match in heights}) > 1:
        return replace(found, quantity=None, reason="it names several heights")
    if heights:
        digits, unit = heights[0].groups()
        height = in_metres(float(re.sub("[,p_]", ".", digits)), unit_named(unit) or "m")
        if found.quantity == "height":
            return replace(found, quantity=None, reason=NOT_USED)
        return replace(found, height=height, digits=digits)
    numbers = re.findall(r"\d{1,4}(?:\.\d+)?", text)
    lone = len(numbers) == 1 and not found.words & {"ch", "channel", "sensor"}
    return replace(found, digits=numbers[0]) if lone else found
