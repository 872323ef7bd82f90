"""The selections of the papers, which the side panel offers."""

from typing import NamedTuple

from ..analysis.physics.stability import CLASSES


class Preset(NamedTuple):
    name: str
    summary: str
    query: dict[str, str]


_ROME = {"zeta": "-0.01:0.01", "sector": "11.25:33.75", "max-veer": "22.5"}

PRESETS = (
    Preset("Rome", "|z/L| ≤ 0.01, wind from 22.5° ± 11.25°, veer within 22.5°.", _ROME),
    Preset(
        "Rome + test set",
        "Fit on Rome’s selection, and rank on 0.01 ≤ |z/L| ≤ 0.02 as the paper does.",
        _ROME | {"test.zeta": "0.01:0.02", "test.abs-zeta": "1"},
    ),
    Preset(
        "Gryning",
        "All seven stability classes, and at least 3 m/s at every height.",
        {"stability": ",".join(CLASSES), "min-speed": "3"},
    ),
)
