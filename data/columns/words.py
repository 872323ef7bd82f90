"""The words that columns' names are made of, and how a name is cut into them."""

import re
from functools import lru_cache

from .units import unit_named

_SHORTEST_WORD = 2
_LONGEST_WORD = 20
_BOOM_B = re.compile(r"(?<![\d.])([12]?\d?\d(?:\.\d+)?m)(?=B(?!ar|AR)|[bB](?!ar|AR)[A-Za-z])")
"""As in Spd80mB. From 300 on, the number is a level in millibars."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


SPREAD = _set("std stdev stddev sd sdv sdev dev deviation sig sigma dispersion disp rms stdv σ")
EXTREME = _set(
    "max min maximum minimum gust gusts gst peak lull var variance median percentile high low mx "
    "mn skew skewness kurtosis range tmx tmn smm fluctuation prime highest lowest hi lo böe rafale"
)
# Words of quantities that are not used.
OTHER = _set(
    "ti turb turbu turbulence turbulent intensity vert vertical upward shear veer quality qc flag "
    "flags status count counts samples num avail availability err error uncertainty unc index cnr "
    "snr soil dew dewpoint potential virtual panel battery batt internal int logger cpu pod water "
    "sea surf skin wet chill latent ground vapor vapour saturation rotor generator sound fan shaft "
    "radial los ratio diff difference delta gradient bias offset slope correction valid packets "
    "wave current ship cross crosswind lateral tke run energy power storage strg test box case "
    "zone humidity rh rain precip precipitation radiation record"
)
# Words that do not change which quantity is meant.
NEUTRAL = _set(
    "wind avg ave av average averaged mean horizontal horiz hor at of the in air ambient cup sonic "
    "lidar sodar mast tower met ch channel boom sensor scalar vector resultant wvt wvc smp agl "
    "above obs observed measured corrected merged selected and primary secondary top north south "
    "east west ne nw se sw nne ene ese sse ssw wsw wnw nnw from true component cov covariance "
    "atmospheric barometric station ext surface monin parameter stability length local utc gmt lst"
)
# A mapping's fingerprint holds which brackets were taken for units, so this set must not grow.
NEVER_UNITS = SPREAD | EXTREME | OTHER | NEUTRAL
OTHER |= _set(
    "volt volts voltage mv hz pulse pulses frequency nee gpp reco fc threshold thresh thr inverse "
    "geostrophic cloud canopy orvalho rocío rosée taupunkt"
)
EXTREME |= _set("maxima máxima minima mínima rajada racha raffica ráfaga rafaga máximo mínimo")
EXTREME |= _set("spitze spitzen stoss stoß stösse stöße bö böen boe boee boeen stoot stoten")
NEUTRAL |= _set("arith arithmetic vec rslt inst instantaneous sample wnd compass")
RAW = _set(
    "raw roh orig original noqc uncorr uncorrected unfiltered unchecked uncalibrated unscreened "
    "unedited unprocessed unflagged unvalidated"
)
CHECKED = _set(
    "qc qcd qced checked clean cleaned cor corr corrected filt filtered cal calibrated screened "
    "validated despiked final adjusted"
)
RSD = "rsd"
"""A remote sensing device."""
SIGNS = _set("positive up upward upwards down downward downwards")
BOOMS = _set("a b c n s e w")
# By quantity: the words that name it, among other words.
WORDS = {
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
QUANTITY_OF = {word: quantity for quantity, words in WORDS.items() for word in words.split()}
NEVER_UNITS |= BOOMS | QUANTITY_OF.keys()
QUANTITY_OF |= {
    **dict.fromkeys(_set("sped windsnelheid vindhastighet velocidade horz umag magu"), "ws"),
    **dict.fromkeys(_set("windrichting vindriktning direccion direzione direção"), "wd"),
    **dict.fromkeys(_set("atmp tmpc tmpf temperatuur lufttemperatur"), "T"),
}
UNIT_OF = {"sknt": "knots", "tmpf": "°F", "tmpc": "°C"}
# By quantity: patterns that name it only if they are the whole name, less its neutral words.
SYMBOLS = {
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
    "(?:height|alt|altitude|z)(?:a?msl|asl|gpm)|rel(?:ative)?(?:height|alt|altitude)|"
    "(?:height|alt|altitude)(?:rel(?:ative)?|takeoff)",
}
TIME_WORD = re.compile("date|time|datum|zeit|fecha|hora|heure|tmstamp|epoch|^dt$|^data$|^ora$")
_MODIFIERS = SPREAD | EXTREME | OTHER | NEUTRAL
_CLUNG_TO = {word for word in _MODIFIERS if len(word) > 2} | {"sd", "av", "mx", "mn"}
_VELOCITY = {"vel", "velocity", "speed", "spd"}
_TERSE = _set("u v h hs l t p z level")
_VOCABULARY = _MODIFIERS | QUANTITY_OF.keys()


@lru_cache(maxsize=4096)
def _split(run: str) -> tuple[str, ...] | None:
    """A run of letters such as "windspeedmax" as known words."""
    if not run or run in _VOCABULARY:
        return (run,) if run else ()
    for size in range(min(len(run) - _SHORTEST_WORD, _LONGEST_WORD), _SHORTEST_WORD - 1, -1):
        rest = _split(run[size:]) if run[:size] in _VOCABULARY else None
        if rest:
            return (run[:size], *rest)
    return None


def words_in(text: str) -> list[str]:
    """The words of a name in lower case, with those that were run together taken apart."""
    words: list[str] = []
    for run in re.findall(r"[^\W\d_]+", text.replace("σ", " σ ")):
        if run.startswith(RSD):
            # Its last two letters are no standard deviation.
            words += [RSD, *words_in(run.removeprefix(RSD))]
            continue
        parts = _split(run)
        if parts and len(parts[0]) <= _SHORTEST_WORD and {"ta", "ff", "bp", "zi"} & set(parts[1:]):
            # Such short pieces turn up by chance, as in "seta".
            parts = None
        whole = (TIME_WORD.pattern, *SYMBOLS.values())
        if parts is None and not any(re.fullmatch(word, run) for word in whole):
            # One letter may cling to other words, as in "Umax" and the north boom's "NStd".
            after = _split(run[1:])
            before = _split(run[:-1])
            if after and (after[0] in _CLUNG_TO or (after[0] in _VELOCITY and run[0] in "uvxyz")):
                parts = (run[0], *after)
            elif before and (
                before[-1] in _CLUNG_TO or (before[-1] in _VELOCITY and run[-1] in "uvxyz")
            ):
                parts = (*before, run[-1])
        words += parts or [run]
    return words


def is_terse(words: list[str]) -> bool:
    """Whether a name is a symbol of several quantities, with no word such as “wind” by it."""
    core = [word for word in words if word not in ("avg", "mean", "average")]
    return len(core) == 1 and core[0] in _TERSE


def respelt(name: str) -> str:
    """The name with boom B set apart from its height, and with the signs that R took out of it.

    R's make.names turns “Speed (km/h)” into Speed..km.h., “T*” into T. and “10m” into X10m.
    """
    name = _BOOM_B.sub(r"\1 ", name)
    if not re.fullmatch(r"[\w.]+", name):
        return name
    name = re.sub(r"^T\.$", "Tstar", name)
    name = re.sub(r"^X(?=\d[\d.]*\.?(m|ft|cm)|\.)", "", name)
    name = re.sub(r"(?<=\d)\.(?=(m|cm|ft)(\.\.|\.?$))", "", name)
    name = re.sub(r"^X1\.L$", "1/L", name)
    bracketed = re.fullmatch(r"(.+?)\.\.+([^\W\d][\w.]*?)\.", name)
    per_time = re.fullmatch(r"(?i)(.+?)[._]((?:km|cm|ft|m)[._](?:s|hr?)(?:[._]1)?)\.?", name)
    if match := bracketed or per_time:
        unit = re.sub(r"(?i)[._](s|hr?)([._]1)?$", r"/\1", match[2])
        if unit_named(unit):
            return f"{match[1]} ({unit})"
    return name
