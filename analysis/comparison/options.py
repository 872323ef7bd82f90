"""The options of a comparison, and what each of them needs in order to have an effect."""

from typing import Annotated, Any, Literal, Self, cast

from pydantic import field_validator

from ..buildings.morphometry import SITES, Buildings, roughness
from ..buildings.wedges import FIGURES
from ..options import (
    BY_ANALYSIS,
    EntryError,
    Query,
    Scope,
    Setting,
    Several,
    Situation,
    need,
    one_of,
    option,
    written,
)
from ..selection.held_out import HeldOut
from ..selection.options import Binning, Height, Selection
from ..text import listed
from .models import DEFAULT_MODELS, MODELS, SEA_MODELS, Model, Parameter, adjustable
from .models.settings import ModelSettings
from .prediction import MEASURED, UstarSource


def _model_of(name: str) -> str:
    """The model's id in a parameter's name, such as nm.lc_m."""
    return name.rpartition(".")[0]


def _running(situation: Situation) -> list[str]:
    return [key for key, model in situation.models.items() if model.can_run]


def _why_not_running(situation: Situation, key: str) -> str | None:
    if key in _running(situation):
        return None
    state = "cannot run" if key in situation.models else "is not chosen"
    return f"only {MODELS[key].name} uses it, and that model {state}"


def _its_model_runs(situation: Situation, setting: Setting) -> str | None:
    return _why_not_running(situation, _model_of(setting.entry))


def _why_not_freed(situation: Situation, name: str) -> str | None:
    if why := _why_not_running(situation, _model_of(name)):
        return why
    if name in situation.options(CompareOptions).fix:
        return "it is fixed"
    if adjustable()[name].held_at is None:
        return "it is fitted anyway"
    return None


def _frees_a_parameter(situation: Situation, setting: Setting) -> str | None:
    reasons = {name: _why_not_freed(situation, name) for name in setting.value}
    if len(reasons) == 1:
        return next(iter(reasons.values()))
    return "; ".join(f"for {name}, {why}" for name, why in reasons.items() if why) or None


def _fits_a_length(situation: Situation) -> bool:
    options = situation.options(CompareOptions)
    return any(
        MODELS[key].length_fit and options.free_parameters(key) for key in _running(situation)
    )


def _uses_a_reference(situation: Situation) -> bool:
    options, has_ustar = situation.options(CompareOptions), situation.has_measured_ustar
    sources = [options.source(key, has_ustar=has_ustar) for key in _running(situation)]
    return "reference" in sources


def _source_matters(situation: Situation, setting: Setting) -> str | None:
    if setting.value in MEASURED and not any(MODELS[key].has_ustar for key in situation.models):
        return "no chosen model has a u∗"
    if setting.value == "layer" and situation.ustar_heights.size == 1:
        return "u∗ is measured at one height only"
    return None


def figure_changes_a_model(situation: Situation, setting: Setting) -> str | None:
    """The need of a building figure on a page of models: without it, some model would differ."""
    options = situation.options(CompareOptions)
    name = setting.key.replace("-", "_")
    unset = {name: Buildings.model_fields[name].default}
    site: Buildings = options
    if situation.has_buildings:
        # The file gives the figures. Any complete set of them shows which choices matter.
        site = options.model_copy(update=SITES["Shibuya"].model_dump(include=set(FIGURES)))
    is_from_file = situation.has_buildings and name in FIGURES
    canopy = situation.options(Selection).canopy_height

    def lengths(key: str, figures: Buildings) -> str:
        return repr(roughness(key, figures))

    def given(model: Model, settings: CompareOptions) -> str:
        return repr(model.given and model.given(situation.heights, settings, canopy))

    # The answers are compared as text, in which NaN equals NaN.
    for key, use in situation.models.items():
        model = MODELS[key]
        if model.from_buildings and not is_from_file:
            if lengths(key, site) != lengths(key, site.model_copy(update=unset)):
                return None
        elif use.can_run and given(model, options) != given(
            model, options.model_copy(update=unset)
        ):
            return None
    return "the file of buildings gives it" if is_from_file else "none of the chosen models uses it"


def _fixed_parameter(setting: Setting) -> str:
    parameter, model = adjustable()[setting.entry], MODELS[_model_of(setting.entry)]
    value = f"{written(setting.value).replace('-', '−')} {parameter.unit}".strip()
    return f"{parameter.symbol} = {value} in {model.name}"


_ModelIds = Several[Annotated[str, one_of(MODELS)]]


def _models_option(default: tuple[str, ...]) -> Any:
    return option(
        default,
        f"The models to compare: {', '.join(MODELS)}. Over the sea the default has charnock too.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        keeps_zoom=True,
    )


