"""The options of a comparison."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from ..errors import InputError
from ..options import EntryError, Several, one_of
from ..selection.options import FILTER_KEYS, Binning, Height, Selection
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
        "Auto is measured, but fitted for building methods and for data without u∗.",
    )
    reference_height: Height | None = Field(
        None, description="The height in m whose speed anchors the profile. By default the lowest."
    )
    fix: dict[str, float] = Field(
        {}, description="Hold a parameter at a value, such as nm.lc_m=62.5."
    )
    free: Several[Annotated[str, one_of(ADJUSTABLE)]] = Field(
        (), description="Fit a parameter that is held by default: most.d_m."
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
    seed: int = Field(0, ge=0, lt=2**32, description="The seed of the resampling.")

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

    def test_selection(self, selection: Selection) -> Selection:
        """The selection to rank on. A z/L range of its own is not taken as |z/L| unless said."""
        changes = ({"abs-zeta": ""} if "zeta" in self.test else {}) | self.test
        query = selection.to_query() | changes
        return Selection.checked({key: text for key, text in query.items() if text})
