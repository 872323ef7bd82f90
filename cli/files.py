"""The files that a command reads, and the flags that say how to read them."""

import re
from collections.abc import Iterable
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click

from .. import example, load
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.selection.options import Selection
from ..analysis.text import quoted
from ..data.catalogue.examples import EXAMPLES
from ..data.quantities import AXES, QUANTITIES
from .flags import Command, Decorator, together


class Files(NamedTuple):
    """FILEs or an example, and the flags that say how to read them."""

    paths: tuple[str, ...]
    example: str | None
    mappings: tuple[str, ...]
    answers: dict[str, Any]

    def open(self) -> Dataset:
        if self.example:
            return example(self.example)
        return load(*self.paths, mapping=self.mappings, **self.answers)


class _AnswerFlag(NamedTuple):
    """`takes` is what the help shows for its value; empty for a flag that takes none."""

    flag: str
    takes: str
    help: str


# By the mapping's field.
_ANSWERS = {
    "height": _AnswerFlag("--height", "METRES", "The height of the columns that have none."),
    "file_heights": _AnswerFlag(
        "--file-height", "NAME=METRES", "That height for one file, or for several, as *_top.csv."
    ),
    "join": _AnswerFlag("--join", "", "Join files whose sites, sources or values differ."),
    "columns": _AnswerFlag(
        "--column", "NAME=…", "Correct a column: ws,0.5,knots,reversed (any of these) or ignore."
    ),
    "offset": _AnswerFlag("--offset", "METRES", "Add this to the file’s heights."),
    "direction_offset": _AnswerFlag(
        "--direction-offset", "DEGREES", "Add this to the file’s directions."
    ),
    "header_row": _AnswerFlag(
        "--header-row", "N", "The row that names the columns; 0 if none does."
    ),
    "sheet": _AnswerFlag("--sheet", "NAME", "The workbook’s sheet, by name or number."),
    "member": _AnswerFlag("--member", "PATTERN", "The archive’s files to read, as *.csv."),
    "at": _AnswerFlag("--at", "LAT,LON", "The point of a grid, or the nearest station, to read."),
    "station": _AnswerFlag("--station", "NAME", "The station to read, of a file with several."),
    "time_zone": _AnswerFlag("--time-zone", "ZONE", "The file’s clock: +01:00 or Europe/Rome."),
    "stamp": _AnswerFlag("--stamp", "start|middle|end", "What a time stamp marks in its interval."),
    "date_order": _AnswerFlag("--date-order", "dmy|mdy|ymd", "The order of day, month and year."),
    "time_format": _AnswerFlag(
        "--time-format", "FORMAT", "For times that are numbers: unix, or as YYMMDDhhmm."
    ),
    "latitude": _AnswerFlag("--site-latitude", "DEGREES", "The latitude to keep with the dataset."),
    "longitude": _AnswerFlag("--site-longitude", "DEGREES", "To check the clock against the sun."),
    "quality_flags": _AnswerFlag("--quality-flags", "", "Apply the vendor’s quality flags."),
    "average": _AnswerFlag("--average", "INTERVAL", "Average the records, as to 30min or 1h."),
}


def answer_flags(fields: Iterable[str] = _ANSWERS, *, of: str = "") -> Decorator:
    """The flags that say how to read files. With `of`, a second set such as --candidate-height."""
    decorators = []
    for field in fields:
        flag, takes, text = _ANSWERS[field]
        kind: dict[str, Any] = {"metavar": takes} if takes else {"is_flag": True}
        kind["multiple"] = field in ("columns", "file_heights")
        if of:
            flag = f"--{of}-{flag.removeprefix('--')}"
        name = f"import_{of}{field}"
        decorators.append(click.option(flag, name, help=text, hidden=bool(of), **kind))
    return together(*decorators)


def taken_answers(values: dict[str, Any], *, of: str = "") -> dict[str, Any]:
    """The answers that `answer_flags` gave, which are removed from a command's `values`."""
    given = {field: values.pop(f"import_{of}{field}", None) for field in _ANSWERS}
    answers = {field: text for field, text in given.items() if text}
    if "columns" in answers:
        answers["columns"] = dict(map(_correction, answers["columns"]))
    if "file_heights" in answers:
        answers["file_heights"] = dict(map(_file_height, answers["file_heights"]))
    return answers


