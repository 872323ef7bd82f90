"""The options of a comparison."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator

from ..buildings.morphometry import SITES, Buildings, roughness
from ..buildings.wedges import FIGURES
from ..errors import InputError
from ..options import EntryError, Several, one_of
from ..selection.filters import Filtered
from ..selection.mast import Mast
from ..selection.options import FILTER_KEYS, Binning, Height, Selection
from ..selection.records import Records
from ..text import listed
from .models import ADJUSTABLE, DEFAULT_MODELS, MODELS, ModelSettings

Source = Literal["measured", "layer", "fitted", "reference"]
MEASURED: tuple[Source, ...] = ("measured", "layer")


class CompareOptions(Binning, ModelSettings):
    """Which models to compare, and how."""

    models: Several[Annotated[str, one_of(MODELS)]] = Field(
        DEFAULT_MODELS, description=f"The models to compare: {', '.join(MODELS)}."
    )
    ustar: Literal["auto", Source] = Field(
        "auto",
        description="Where u∗ comes from: measured at the flux height, the mean of the layer’s "
        "flux heights, fitted to each profile, or from the speed at a reference height. "
        "Auto is measured, but fitted for building methods and for data without a measured u∗.",
    )
    reference_height: Height | None = Field(
        None, description="The height in m whose speed anchors the profile. By default the lowest."
    )
    fix: dict[str, float] = Field(
        {}, description="Hold a parameter at a value, such as nm.lc_m=62.5."
    )
    free: Several[Annotated[str, one_of(ADJUSTABLE)]] = Field(
        (), description="Fit a parameter that is held by default, such as most.d_m."
    )
    fit_to: Literal["speed", "z0l"] = Field(
        "speed", description="Fit NM and the power-law z₀ to speed, or to the mean z₀L as at Rome."
    )
    rank_by: Literal["rmse", "rp"] = Field("rmse", description="The score that ranks the models.")
    test: dict[str, Any] = Field(
        {},
        description="Rank on a second selection: the first, with this filter changed, "
        "such as zeta=0.01:0.02.",
    )
    bands: Several[Height] = Field(
        (), description="Heights in m that end the height bands. By default, half of the top."
    )
    seed: int = Field(
        0, ge=0, lt=2**32, description="Has no effect: the intervals draw no random numbers."
    )

    @field_validator("fix")
    @classmethod
    def _known_and_in_range(cls, fixed: dict[str, float]) -> dict[str, float]:
        for name, value in fixed.items():
            if name not in ADJUSTABLE:
                raise EntryError(name, f"the parameters are {listed(ADJUSTABLE)}")
            low, high = ADJUSTABLE[name].allowed
            if not low <= value <= high:
                raise EntryError(name, f"it must be from {low:g} to {high:g}")
        return fixed

    @field_validator("test")
    @classmethod
    def _filters(cls, changes: dict[str, Any]) -> dict[str, str]:
        """Keeps each filter in its text form, in which an empty text switches it off."""
        written = {}
        for name, value in changes.items():
            key = name.replace("_", "-")
            if key not in FILTER_KEYS:
                raise EntryError(name, f"the filters are {listed(FILTER_KEYS)}")
            try:
                filters = Selection.checked(
                    {} if isinstance(value, str) and not value else {key: value}
                )
            except InputError as error:
                raise EntryError(name, str(error).partition(f"for {key}: ")[2]) from None
            written[key] = filters.to_query().get(key, "")
        return written

    def source(self, model: str, *, has_ustar: bool) -> Source:
        """Where one model's u∗ comes from. The power law has none: it scales a speed."""
        source = self.ustar
        if source == "auto":
            source = "measured" if has_ustar and not MODELS[model].from_buildings else "fitted"
        return "reference" if source in MEASURED and not MODELS[model].has_ustar else source

    @property
    def needs_ustar(self) -> bool:
        """Whether a complete record includes u∗, on data that has it."""
        return any(self.source(model, has_ustar=True) in MEASURED for model in self.models)

    def needs_ustar_in(self, selection: Selection) -> bool:
        """As `needs_ustar`, but a u∗ that is estimated from the profiles is never used."""
        return selection.fluxes == "measured" and self.needs_ustar

    def test_selection(self, selection: Selection) -> Selection:
        """The selection to rank on. A z/L range of its own is not taken as |z/L| unless said."""
        changes = ({"abs-zeta": ""} if "zeta" in self.test else {}) | self.test
        query = selection.to_query() | changes
        return Selection.checked({key: text for key, text in query.items() if text})


