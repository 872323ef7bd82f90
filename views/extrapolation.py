"""The Climate page's speed at a height that was not measured."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.arrays import Array
from ..analysis.climate import doubts
from ..analysis.climate.carrying import USUAL_MODELS, carried, nearest_in_log, require_profile
from ..analysis.climate.extrapolation import Extrapolation, extrapolate
from ..analysis.climate.options import ClimateOptions
from ..analysis.climate.rotor import Rotor, rotor
from ..analysis.climate.top_check import TopCheck, check_top, held_back_top, split_off_top
from ..analysis.climate.veer import vanes_of
from ..analysis.comparison.curves import Fitted, fitted_models
from ..analysis.comparison.options import CompareOptions
from ..analysis.errors import InputError
from ..analysis.findings import Doubt
from ..analysis.options import Options, written
from ..analysis.selection.mast import mast_of
from ..analysis.selection.records import Records
from ..components.climate import extrapolation as exhibits
from ..components.table import Table
from . import comparison, site
from .buildings import building_inputs
from .page import Exhibit
from .view import View

OVERRIDDEN = ("ustar", "reference-height")
"""The options of the Profiles page that are not followed here."""


def _anchored(view: View, source: float, **keys: str) -> View:
    """The Profiles view in which the models pass through each record's speed at `source`.

    Models that the user has named there are kept.
    """
    chosen = view.options(ClimateOptions).target_model
    models = view.options(CompareOptions).models if "models" in view.query else USUAL_MODELS
    models += (chosen,) * (chosen != "best")
    keys |= {"ustar": "reference", "reference-height": written(source)}
    return replace(view, query={**view.query, **keys, "models": ",".join(dict.fromkeys(models))})


def _inputs(view: View) -> tuple[Options | str, ...]:
    chosen = view.options(ClimateOptions).target_model
    return view.options(CompareOptions), chosen, *building_inputs(view)


def _heights(view: View) -> Array:
    heights = mast_of(view.dataset, view.selection, 1).heights
    require_profile(heights)
    return heights


def _records(view: View) -> Records:
    return comparison.PAGE.select(view)[1]


def top_check(view: View) -> TopCheck:
    lower, top = split_off_top(_heights(view))
    whole, below = _anchored(view, top), _anchored(view, lower[-1], heights=written(lower))

    def compute() -> TopCheck:
        held_back = held_back_top(_records(whole), _records(below))
        chosen = view.options(ClimateOptions).target_model
        return check_top(held_back, comparison.comparison(below), chosen)

    return view.cached("top-check", compute, *_inputs(whole))


def _towards_target(view: View) -> tuple[View, float]:
    if (height := view.options(ClimateOptions).target_height) is None:
        raise InputError(
            "Give the height at which you want the speed, such as a hub’s or a roof’s."
        )
    return _anchored(view, nearest_in_log(_heights(view), height)), height


def target(view: View) -> Extrapolation:
    anchored, height = _towards_target(view)

    def compute() -> Extrapolation:
        fits, check = comparison.comparison(anchored), None
        with suppress(InputError):
            check = top_check(view)
        chosen = view.options(ClimateOptions).target_model
        return extrapolate(fits, _records(anchored), height, chosen, check)

    return view.cached("target", compute, *_inputs(anchored), height)


def _used(view: View) -> tuple[Fitted, Records]:
    anchored = _towards_target(view)[0]
    return fitted_models(comparison.comparison(anchored))[target(view).model], _records(anchored)


def swept(view: View) -> Rotor | None:
    """The rotor-equivalent speed, if there is a rotor."""
    if (diameter := view.options(ClimateOptions).rotor_diameter) is None:
        return None
    anchored, hub = _towards_target(view)

    def compute() -> Rotor:
        model, records = _used(view)
        vanes = vanes_of(comparison.PAGE.filtered(anchored).mast.dataset, records)
        return rotor(model, records, vanes, hub, diameter)

    return view.held("rotor", compute, *_inputs(anchored), hub, diameter)


def series(view: View) -> tuple[Records, dict[str, Array]]:
    """The selected records, and their speeds by the names of a table's columns."""
    (model, records), found = _used(view), target(view)
    z = np.array([found.height])
    kind = "measured" if found.is_measured else "modelled"
    columns = {f"{kind}_ws_{found.height:g}m": carried(model, records, z)[0]}
    if disc := swept(view):
        columns["rotor_equivalent_m_s"] = disc.speed
        columns |= {} if disc.veered is None else {"rotor_equivalent_with_veer_m_s": disc.veered}
    return records, columns


def reasons(view: View) -> list[Doubt]:
    return list(doubts.of_target(target(view), swept(view), site.surface(view)))


def results(view: View) -> dict[str, Any]:
    """An error if the height cannot be answered, since it was asked for."""
    if view.options(ClimateOptions).target_height is None:
        return {"target": None}
    report = target(view).to_dict() | {"flags": [str(one) for one in reasons(view)], "check": None}
    with suppress(InputError):
        report["check"] = top_check(view).to_dict()
    disc = swept(view)
    return {"target": report | {"rotor": disc and disc.to_dict()}}


def _table(view: View) -> Table:
    return exhibits.target_table(target(view), swept(view), reasons(view))


_METHOD = "climate#the-speed-at-another-height"

EXHIBITS = {
    "target-speed": Exhibit("The speed at your height", _table, _METHOD),
    "target-profile": Exhibit(
        "From the anemometers to your height",
        lambda view: exhibits.target_figure(target(view), swept(view)),
        _METHOD,
    ),
    "top-check": Exhibit(
        "With the top anemometer left out",
        lambda view: exhibits.check_table(top_check(view)),
        "climate#the-check",
    ),
}
