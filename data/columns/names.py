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
_SYMBOLS = {
    "u": "u|ux|eastward|zonal|ubar|ū",
    "v": "v|uy|northward|meridional",
    "T": "t|tc|ts",
    "H": "h|qh|hs|shf|(?:sensible)?heatflux|sensibleheat",
    "L": "l|mo|lmo",
    "zL": "zl|zol|zeta|ζ|zdl",
    "uw": "uw|wu|uxuz|uzux",
    "vw": "vw|wv|uyuz|uzuy",
    "ww": "ww",
    "wt": "wt[scv]?|wtheta|wθ|tsuz|uzts|kinematicheatflux",
    "p": "p|pa",
    "zi": "(?:boundary|mixing|mixed)(?:layer)?(?:height|depth)",
    "height": "z|heights?|hgt|ht|alt|altitude|level|elevation|höhe|hoehe|hauteur|altura|"
    "(?:measurement|gate)height|heightground(?:level)?",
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
_VOCABULARY = _MODIFIERS | _QUANTITY_OF.keys()
_HEIGHT = re.compile(
    r"(?<![\d.])(\d{1,5}(?:[.,p]\d+)?|(?<![a-z\d])\d_\d)[ _]?"
    r"(mm(?![a-z/])|cm(?!/)|ft(?!/)|feet|met(?:er|re)s?|"
    r"m(?!in|ax|ean|ed|ph|ps|b|[ _]?/|[ _.]?s\^?-1|\^?-?[23]\b))"
)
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
        if parts is None and not any(re.fullmatch(symbol, run) for symbol in _SYMBOLS.values()):
            # One letter may cling to other words, as in "Umax" and the north boom's "NStd".
            after, before = _split(run[1:]), _split(run[:-1])
            if after and after[0] in _MODIFIERS:
                parts = (run[0], *after)
            elif before and before[-1] in _MODIFIERS:
                parts = (*before, run[-1])
        words += parts or [run]
    return words


def _unit_in(text: str) -> tuple[str, str]:
    """The unit in a name, and the name without it."""
    for match in reversed(list(_BRACKETS.finditer(text))):
        inner = match[1].strip()
        known = set(_words(inner)) <= _VOCABULARY | _BOOMS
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
    if sorted(core) in (["var", "w"], ["variance", "w"]):
        return "ww", "", True
    if present & (_SPREAD | _EXTREME):
        return None, NOT_A_MEAN, True
    for quantity, pattern in _SYMBOLS.items():
        if re.fullmatch(pattern, symbol):
            return quantity, "", True
    if present & _OTHER:
        return None, NOT_USED, True
    others = {word for word in core if word not in _QUANTITY_OF}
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
    heights = list(_HEIGHT.finditer(text)) or list(_HEIGHT.finditer(note.lower()))
    written, text = _unit_in(_HEIGHT.sub("@", text))
    words = _words(text)
    quantity, reason, plain = _quantity(words)
    noted = set(_words(note.lower()))
    if noted & _SPREAD and not noted & _EXTREME:
        quantity, reason, plain = _quantity([*words, "std"])
    elif noted & (_EXTREME | {"tot"}):
        quantity, reason = None, NOT_A_MEAN
    if quantity in ("u", "v", "ws", "ustar", "height") and re.search(r"[/+²^]|\bp\d\d\b", text):
        quantity, reason = None, NOT_USED
    if quantity in ("u", "v", "ws") and re.search(r"['′]|(?<![a-z])[pq]\d\d|\d ?%", text):
        quantity, reason = None, NOT_A_MEAN
    unit = unit if unit_named(unit) != "" else written
    if not unit and "airtf" in words:
        unit = "°F"
    found = Guess(quantity, None, unit, reason, words=frozenset(words), plain=plain)
    return _with_height(_by_unit(found, bool(heights)), heights, text)


def _by_unit(found: Guess, has_height: bool) -> Guess:
    """Where the unit tells more than the name."""
    key = unit_named(found.unit)
    base = UNITS[key].base if key else ""
    if found.quantity == "H" and base in ("K m/s", "m"):
        return replace(found, quantity="wt" if base == "K m/s" else "height")
    if found.reason == UNKNOWN and found.plain and has_height and base == "m/s":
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