class CompareOptions(Binning, ModelSettings, HeldOut):
    """Which models to compare, and how."""

    models: _ModelIds = _models_option(DEFAULT_MODELS)
    ustar: Literal["auto", UstarSource] = option(
        "auto",
        "Where u∗ comes from: measured at the flux height, the mean of the layer’s flux heights, "
        "fitted to each profile, or from the speed at a reference height. Auto is measured, but "
        "fitted for building methods and for data without a measured u∗.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_source_matters,),
    )
    reference_height: Height | None = option(
        None,
        "The height in m whose speed anchors the profile. By default the lowest.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
        needs=(need(_uses_a_reference, "no model takes its scale from a reference height"),),
    )
    fix: dict[str, float] = option(
        {},
        "Hold a parameter at a value, such as nm.lc_m=62.5.",
        of=Scope.DATASET,
        told=_fixed_parameter,
        fixes=True,
        needs=(_its_model_runs,),
        keeps_zoom=True,
    )
    free: Several[str] = option(
        (),
        "Fit a parameter that is held by default, such as most.d_m.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(_frees_a_parameter,),
    )
    fit_to: Literal["speed", "z0l"] = option(
        "speed",
        "Fit NM and the power-law z₀ to speed, or to the mean z₀L as at Rome.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(
            need(_fits_a_length, "it is for NM and the power-law z₀, and neither is being fitted"),
        ),
    )
    rank_by: Literal["rmse", "rp"] = option(
        "rmse", "The score that ranks the models.", of=Scope.VISIT, told=BY_ANALYSIS
    )
    bands: Several[Height] = option(
        (),
        "Heights in m that end the height bands. By default, half of the top.",
        of=Scope.DATASET,
        told="height bands that end at {} m",
    )
    seed: int = option(
        0,
        "Has no effect: the intervals draw no random numbers.",
        of=Scope.VISIT,
        told=BY_ANALYSIS,
        needs=(need(lambda situation: False, "the intervals draw no random numbers"),),
        ge=0,
        lt=2**32,
    )

    @field_validator("fix")
    @classmethod
    def _known_and_in_range(cls, fixed: dict[str, float]) -> dict[str, float]:
        known = adjustable()
        for name, value in fixed.items():
            if name not in known:
                raise EntryError(name, f"the parameters are {listed(known)}")
            low, high = known[name].limits
            if not low <= value <= high:
                raise EntryError(name, f"it must be from {low:g} to {high:g}")
        return fixed

    @field_validator("free")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        known = adjustable()
        if any(name not in known for name in names):
            raise ValueError(f"choose from {listed(known, 'or')}")
        return names

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, dict[str, str]]:
        """The options in a link, with the default models of the surface that it states."""
        if cls is CompareOptions and query.get("surface") == "sea":
            return cast(tuple[Self, dict[str, str]], _OverSea.from_query(query))
        return super().from_query(query)

    @property
    def default_models(self) -> tuple[str, ...]:
        """The models that are compared over this surface, unless others are named."""
        return tuple(type(self).model_fields["models"].default)

    @property
    def chosen(self) -> dict[str, Model]:
        """The models to compare, by their ids. From here on they travel as values."""
        return {key: MODELS[key] for key in self.models}

    @property
    def cache_key(self) -> Any:
        return [self.to_query(), [model.cache_key for model in self.chosen.values()]]

    def held_value(self, model: str, parameter: Parameter) -> float | None:
        """The value at which a model's parameter is held; None if it is fitted."""
        name = f"{model}.{parameter.key}"
        if name in self.fix:
            return self.fix[name]
        return None if name in self.free else parameter.held_at

    def free_parameters(self, model: str) -> tuple[Parameter, ...]:
        """The parameters of a model that these options do not hold."""
        return tuple(p for p in MODELS[model].parameters if self.held_value(model, p) is None)

    def source(self, model: str, *, has_ustar: bool) -> UstarSource:
        """Where one model's u∗ comes from. A model that has no u∗ scales a speed instead."""
        source = self.ustar
        if source == "auto":
            source = "measured" if has_ustar and not MODELS[model].from_buildings else "fitted"
        if source in MEASURED and not MODELS[model].has_ustar:
            return "reference"
        return source

    def needs_ustar_in(self, selection: Selection) -> bool:
        """Whether a complete record includes u∗. One estimated from the profiles is never used."""
        sources = [self.source(model, has_ustar=True) for model in self.models]
        return selection.fluxes == "measured" and any(source in MEASURED for source in sources)

    @property
    def uses_buildings(self) -> bool:
        return any(model.from_buildings for model in self.chosen.values())


class _OverSea(CompareOptions):
    """The same options, with the default models of the sea."""

    models: _ModelIds = _models_option(SEA_MODELS)