def idle_options(
    options: CompareOptions,
    running: list[str],
    filtered: Filtered,
    records: Records,
    *,
    surveyed: bool,
) -> dict[str, str]:
    """The options that are set and change nothing, each with the reason as a clause.

    `running` are the models that could run, and `surveyed` says whether a file gave the buildings.
    """
    given = options.to_query()
    causes = (
        *_idle_settings(options, running, records),
        *_idle_parameters(options, running),
        *_idle_buildings(options, running, filtered, surveyed=surveyed),
        *_idle_choices(options, running, filtered.mast, records),
    )
    return {key: cause for key, cause in reversed(causes) if key in given}


_Causes = Iterator[tuple[str, str]]


def _absent(users: list[str], options: CompareOptions) -> str:
    names = listed((MODELS[key].name for key in users), "and")
    one, chosen = len(users) == 1, any(key in options.models for key in users)
    state = "cannot run" if chosen else f"{'is' if one else 'are'} not chosen"
    return f"only {names} use{'s' * one} it, and {'that model' if one else 'they'} {state}"


def _idle_settings(options: CompareOptions, running: list[str], records: Records) -> _Causes:
    for key in dict.fromkeys(key for model in MODELS.values() for key in model.settings):
        users = [name for name, model in MODELS.items() if key in model.settings]
        if not set(users) & set(running):
            yield key, _absent(users, options)
    inverse_l = np.zeros(1) if records.inverse_l is None else records.inverse_l
    # A test set may hold the air that the selection lacks.
    if records.inverse_l is None or not options.test:
        stable, unstable = (inverse_l > 0).any(), (inverse_l < 0).any()
        if not stable:
            yield "gryning-b", "no selected record is stable"
        if not unstable:
            yield "gryning-full", "no selected record is unstable"
        if not stable and not unstable:
            yield "psi", "every selected record counts as neutral"


def _idle_parameters(options: CompareOptions, running: list[str]) -> _Causes:
    def cause(name: str) -> str:
        key = name.partition(".")[0]
        return "" if key in running else _absent([key], options)

    yield from ((f"fix.{name}", cause(name)) for name in options.fix if cause(name))
    for name in options.free:
        why = cause(name) or (
            "it is fixed"
            if name in options.fix
            else ""
            if ADJUSTABLE[name].held_at is not None
            else "it is fitted anyway"
        )
        if why:
            yield "free", why if len(options.free) == 1 else f"for {name}, {why}"
    fitted = [
        key
        for key in running
        if MODELS[key].length_fit
        and any(f"{key}.{p.key}" not in options.fix for p in MODELS[key].parameters)
    ]
    if not fitted:
        yield "fit-to", "it is for NM and the power-law z₀, and neither is being fitted"


def _idle_buildings(
    options: CompareOptions, running: list[str], filtered: Filtered, *, surveyed: bool
) -> _Causes:
    """A figure is idle if every model takes the same from the buildings without it."""
    chosen = [key for key in options.models if MODELS[key].from_buildings]
    heights, canopy = filtered.mast.heights, filtered.selection.canopy_height
    site: Buildings = options
    if surveyed:
        site = options.model_copy(update=SITES["Shibuya"].model_dump(include=set(FIGURES)))
    for name, field in Buildings.model_fields.items():
        if getattr(options, name) == field.default:
            continue
        change = {name: field.default}
        moved = not (surveyed and name in FIGURES) and any(
            str(roughness(key, site)) != str(roughness(key, site.model_copy(update=change)))
            for key in chosen
        )
        takers = (MODELS[key].given for key in running)
        without = options.model_copy(update=change)
        moved = moved or any(
            str(given(heights, options, canopy)) != str(given(heights, without, canopy))
            for given in takers
        )
        if not moved:
            cause = "the file of buildings gives it" if surveyed and name in FIGURES else ""
            yield str(field.alias), cause or "none of the chosen models uses it"


def _idle_choices(
    options: CompareOptions, running: list[str], mast: Mast, records: Records
) -> _Causes:
    yield "seed", "the intervals draw no random numbers"
    has_ustar = mast.has_ustar and not mast.estimated
    if not any(options.source(key, has_ustar=has_ustar) == "reference" for key in running):
        yield "reference-height", "no model takes its scale from a reference height"
    if options.ustar in MEASURED and not any(MODELS[k].has_ustar for k in options.models):
        yield "ustar", "no chosen model has a u∗"
    if options.ustar == "layer" and mast.dataset["ustar"].heights.size == 1:
        yield "ustar", "u∗ is measured at one height only"
    if np.isnan(records.direction).all():
        yield from ((key, "the records have no direction") for key in ("sectors", "sector-edges"))
    if options.sector_edges:
        yield "sectors", "the sector edges take its place"
