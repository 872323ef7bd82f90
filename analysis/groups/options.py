"""What is compared: parts of the selection, other datasets, or selections that were pinned."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any
from urllib.parse import parse_qsl, urlencode

from pydantic import BeforeValidator, Field, field_validator

from ..options import (
    BY_ANALYSIS,
    EntryError,
    Numbered,
    Options,
    Query,
    Scope,
    Setting,
    Situation,
    option,
    written,
)
from ..selection.options import Selection
from .heights import Scale

SPLITS = ("month", "season", "year", "day-night")
LONGEST_NAME = 40


def packed(query: Query) -> str:
    """Several options as one text, such as `heights=10,20&min-speed=3`."""
    return urlencode(sorted(query.items()), safe=",:/")


def unpacked(text: str) -> dict[str, str]:
    """The options in such a text."""
    return dict(parse_qsl(text, keep_blank_values=True))


def _as_text(value: Any) -> Any:
    """A Python caller may give the options as a mapping of keywords."""
    if not isinstance(value, Mapping):
        return value
    query: dict[str, str] = {}
    for keyword, given in value.items():
        key = str(keyword).replace("_", "-")
        if isinstance(given, Mapping):
            query |= {f"{key}.{entry}": written(one) for entry, one in given.items()}
        else:
            query[key] = written(tuple(given) if isinstance(given, list) else given)
    return packed(query)


PackedOptions = Annotated[str, BeforeValidator(_as_text), Field(max_length=4000)]


def _has_its_dataset(situation: Situation, setting: Setting) -> str | None:
    if setting.entry in situation.options(Grouping).beside:
        return None
    return f"there is no dataset {setting.entry} beside this one"


class Grouping(Options):
    """Either a split, or any number of other datasets and pins."""

    group_by: str = option(
        "",
        "Compare the selection’s parts: month, season, year, day-night, or before and after a "
        "date such as 2014-08-15.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    beside: Numbered[str] = option(
        {},
        "Compare with another dataset, which keeps its own heights and settings.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
        names_datasets=True,
    )
    beside_with: Numbered[PackedOptions] = option(
        {},
        "Settings of one of those datasets, by its number, such as 1=canopy-height=20&heights=30.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
        needs=(_has_its_dataset,),
    )
    pin: dict[str, PackedOptions] = option(
        {},
        "Compare with another selection, under a name, such as west=sector=225:315&min-speed=3.",
        of=Scope.DATASET,
        told=BY_ANALYSIS,
    )
    group_height: Scale = option(
        "z",
        "Draw the groups’ profiles against z, z/H, z over the top height, or (z − d)/z₀.",
        of=Scope.VISIT,
        told=None,
    )

    @field_validator("group_by", mode="before")
    @classmethod
    def _split_or_date(cls, value: Any) -> str:
        text = str(value).strip()
        if not text or text in SPLITS:
            return text
        try:
            return date.fromisoformat(text.removesuffix(" 00:00:00")).isoformat()
        except ValueError:
            raise ValueError(f"choose {', '.join(SPLITS)} or a date such as 2014-08-15") from None

    @field_validator("beside_with", mode="before")
    @classmethod
    def _numbers_as_text(cls, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(number): settings for number, settings in value.items()}
        return value

    @field_validator("pin")
    @classmethod
    def _selections(cls, pins: dict[str, str]) -> dict[str, str]:
        for name, text in pins.items():
            if not name.strip() or len(name) > LONGEST_NAME:
                raise EntryError(name, f"its name needs 1 to {LONGEST_NAME} characters")
            try:
                pinned_selection(text)
            except ValueError as error:
                raise EntryError(name, str(error)) from None
        return dict(sorted(pins.items()))

    @property
    def is_on(self) -> bool:
        return bool(self.group_by or self.beside or self.pin)


ALL_RECORDS = "all"
"""The text of a pin that has no filter. A link cannot hold an empty one."""


def pinned_selection(text: str) -> Selection:
    """The selection that a pin holds. A ValueError says what is wrong with it."""
    query = {} if text == ALL_RECORDS else unpacked(text)
    for key in query:
        if not Selection.owns(key):
            raise ValueError(f"“{key[:LONGEST_NAME]}” is no filter")
    selection, problems = Selection.with_errors(query)
    for problem in problems.values():
        raise ValueError(f"for {problem.key}, {problem.reason}")
    return selection
