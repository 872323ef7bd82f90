"""What a model's function can ask for by name, after its `*`: the record's air, and settings."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array, Number
from ...dataset import Dataset
from ...keeping import kept_with_dataset
from ...physics import profiles
from ...physics.fluxes import coriolis_parameter
from ...physics.stability import Stability
from ...physics.stability_functions import STABILITY_FUNCTIONS
from ...physics.surface_layer import SHARE_OF_ZI, USUAL_ZI
from ...selection.records import Records
from .settings import ModelSettings

INPUTS: dict[str, tuple[str, ...]] = {
    # 1/L of each record, in 1/m. It is 0 where the dataset has no stability at all.
    "inverse_l": (),
    # The Coriolis parameter, in 1/s.
    "f": ("latitude",),
    # The boundary layer's depth in m: as typed, else as measured, else 0.1 u∗/f.
    "zi": ("zi", "latitude"),
    # The height of the trees or roofs, in m.
    "canopy_height": (),
    # The stability functions that the user has chosen, as functions of ζ.
    "psi_m": ("psi",),
    "phi_m": ("psi",),
    # Gryning's ψ(z/L) at each height and record, and the settings of his model.
    "gryning_psi": (),
    "gryning_b": ("gryning-b",),
    "gryning_full": ("gryning-full",),
}
"""Each input's name, with the keys of the options that it depends on."""

_LEAST_CORIOLIS = 1e-15
"""Terms in f vanish towards the equator. This floor gives that limit at the equator itself."""
_MOST_KEPT_POINTS = 1_000_000
_WORTH_KEEPING = 0.02
"""For a smaller share of a dataset's records, a term is quicker worked out afresh."""


class _RememberingLast:
    """A costly function of ζ that repeats its last answer when it gets the same ζ again.

    A fit calls a model many times, and most parameters leave ζ as it was.
    """

    def __init__(self, function: Callable[[Array], Array]) -> None:
        self._function = function
        self._zeta: Array | None = None
        self._answer = np.empty(0)

    def __call__(self, zeta: Array) -> Array:
        # Bit for bit, so that a missing value equals itself.
        zeta = np.asarray(zeta, float)
        if self._zeta is None or not np.array_equal(zeta.view(np.int64), self._zeta.view(np.int64)):
            self._zeta, self._answer = zeta, self._function(zeta)
        return self._answer


@kept_with_dataset
def _gryning_psi_of_all(dataset: Dataset, stability: Stability, z: Array) -> Array:
    return profiles.gryning_psi(z * stability.inverse_l)


class Inputs:
    """The inputs for one set of records, at the heights `z` (a column)."""

    def __init__(
        self, z: Array, records: Records, settings: ModelSettings, canopy_height: float | None
    ) -> None:
        self._z = z
        self._records = records
        self._settings = settings
        self._function = STABILITY_FUNCTIONS[settings.psi]
        self.latitude = records.latitude if settings.latitude is None else settings.latitude
        self._by_name: dict[str, Any] = {
            "inverse_l": np.zeros(len(records)) if records.inverse_l is None else records.inverse_l,
            "f": max(coriolis_parameter(self.latitude or 0.0), _LEAST_CORIOLIS),
            "canopy_height": canopy_height,
            "psi_m": _RememberingLast(self._function.psi),
            "phi_m": _RememberingLast(self._function.phi),
            "gryning_b": settings.gryning_b,
            "gryning_full": settings.gryning_full,
        }

    @property
    def knows_zi(self) -> bool:
        """Whether zi is typed or measured, and so does not follow from u∗."""
        return self._settings.zi is not None or self._records.zi is not None

    def _zi(self, ustar: Array) -> Number:
        if self._settings.zi is not None:
            return self._settings.zi
        if self._records.zi is not None:
            return self._records.zi
        return profiles.boundary_layer_depth(ustar, self._by_name["f"])

    def of_records(self, names: Iterable[str], ustar: Array) -> dict[str, Any]:
        """The named inputs in each record's own air, for its u∗."""
        return {name: self._of_records(name, ustar) for name in names}

    def _of_records(self, name: str, ustar: Array) -> Any:
        if name == "zi":
            return self._zi(ustar)
        if name == "gryning_psi":
            return self._gryning_psi
        return self._by_name[name]

    @cached_property
    def _gryning_psi(self) -> Array:
        """It would be a third of a comparison's work, so the dataset keeps it for all records."""
        records, mast = self._records, self._records.mast
        if mast and mast.stability:
            count = len(mast.dataset)
            if self._z.size * count <= _MOST_KEPT_POINTS and len(records) >= _WORTH_KEEPING * count:
                of_all = _gryning_psi_of_all(mast.dataset, mast.stability, self._z.astype(float))
                return of_all.take(records.rows, axis=1)
        return profiles.gryning_psi(self._z * self._by_name["inverse_l"])

    def in_neutral_air(self, names: Iterable[str]) -> dict[str, Any]:
        """The named inputs in one neutral boundary layer, which is much deeper than the mast."""
        neutral = self._by_name | {
            "inverse_l": 0.0,
            "zi": max(USUAL_ZI, self._records.heights[-1] / SHARE_OF_ZI),
            "psi_m": self._function.psi,
            "phi_m": self._function.phi,
            "gryning_psi": 0.0,
        }
        return {name: neutral[name] for name in names}
