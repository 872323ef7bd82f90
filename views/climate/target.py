"""The speed at a height that was not measured, by way of the Profiles page's models."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from ...analysis.climate import methods_paragraph
from ...analysis.climate.options import ClimateOptions
from ...analysis.climate.target import doubts
from ...analysis.climate.target.carrying import Carry, carried, nearest_in_log, usual_models
from ...analysis.climate.target.extrapolation import Extrapolation, extrapolate
from ...analysis.climate.target.one_sonic import (
    SonicProfile,
    from_sonic,
    require_sonic,
    sonic_profile,
)
from ...analysis.climate.target.rotor import Rotor, rotor
from ...analysis.climate.target.top_check import TopCheck, check_top, held_back_top, split_off_top
from ...analysis.climate.veer import vanes_of
from ...analysis.comparison.curves import fitted_models
from ...analysis.comparison.models import MODELS
from ...analysis.comparison.options import CompareOptions
from ...analysis.errors import InputError
from ...analysis.findings import Doubt
from ...analysis.options import ModelInUse, written
from ...analysis.physics.stability_functions import STABILITY_FUNCTIONS
from ...analysis.selection.filters import Filtered
from ...analysis.selection.records import Records
from ...analysis.text import metres
from ...components.comparison import methods as comparison_methods
from ..buildings.results import survey_methods
from ..comparison import results as profiles
from ..comparison.page import PAGE as PROFILES
from ..frame.case import Case
from ..frame.record_tables import records_csv
from ..frame.store import kept, kept_large
from ..frame.view import View


def is_asked(view: View) -> bool:
    return view.options(ClimateOptions).target_height is not None


def select(case: Case) -> tuple[Filtered, Records]:
    """The records of the Climate page, for which one anemometer is enough."""
    return case.select(needs_ustar=False, fewest_heights=1)


def _heights(view: View) -> np.ndarray:
    return view.case.filtered(needs_ustar=False, fewest_heights=1).mast.heights


def _has_one_height(view: View) -> bool:
    return _heights(view).size == 1


def _sonic_profile(case: Case, psi: str) -> SonicProfile:
    filtered, records = select(case)
    require_sonic(filtered.mast)
    return sonic_profile(records, case.surface, STABILITY_FUNCTIONS[psi])


@kept
def _from_sonic(case: Case, psi: str, height: float) -> Extrapolation:
    filtered, _ = select(case)
    profile = _sonic_profile(case, psi)
    return from_sonic(profile, case.surface, filtered.mast.flux_height or profile.height, height)


def _anchored(view: View, source: float) -> View:
    """The Profiles view in which the models pass through each record's speed at `source`.

    Models that the user has named there are kept.
    """
    models = list(usual_models(over_sea=view.selection.surface == "sea"))
    if "models" in view.query:
        models = list(view.options(CompareOptions).models)
    chosen = view.options(ClimateOptions).target_model
    if chosen not in ("best", *models):
        models.append(chosen)
    anchor = {"ustar": "reference", "reference-height": written(source)}
    changes = {**anchor, "fit-to": None, "models": ",".join(models)}
    return view.only(PROFILES.changes_results).changed(changes)


@kept
def _top_check(whole: View, below: View, model: str) -> TopCheck:
    _, all_records = profiles.select(whole)
    _, lower_records = profiles.select(below)
    return check_top(held_back_top(all_records, lower_records), profiles.comparison(below), model)


def top_check(view: View) -> TopCheck:
    """How well the lower anemometers predict the top one."""
    lower, top = split_off_top(_heights(view))
    below = _anchored(view, lower[-1]).changed({"heights": written(lower)})
    return _top_check(_anchored(view, top), below, view.options(ClimateOptions).target_model)


def _height(view: View) -> float:
    height = view.options(ClimateOptions).target_height
    if height is None:
        raise InputError(
            "Give the height at which you want the speed, such as a hub’s or a roof’s."
        )
    return height


def _towards_target(view: View) -> View:
    """The Profiles view that is anchored at the anemometer nearest to the target."""
    height = _height(view)
    return _anchored(view, nearest_in_log(_heights(view), height))


@kept
def _target(anchored: View, height: float, model: str, check: TopCheck | None) -> Extrapolation:
    _, records = select(anchored.case)
    return extrapolate(profiles.comparison(anchored), records, height, model, check)


def target(view: View) -> Extrapolation:
    if _has_one_height(view):
        return _from_sonic(view.case, view.options(CompareOptions).psi, _height(view))
    anchored = _towards_target(view)
    check = None
    with suppress(InputError):
        check = top_check(view)
    return _target(anchored, _height(view), view.options(ClimateOptions).target_model, check)


def _carrying_view(view: View) -> View:
    """The view with only what the carrying depends on, and anchored if models are fitted."""
    return view.only(PROFILES.changes_results) if _has_one_height(view) else _towards_target(view)


def _carry(carrying: View, model: str) -> Carry:
    if _has_one_height(carrying):
        return _sonic_profile(carrying.case, carrying.options(CompareOptions).psi).speed
    _, records = select(carrying.case)
    return partial(carried, fitted_models(profiles.comparison(carrying))[model], records)


@kept_large
def _rotor(carrying: View, model: str, hub: float, diameter: float) -> Rotor:
    filtered, records = select(carrying.case)
    vanes = vanes_of(filtered.mast.dataset, records)
    return rotor(_carry(carrying, model), records, vanes, hub, diameter)


def swept(view: View) -> Rotor | None:
    """The rotor-equivalent speed, if there is a rotor."""
    diameter = view.options(ClimateOptions).rotor_diameter
    if diameter is None:
        return None
    return _rotor(_carrying_view(view), target(view).model, _height(view), diameter)


def doubts_of(view: View) -> list[Doubt]:
    return list(doubts.of_target(target(view), swept(view), view.case.surface))


def models_in_use(view: View) -> dict[str, ModelInUse]:
    if not is_asked(view):
        return {}
    if _has_one_height(view):
        key = target(view).model
        return {key: ModelInUse(MODELS[key].name, True, MODELS[key].settings)}
    return profiles.models_in_use(_towards_target(view))


def methods(view: View) -> Iterator[str]:
    """How the models that carry the speed were fitted and ranked."""
    if _has_one_height(view):
        _, records = select(view.case)
        if records.inverse_l is not None and not target(view).is_measured:
            function = STABILITY_FUNCTIONS[view.options(CompareOptions).psi]
            yield methods_paragraph.stability_sentence(function)
        return
    anchored = _towards_target(view)
    yield from comparison_methods.sentences(profiles.comparison(anchored))
    if anchored.options(CompareOptions).uses_buildings:
        yield from survey_methods(anchored)


def numbers(view: View) -> dict[str, Any] | None:
    """None unless a height is asked for. It is an error if that cannot be answered."""
    if not is_asked(view):
        return None
    report = target(view).to_dict() | {"flags": list(map(str, doubts_of(view))), "check": None}
    with suppress(InputError):
        report["check"] = top_check(view).to_dict()
    disc = swept(view)
    return report | {"rotor": disc.to_dict() if disc else None}


def speeds(view: View) -> np.ndarray:
    """Each selected record's speed at the target height, in m/s."""
    found = target(view)
    (speed,) = _carry(_carrying_view(view), found.model)(np.array([found.height]))
    return speed


def series_csv(view: View) -> bytes:
    """Every record's speed at the target height, and the rotor's."""
    found = target(view)
    _, records = select(view.case)
    kind = "measured" if found.is_measured else "modelled"
    columns = {f"{kind}_ws_{found.height:g}m": speeds(view)}
    disc = swept(view)
    if disc:
        columns["rotor_equivalent_m_s"] = disc.speed
        if disc.veered is not None:
            columns["rotor_equivalent_with_veer_m_s"] = disc.veered
    said = list(map(str, doubts_of(view)))
    if not found.is_measured:
        said.insert(0, f"Carried from {metres(found.sources)} by {MODELS[found.model].name}.")
    return records_csv(view.dataset, records.rows, columns, " ".join(said))
