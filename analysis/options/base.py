"""The base class of all options: their validation, and their form in a link."""

from collections.abc import Iterator, Mapping
from typing import Any, Self, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from ..errors import InputError
from ..text import quoted
from .roles import Role, Setting
from .values import IN_ORDER, written

Query = Mapping[str, str]
"""Options as a link holds them: texts by key."""

_LONGEST_KEY = 60
"""A message cuts a key to so many characters."""


def option_of(key: str) -> str:
    """The option that a key belongs to: `fix` for `fix.nm.lc_m`, and else the key itself."""
    return key.partition(".")[0]


def _role_of(field: FieldInfo) -> Role:
    return next((item for item in field.metadata if isinstance(item, Role)), Role())


class OptionError(InputError):
    """A value that an option cannot take. `reason` is the clause that says why."""

    def __init__(self, message: str, key: str = "", reason: str = "", given: object = "") -> None:
        super().__init__(message)
        self.key = key
        self.reason = reason
        self.given = given

    def naming(self, name: str) -> str:
        """The message with another name for the option, such as its field's label."""
        return _refusal(self.given, name, self.reason) if self.reason else str(self)


def _refusal(given: object, name: str, reason: str) -> str:
    return f"Cannot use {quoted(given)} for {name[:_LONGEST_KEY]}: {reason}."


class EntryError(ValueError):
    """What is wrong with one entry of a mapping, so that the others can be kept."""

    def __init__(self, entry: str, message: str) -> None:
        super().__init__(message)
        self.entry = entry


class Options(BaseModel):
    """A field `min_speed` is `min-speed` in a link and `--min-speed` on the command line.

    An entry of a mapping has a key of its own, as in `fix.nm.lc_m=60`.
    """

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
            raise _explained(error.errors()[0], values) from None

    @classmethod
    def owns(cls, key: str) -> bool:
        """Whether a link's key, or a Python keyword, is one of these options."""
        name, is_entry, _ = key.partition(".")
        field = cls.model_fields.get(name.replace("-", "_"))
        if field is None:
            return False
        return not is_entry or get_origin(field.annotation) is dict

    @classmethod
    def taken_from(cls, keywords: dict[str, Any]) -> Self:
        """The options among a caller's keywords, which are removed from them."""
        return cls.checked({key: keywords.pop(key) for key in list(keywords) if cls.owns(key)})

    @classmethod
    def roles(cls) -> dict[str, Role]:
        """What each option declares, by its key."""
        return {str(field.alias): _role_of(field) for field in cls.model_fields.values()}

    @classmethod
    def numbered(cls) -> list[str]:
        """The keys of the options whose entries are `Numbered`."""
        fields = cls.model_fields.values()
        return [str(field.alias) for field in fields if IN_ORDER in field.metadata]

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, dict[str, str]]:
        """The options in a link, less the bad ones, and what is wrong with each of those."""
        options, errors = cls.with_errors(query)
        return options, {key: str(error) for key, error in errors.items()}

    @classmethod
    def with_errors(cls, query: Query) -> tuple[Self, dict[str, OptionError]]:
        """As `from_query`, with the errors themselves."""
        kept = {key: text for key, text in query.items() if cls.owns(key)}
        problems: dict[str, OptionError] = {}
        while True:
            values = _nested(kept)
            try:
                return cls.model_validate(values), problems
            except ValidationError as error:
                problem = _explained(error.errors()[0], values)
                culprits = [k for k in kept if k == problem.key or k.startswith(f"{problem.key}.")]
                for culprit in culprits or list(kept):
                    problems[culprit] = problem
                    del kept[culprit]

    def settings(self) -> Iterator[Setting]:
        """The options that are not at their defaults."""
        given = self.model_fields_set
        for name, field in type(self).model_fields.items():
            if name not in given:
                continue
            value = getattr(self, name)
            if isinstance(value, dict):
                for entry in sorted(value):
                    yield Setting(f"{field.alias}.{entry}", entry, value[entry], _role_of(field))
            elif value != field.default:
                yield Setting(str(field.alias), "", value, _role_of(field))

    def to_query(self) -> dict[str, str]:
        """The link's form of the options that are not at their defaults."""
        return {setting.key: written(setting.value) for setting in self.settings()}

    @property
    def cache_key(self) -> Any:
        """Everything in these options that a result can depend on, as JSON can hold it."""
        return self.to_query()


def _nested(query: Query) -> dict[str, Any]:
    """The query with the entries of each mapping gathered under its name."""
    values: dict[str, Any] = {}
    for key, text in query.items():
        name, _, entry = key.partition(".")
        if entry:
            values.setdefault(name, {})[entry] = text
    # A bare `fix=…` goes last. It then replaces the entries, and is refused with a message.
    for key, text in query.items():
        name, _, entry = key.partition(".")
        if not entry:
            values[name] = text
    return values


def _explained(error: ErrorDetails, values: Mapping[str, Any]) -> OptionError:
    """One of pydantic's errors, in a user's terms."""
    key, *within = error["loc"]
    key = str(key)
    if error["type"] == "extra_forbidden":
        return OptionError(f"There is no option {quoted(key)}.", key)
    given = values.get(key, values.get(key.replace("-", "_")))
    cause = error.get("ctx", {}).get("error")
    if isinstance(given, Mapping):
        entry = cause.entry if isinstance(cause, EntryError) else next(iter(within), None)
        if entry in given:
            key, given = f"{key}.{entry}", given[entry]
    if error["type"] in ("float_parsing", "float_type", "finite_number"):
        cause = f"{quoted(error['input'])} is not a number"
    reason = str(cause or error["msg"].replace("Input should", "it should")).rstrip(".")
    shown = ",".join(map(str, given)) if isinstance(given, list | tuple) else given
    return OptionError(_refusal(shown, key, reason), key, reason, shown)