def file_flags(command: Command) -> Command:
    """FILEs or --example, and how to read them. The command gets one argument, `files`."""
    # A command that places buildings has its own --at, which is then the grid's point too.
    has_site = any("--at" in flag.opts for flag in getattr(command, "__click_params__", ()))
    fields = [field for field in _ANSWERS if not (has_site and field == "at")]

    @wraps(command)
    def with_files(
        paths: tuple[str, ...], example_name: str | None, mappings: tuple[str, ...], **others: Any
    ) -> None:
        answers = taken_answers(others)
        if bool(paths) == bool(example_name):
            raise InputError("Give one or more files, or else --example.")
        if example_name and (answers or mappings):
            flag = _ANSWERS[next(iter(answers))].flag if answers else "--mapping"
            raise InputError(f"{flag} is for files, not for --example.")
        if has_site and paths and others["at"]:
            answers["at"] = others["at"]
        command(files=Files(paths, example_name, mappings, answers), **others)

    decorators = [
        click.argument("paths", nargs=-1, metavar="FILE..."),
        click.option(
            "--example",
            "example_name",
            type=click.Choice(list(EXAMPLES)),
            help="A built-in dataset.",
        ),
        click.option(
            "--mapping", "mappings", multiple=True, metavar="FILE", help="A saved mapping."
        ),
        answer_flags(fields),
    ]
    return together(*decorators)(with_files)


def canopy_flag(command: Command) -> Command:
    """Accepts --canopy-height and ignores it, so that one line of flags serves every command."""

    def check(_: click.Context, __: click.Parameter, value: str | None) -> None:
        Selection.checked({"canopy-height": value} if value else {})

    text = "Accepted as by the other commands. It changes nothing that is read."
    return click.option(
        "--canopy-height", metavar="VALUE", expose_value=False, callback=check, help=text
    )(command)


def _file_height(text: str) -> tuple[str, str]:
    """The file's name and its height, from the value of --file-height."""
    name, _, height = text.rpartition("=")
    if not (name and height):
        raise InputError(f"Cannot use {quoted(text)} for --file-height: write it as mast.csv=10.")
    return name, height.removesuffix("m").strip()


def _correction(text: str) -> tuple[str, dict[str, Any]]:
    """The column's name and its answer, from the value of --column."""
    name, equals, parts = text.rpartition("=")
    if not (equals and parts):
        raise InputError(f"Cannot use {quoted(text)} for --column: write it as NAME=ws,10,m/s.")
    answer: dict[str, Any] = {}
    for part in map(str.strip, parts.split(",")):
        field, value = _field_of(part)
        if field in answer:
            raise InputError(f"Cannot use {quoted(text)} for --column: it gives the {field} twice.")
        answer[field] = value
    return name, answer


def _field_of(part: str) -> tuple[str, str]:
    """The field of a column's answer that one part of --column sets, and its value."""
    if part in ("ignore", "reversed"):
        return part, "true"
    if turn := re.fullmatch(r"([-+][\d.]+) ?(?:°|deg)", part):
        return "direction_offset", turn[1]
    if part in QUANTITIES or part in AXES:
        return "quantity", part
    if height := re.fullmatch(r"(-?[\d.]+) ?m?", part):
        return "height", height[1]
    return "unit", part


def further_dataset(flag: str, path: str) -> Dataset:
    """The dataset in one file, read by itself; or the example of that name, if no file has it.

    The flags for reading state facts of the main FILEs, such as a height, so none applies here.
    """
    if not Path(path).exists():
        if path in EXAMPLES:
            return example(path)
        raise InputError(f"Cannot use --{flag}: there is no file {path}.")
    try:
        return load(path)
    except InputError as error:
        raise InputError(
            f"Cannot use --{flag} {path}. {error} Flags for reading apply to the main FILEs "
            "only: give them to windprofile convert, and use the table that it writes."
        ) from None


def dataset_flags(command: Command) -> Command:
    """The flags of `file_flags`. The command gets one argument, `dataset`."""

    @wraps(command)
    def with_dataset(files: Files, **others: Any) -> None:
        command(dataset=files.open(), **others)

    return file_flags(with_dataset)
