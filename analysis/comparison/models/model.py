"""What a profile model is: a plain function, its parameters, and what it declares about itself."""

import hashlib
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from enum import Flag, auto
from functools import cached_property, partial
from types import CodeType, FunctionType
from typing import Any, Literal

from ...arrays import Array, Number
from ...physics.profiles import Category
from ...text import listed
from .inputs import INPUTS
from .parameters import Parameter, Term
from .settings import ModelSettings

Values = Mapping[str, Number]
"""A model's parameters, by their keys."""

Family = Literal["everyday", "special", "buildings", "terrain-class", "sea"]


class Shortcut(Flag):
    """Facts about a model that make its fit quicker. A model needs none of them.

    They never change a result: a test fits each model with and without the ones that it declares.
    """

    NONE = 0
    PROPORTIONAL = auto()
    """U is proportional to u∗, so a fitted u∗ follows from one division."""
    SHARED_SHAPE = auto()
    """U is u∗ times one shape for all records, so the fit needs only sums over the records."""
    COMPLEX_STEPS = auto()
    """The function is analytic (no `abs`, `maximum` or comparison) and takes complex parameters,
    which give exact derivatives. Only the fit of a shared shape uses this.
    """
    LINEAR_IN_LOG_Z0 = auto()
    """U is linear in ln z0, so with a measured u∗ the best z0 has a closed form."""


def inputs_of(function: Callable[..., Any]) -> tuple[str, ...]:
    """The names of a function's keyword-only arguments."""
    arguments = inspect.signature(function).parameters.values()
    return tuple(one.name for one in arguments if one.kind is one.KEYWORD_ONLY)


@dataclass(frozen=True)
class Model:
    """One way to describe a wind profile. Only the first five fields are needed.

    The model holds at the heights where its profile in neutral air is above 0, and there for each
    record in which it gives a speed above 0. A fit may not move a height out of that range.
    """

    name: str
    equation: str
    summary: str
    parameters: tuple[Parameter, ...]
    speed: Callable[..., Array]
    """The function: see `formulas.py`. It gets the `parameters` in their order."""
    shortcuts: Shortcut = Shortcut.NONE
    source: str = ""
    """Its key in the bibliography. A textbook formula has none."""
    family: Family = "everyday"
    """Where the page lists it. The family "buildings" takes z0 and d from a building method."""

    # Where it holds.
    base: Callable[..., Array] | None = None
    """A simpler profile that it corrects. It then holds only where that one is above 0."""
    top: Callable[..., Array] | None = None
    """From u∗ and named inputs, the height in m at which it ends."""
    undefined: str = "not above d + z₀"
    """Says of a height why the model has no value there."""
    surface_layer: bool = False
    """Whether it claims to hold in the surface layer only."""
    needs_stability: bool = False
    """Whether it refuses data without stability. Otherwise it takes them as neutral."""
    needs_rotation: bool = False
    """Whether it refuses a site near the equator."""

    # Where its numbers come from, and what follows from them.
    has_ustar: bool = True
    """If not, the function's second argument is only a scale, which is never measured."""
    given: Callable[[Array, ModelSettings, float | None], dict[Term, float]] | None = None
    """From the heights, the settings and the canopy's height: the values that the site supplies.

    These are not fitted. It raises an InputError if the site cannot supply them.
    """
    given_by: tuple[str, ...] = ()
    """The keys of the options that `given` cannot do without."""
    derived: Callable[[Mapping[str, float]], dict[Term, float]] | None = None
    """From the parameters, further values to report."""
    categories: tuple[Category, ...] = ()
    """A standard's terrain categories. The nearest is reported, and each can be chosen."""
    length_fit: Literal["linear", "logarithmic"] | None = None
    """How its paper fitted it to the mean z0L(z), if it did."""

    def __post_init__(self) -> None:
        if unknown := [name for name in self.inputs if name not in INPUTS]:
            raise TypeError(
                f"{self.name} asks for {listed(unknown)}. The inputs are {listed(INPUTS)}."
            )
        arguments = ["z", "ustar", *(parameter.key for parameter in self.parameters)]
        try:
            inspect.signature(self.speed).bind(*arguments, **dict.fromkeys(self.inputs))
        except TypeError:
            raise TypeError(f"The function of {self.name} must take {listed(arguments)}.") from None

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        """The names of the inputs that its function asks for."""
        return inputs_of(self.speed)

    @cached_property
    def top_inputs(self) -> tuple[str, ...]:
        return inputs_of(self.top) if self.top else ()

    @property
    def settings(self) -> tuple[str, ...]:
        """The keys of the options that it reads."""
        keys = [key for name in (*self.inputs, *self.top_inputs) for key in INPUTS[name]]
        return tuple(dict.fromkeys([*keys, *self.given_by]))

    @property
    def uses_stability(self) -> bool:
        return "inverse_l" in self.inputs

    @property
    def from_buildings(self) -> bool:
        return self.family == "buildings"

    @property
    def is_for_land(self) -> bool:
        """Whether it needs a canopy, buildings or a class of terrain, which the sea has not."""
        return self.family in ("buildings", "terrain-class") or "canopy_height" in self.inputs

    @cached_property
    def cache_key(self) -> str:
        """A hash of its content, so that a changed model never gets the old one's result."""
        return hashlib.sha256(repr(_content(self)).encode()).hexdigest()


def _globals_used(function: FunctionType) -> list[Any]:
    """The numbers, texts and functions of its module that a function names."""
    found = (function.__globals__.get(name) for name in function.__code__.co_names)
    return [value for value in found if isinstance(value, int | float | str | FunctionType)]


def _content(value: Any, callers: tuple[FunctionType, ...] = ()) -> Any:
    """A value with each function in it replaced by its code, which `repr` leaves out."""
    if isinstance(value, FunctionType):
        if value in callers:
            return value.__qualname__
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        defaults = [value.__defaults__, value.__kwdefaults__]
        parts = [value.__code__, defaults, enclosed, _globals_used(value)]
        return _content(parts, (*callers, value))
    if isinstance(value, CodeType):
        return [value.co_code, value.co_names, _content(value.co_consts, callers)]
    if isinstance(value, partial):
        return _content([value.func, value.args, value.keywords], callers)
    if is_dataclass(value):
        return [_content(getattr(value, field.name), callers) for field in fields(value)]
    if isinstance(value, dict):
        return _content(list(value.items()), callers)
    if isinstance(value, list | tuple):
        return [_content(item, callers) for item in value]
    return value
