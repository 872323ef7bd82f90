"""What a model's profile owes to each record's own stability and u∗, and what that requires."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from ..arrays import Array, Number
from ..buildings.morphometry import Buildings
from ..buildings.terrain_classes import TerrainClasses
from ..options import one_of
from ..physics import profiles
from ..physics.fluxes import coriolis_parameter
from ..physics.stability_functions import STABILITY_FUNCTIONS
from ..selection.records import Records
from ..text import counted
from .parameters import ATTENUATION, CANOPY

Values = Mapping[str, Number]
Correction = Callable[[Values, Array], Array]
"""From parameter values and each record's u∗, to height × record."""

_EQUATORIAL = 5
"""The latitude within which f is too small to set a depth."""
_KEPT_POINTS = 1_000_000


class ModelSettings(TerrainClasses, Buildings):
    """What the models need beyond the records and their own parameters."""

    psi: Annotated[str, one_of(STABILITY_FUNCTIONS)] = Field(
        "dyer", description="The stability function ψₘ of the Monin–Obukhov and sublayer models."
    )
    gryning_b: float = Field(
        4.7, ge=0, le=100, description="b in Gryning’s stable term; the paper gives no value."
    )
    gryning_full: bool = Field(
        False, description="Keep the unstable z/zᵢ term that Gryning’s paper drops."
    )
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = Field(
        None, description="Latitude in degrees, in place of the dataset’s."
    )
    zi: Annotated[float, Field(ge=1, le=20_000)] | None = Field(
        None, description="Boundary-layer depth zᵢ in m. By default measured, or else 0.1 u∗/f."
    )


def _inverse_l(records: Records) -> Array:
    return np.zeros(len(records)) if records.inverse_l is None else records.inverse_l


def most_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    psi, inverse_l = STABILITY_FUNCTIONS[settings.psi].psi, _inverse_l(records)
    at = lru_cache(1)(lambda d: -psi((z - d) * inverse_l))
    return lambda p, ustar: at(float(p["d_m"]))


def most_cautions(records: Records, settings: ModelSettings) -> list[str]:
    function = STABILITY_FUNCTIONS[settings.psi]
    beyond = int((records.heights[-1] * _inverse_l(records) > function.limit).sum())
    message = (
        f"{function.name}’s function holds up to z/L = {function.limit:g}, "
        f"which the top height exceeds in {counted(beyond, 'record')}."
    )
    return [message] if beyond else neutral_caution(records, settings)


def _latitude(records: Records, settings: ModelSettings) -> float | None:
    return records.latitude if settings.latitude is None else settings.latitude


def _coriolis(records: Records, settings: ModelSettings) -> float:
    # 1/L_MBL tends to 0 with f; the floor keeps that limit at the equator itself.
    return max(coriolis_parameter(_latitude(records, settings) or 0.0), 1e-15)


def gryning_depth(ustar: Array, records: Records, settings: ModelSettings) -> Array:
    if settings.zi is not None:
        return np.full(len(records), settings.zi)
    if records.zi is not None:
        return records.zi
    return profiles.boundary_layer_depth(ustar, _coriolis(records, settings))


def _psi_at(z: Array, inverse_l: Array) -> Array:
    unstable, psi = np.flatnonzero(inverse_l < 0), np.zeros((len(z), inverse_l.size))
    psi[:, unstable] = profiles.gryning_psi(z * inverse_l[unstable])
    return psi


@lru_cache(6)
def _kept_psi(z: bytes, inverse_l: bytes) -> Array:
    return _psi_at(np.frombuffer(z)[:, None], np.frombuffer(inverse_l))


def _gryning_psi(z: Array, records: Records) -> Array:
    """It would be a fifth of the work of each change of filter, so it is kept for all records."""
    inverse_l, every = _inverse_l(records), np.frombuffer(records.every_inverse_l)
    if (
        0 < len(z) * every.size <= _KEPT_POINTS
        and len(records) >= every.size / 50
        and every.take(records.rows).tobytes() == inverse_l.tobytes()
    ):
        return _kept_psi(z.astype(float).tobytes(), records.every_inverse_l).take(records.rows, 1)
    return _psi_at(z, inverse_l)


def gryning_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    """S + (z/L_MBL)(1 − z/(2 zi)), with S = b (z/L)(1 − z/(2 zi)) if stable and −ψ if not."""
    inverse_l, coriolis = _inverse_l(records), _coriolis(records, settings)
    stable = settings.gryning_b * np.maximum(inverse_l, 0)
    psi = _gryning_psi(z, records)
    dropped = profiles.gryning_dropped_factor(z * inverse_l) if settings.gryning_full else None

    def correction(p: Values, ustar: Array) -> Array:
        zi = gryning_depth(ustar, records, settings)
        middle = profiles.inverse_middle_length(ustar, p["z0_m"], inverse_l, coriolis)
        total = profiles.tapered_height(z, zi)
        total *= stable + middle
        total -= psi
        return total if dropped is None else total + np.minimum(z / zi, 1) * dropped

    return correction


def gryning_needs(records: Records, settings: ModelSettings) -> str:
    latitude = _latitude(records, settings)
    if latitude is None:
        return "Needs the site’s latitude."
    if abs(latitude) < _EQUATORIAL and records.zi is None and settings.zi is None:
        return "Needs a boundary-layer depth zᵢ: within 5° of the equator 0.1 u∗/f does not hold."
    return ""


def neutral_caution(records: Records, settings: ModelSettings) -> list[str]:
    neutral = "Runs as neutral: the dataset has no stability information."
    return [neutral] if records.inverse_l is None else []


def deaves_harris_depth(ustar: Array, records: Records, settings: ModelSettings) -> Array:
    return profiles.gradient_height(ustar, _coriolis(records, settings))


def deaves_harris_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    return lambda p, ustar: profiles.deaves_harris_term(
        z - p["d_m"], deaves_harris_depth(ustar, records, settings)
    )


def deaves_harris_needs(records: Records, settings: ModelSettings) -> str:
    latitude = _latitude(records, settings)
    if latitude is None:
        return "Needs the site’s latitude."
    if abs(latitude) < _EQUATORIAL:
        return "Needs a site more than 5° from the equator, where its depth u∗/6f holds."
    return ""


def inside_canopy(z: Array, p: Values) -> Array:
    """U/U(H) inside the canopy, and 1 above. NaN inside it if nothing gives the attenuation."""
    return profiles.canopy_decay(z, p[CANOPY.key], p.get(ATTENUATION.key, np.nan))


def sublayer_correction(z: Array, records: Records, settings: ModelSettings) -> Correction:
    """−ψm and what stability adds to ψ*; inside the canopy, those at its top, decayed."""
    function, inverse_l = STABILITY_FUNCTIONS[settings.psi], _inverse_l(records)

    @lru_cache(1)
    def above(d: float, height: float) -> Array:
        zm, top = np.maximum(z, height) - d, 2 * height - d
        added = profiles.sublayer_psi(zm, top, inverse_l, function.phi)
        return added - profiles.sublayer_psi(zm, top) - function.psi(zm * inverse_l)

    return lambda p, ustar: above(float(p["d_m"]), float(p[CANOPY.key])) * inside_canopy(z, p)
