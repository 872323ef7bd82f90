"""Frozen options whose one definition gives validation, link, flags and cache key.

Every value has a text form, the same in a link and on the command line: `10,20,40` for a list,
`-0.1:0.1` for a span, `fix.nm.lc_m=60` for an entry of a mapping.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Annotated, Any, NamedTuple, Self, TypeVar, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from .errors import InputError
from .text import exact, listed, quoted

Query = Mapping[str, str]
T = TypeVar("T")


class Span(NamedTuple):
    """From `low` to `high`; None leaves that end open."""

    low: float | None
    high: float | None

    def __str__(self) -> str:
        return ":".join("" if end is None else exact(end) for end in self)


def _split_span(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    ends = value.replace("−", "-").split(":")
    if len(ends) != 2:
        raise ValueError("write it as low:high")
    return tuple(end.strip() or None for end in ends)


def _rising(span: Span) -> Span:
    if span.low is not None and span.high is not None and span.low > span.high:
        raise ValueError("the lower end is above the upper one")
    return span


def split_list(value: Any) -> Any:
    """The items of a comma-separated text; a lone value is a list of one."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if isinstance(value, Iterable) else [value]


def one_of(known: Collection[str]) -> AfterValidator:
    """Accepts the ids of a registry."""

    def check(value: str) -> str:
        if value not in known:
            raise ValueError(f"choose from {listed(known, 'or')}")
        return value

    return AfterValidator(check)


Range = Annotated[Span, BeforeValidator(_split_span), AfterValidator(_rising)]
Several = Annotated[
    tuple[T, ...],
    BeforeValidator(split_list),
    AfterValidator(lambda items: tuple(dict.fromkeys(items))),
]


def written(value: Any) -> str:
    """An option's value as a link writes it."""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return exact(value)
    return ",".join(map(written, value)) if type(value) is tuple else str(value)


class Options(BaseModel):
    """A field `min_speed` is `min-speed` in a link and `--min-speed` on the command line."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        alias_generator=lambda name: name.replace("_", "-"),
        validate_by_name=True,
    )

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """The options, or an InputError that names the first bad value."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_explain(error.errors()[0], values)[1]) from None

    @classmethod
    def owns(cls, key: str) -> bool:
        """Whether a link's key, or a Python keyword, is one of these options."""
        name, dot, _ = key.partition(".")
        field = cls.model_fields.get(name.replace("-", "_"))
        return field is not None and (not dot or get_origin(field.annotation) is dict)

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, dict[str, str]]:
        """The options in a link, less the bad ones, and what is wrong with each of those."""
        kept = {key: text for key, text in query.items() if cls.owns(key)}
        problems: dict[str, str] = {}
        while True:
            values: dict[str, Any] = {}
            for key, text in sorted(kept.items(), key=lambda item: "." not in item[0]):
                name, _, entry = key.partition(".")
                if entry:
                    values.setdefault(name, {})[entry] = text
                else:
                    values[name] = text
            try:
                return cls.model_validate(values), problems
            except ValidationError as error:
                key, message = _explain(error.errors()[0], values)
                culprits = [k for k in kept if k == key or k.startswith(f"{key}.")]
                for culprit in culprits or list(kept):
                    problems[culprit] = message
                    del kept[culprit]

    def to_query(self) -> dict[str, str]:
        """The link's form of the options that are not at their defaults."""
        query: dict[str, str] = {}
        for name, field in type(self).model_fields.items():
            value = getattr(self, name)
            if isinstance(value, dict):
                query |= {f"{field.alias}.{key}": written(value[key]) for key in sorted(value)}
            elif value != field.default:
                query[str(field.alias)] = written(value)
        return query


class EntryError(ValueError):
    """What is wrong with one entry of a mapping, so that the others can be kept."""

    def __init__(self, entry: str, message: str) -> None:
        super().__init__(message)
        self.entry = entry


def _explain(error: ErrorDetails, values: Mapping[str, Any]) -> tuple[str, str]:
    """The key at fault, and a sentence about it."""
    key = str(error["loc"][0])
    if error["type"] == "extra_forbidden":
        return key, f"There is no option {quoted(key)}."
    given = values.get(key, values.get(key.replace("-", "_")))
    cause = error.get("ctx", {}).get("error")
    if isinstance(given, Mapping):
        entry = cause.entry if isinstance(cause, EntryError) else [*error["loc"], None][1]
        if entry in given:
            key, given = f"{key}.{entry}", given[entry]
    if error["type"] in ("float_parsing", "float_type", "finite_number"):
        cause = f"{quoted(error['input'])} is not a number"
    reason = str(cause or error["msg"].replace("Input should", "it should"))
    shown = ",".join(map(str, given)) if isinstance(given, list | tuple) else given
    return key, f"Cannot use {quoted(shown)} for {key[:60]}: {reason.rstrip('.')}."
