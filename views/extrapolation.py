"""The Climate page's speed at a height that was not measured."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.arrays import Array
from ..analysis.climate import extrapolation
from ..analysis.climate.extrapolation import Extrapolation, TopCheck, nearest_in_log
from ..analysis.climate.options import ClimateOptions
from ..analysis.climate.rotor import Rotor, rotor
from ..analysis.climate.veer import vanes_of
from ..analysis.comparison.curves import Fitted, fitted_models
from ..analysis.comparison.options import CompareOptions
from ..analysis.errors import EmptySelectionError, InputError
from ..analysis.options import Options, written
from ..analysis.selection.mast import mast_of
from ..analysis.selection.records import Records
from ..analysis.text import metres
from ..analysis.trust import Reason
from ..components.climate import extrapolation as exhibits
from ..components.table import Table
from . import comparison, site
from .buildings import building_inputs
from .page import Exhibit
from .view import View

OVERRIDDEN = ("ustar", "reference-height")
"""The options of the Profiles page that are not followed here."""
_CONTENDERS: tuple[str, ...] = ("power-law", "log", "log-displaced", "nm")
"""The power law, which wind engineers expect, is first and so wins where the scores are equal, as
they are with two heights. Gryning's profile must be asked for: it ends below many a hub at night,
and takes a hundred times as long to fit.
"""


def _anchored(view: View, source: float, **keys: str) -> View:
    """The Profiles view in which the models pass through each record's speed at `source`.

    Models that the user has named there are kept.
    """
    chosen = view.options(ClimateOptions).target_model
    models = view.options(CompareOptions).models if "models" in view.query else _CONTENDERS
    models += (chosen,) * (chosen != "best")
    keys |= {"ustar": "reference", "reference-height": written(source)}
    return replace(view, query={**view.query, **keys, "models": ",".join(dict.fromkeys(models))})


def _inputs(view: View) -> tuple[Options | str, ...]:
    chosen = view.options(ClimateOptions).target_model
    return view.options(CompareOptions), chosen, *building_inputs(view)


def _heights(view: View) -> Array:
    if (heights := mast_of(view.dataset, view.selection, 1).heights).size < 2:
        raise EmptySelectionError(
            "Carrying the speed to another height needs the shape of the profile, and so wind "
            f"speed at two heights, not only at {metres(heights)}.",
            ("target-height",),
        )
    return heights


def _records(view: View) -> Records:
    return comparison.PAGE.select(view)[1]


def top_check(view: View) -> TopCheck:
    if (heights := _heights(view)).size < 3:
        raise InputError(
            f"Leaving out the top anemometer needs three heights, not only {metres(heights)}."
        )
    *lower, top = heights.tolist()
    whole, below = _anchored(view, top), _anchored(view, lower[-1], heights=written(tuple(lower)))

    def compute() -> TopCheck:
        records = _records(whole)
        if not (
            rows := np.isin(_records(below).rows, records.rows[np.isfinite(records.speed[-1])])
        ).any():
            raise InputError(f"No selected record has a speed at {top:g} m and two below it.")
        unseen, chosen = _records(below).take(rows), view.options(ClimateOptions).target_model
        observed = records.speed[-1, np.searchsorted(records.rows, unseen.rows)]
        return extrapolation.top_check(comparison.comparison(below), unseen, top, observed, chosen)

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
        return extrapolation.extrapolate(fits, _records(anchored), height, chosen, check)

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
    columns = {f"{kind}_ws_{found.height:g}m": extrapolation.carried(model, records, z)[0]}
    if disc := swept(view):
        columns["rotor_equivalent_m_s"] = disc.speed
        columns |= {} if disc.veered is None else {"rotor_equivalent_with_veer_m_s": disc.veered}
    return records, columns


def reasons(view: View) -> list[Reason]:
    found = target(view)
    doubts = list(extrapolation.doubts(found, site.surface(view)))
    top, disc = found.heights[-1], swept(view)
    if disc and found.height <= extrapolation.FAR * top < disc.heights[-1]:
        tip = found.height + disc.diameter / 2
        text = f"The rotor reaches {tip:g} m, which is far above the top height of {top:g} m."
        doubts.append(Reason("fair", text, "Measure higher, as with a lidar."))
    return doubts


def results(view: View) -> dict[str, Any]:
    """An error if the height cannot be answered, since it was asked for."""
    if view.options(ClimateOptions).target_height is None:
        return {"target": None}
    report = target(view).to_dict() | {"flags": [one.text for one in reasons(view)], "check": None}
    with suppress(InputError):
        report["check"] = top_check(view).to_dict()
    disc = swept(view)
    return {"target": report | {"rotor": disc and disc.to_dict()}}


def _table(view: View) -> Table:
    return exhibits.target_table(target(view), swept(view), [one.text for one in reasons(view)])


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
