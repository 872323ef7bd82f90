"""What the commands share: flags made from the options' definitions, files in, and text out."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, Literal, NamedTuple, get_args, get_origin

import click

from .. import example, load
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, written
from ..analysis.text import quoted
from ..data.catalogue.examples import EXAMPLES
from ..data.quantities import AXES, QUANTITIES

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")

# A list's flag can be repeated, so it may read better in the singular.
_ALSO = {"models": ["--model"]}


def option_flags(*kinds: type[Options]) -> Decorator:
    """A flag for each field. The values stay text, for the options to validate."""

    def decorate(command: Command) -> Command:
        fields = {name: field for kind in kinds for name, field in kind.model_fields.items()}
        for name, field in reversed(fields.items()):
            origin, text = get_origin(field.annotation), field.description or ""
            settings: dict[str, Any] = {"metavar": "VALUE"}
            if field.annotation is bool:
                settings = {"is_flag": True, "default": None}
            elif origin in (dict, tuple):
                settings = {"multiple": True, "metavar": "KEY=VALUE" if origin is dict else "LIST"}
            elif origin is Literal and all(isinstance(c, str) for c in get_args(field.annotation)):
                settings = {"metavar": "|".join(get_args(field.annotation))}
            if field.default:
                text += f" [default: {written(field.default)}]"
            flags = [*_ALSO.get(name, []), f"--{field.alias}"]
            command = click.option(name, *flags, help=text, **settings)(command)
        return command

    return decorate


def given(flags: Mapping[str, Any], *kinds: type[Options]) -> dict[str, Any]:
    """The flags that were given, as the options take them."""
    fields = {name: field for kind in kinds for name, field in kind.model_fields.items()}
    values = {}
    for name, value in flags.items():
        if value is None or value == ():
            continue
        if get_origin(fields[name].annotation) is dict:
            value = dict(_entry(name, text) for text in value)
        values[str(fields[name].alias)] = ",".join(value) if isinstance(value, tuple) else value
    return values


def _entry(name: str, text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"Cannot use {quoted(text)} for {name}: write it as KEY=VALUE.")
    return key, value


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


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


# By the mapping's field: the flag, what it takes, and its help.
_ANSWERS = {
    "height": ("--height", "METRES", "The height of the columns that have none."),
    "columns": ("--column", "NAME=…", "Correct a column: ws,0.5,knots (any of these) or ignore."),
    "offset": ("--offset", "METRES", "Add this to the file’s heights."),
    "time_zone": ("--time-zone", "ZONE", "The file’s clock: +01:00 or Europe/Rome."),
    "stamp": ("--stamp", "start|middle|end", "What a time stamp marks in its interval."),
    "date_order": ("--date-order", "dmy|mdy|ymd", "The order of day, month and year."),
    "latitude": ("--site-latitude", "DEGREES", "The latitude to keep with the dataset."),
    "quality_flags": ("--quality-flags", "", "Apply the vendor’s quality flags."),
    "average": ("--average", "INTERVAL", "Average the records, as to 30min or 1h."),
}


def file_flags(command: Command) -> Command:
    """FILEs or --example, and how to read them. The command gets one argument, `files`."""

    @wraps(command)
    def with_files(
        paths: tuple[str, ...], example_name: str | None, mappings: tuple[str, ...], **others: Any
    ) -> None:
        answers = {field: text for field in _ANSWERS if (text := others.pop(f"import_{field}"))}
        if bool(paths) == bool(example_name):
            raise InputError("Give one or more files, or else --example.")
        if example_name and (answers or mappings):
            flag = _ANSWERS[next(iter(answers))][0] if answers else "--mapping"
            raise InputError(f"{flag} is for files, not for --example.")
        if "columns" in answers:
            answers["columns"] = dict(map(_correction, answers["columns"]))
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
    ]
    for field, (flag, takes, text) in _ANSWERS.items():
        kind: dict[str, Any] = {"metavar": takes} if takes else {"is_flag": True}
        decorators.append(
            click.option(flag, f"import_{field}", help=text, multiple=field == "columns", **kind)
        )
    return together(*decorators)(with_files)


def _correction(text: str) -> tuple[str, dict[str, Any]]:
    name, equals, parts = text.rpartition("=")
    if not (equals and parts):
        raise InputError(f"Cannot use {quoted(text)} for --column: write it as NAME=ws,10,m/s.")
    answer: dict[str, Any] = {}
    for part in map(str.strip, parts.split(",")):
        if part == "ignore":
            field, value = "ignore", "true"
        elif part in QUANTITIES or part in AXES:
            field, value = "quantity", part
        elif height := re.fullmatch(r"(-?[\d.]+) ?m?", part):
            field, value = "height", height[1]
        else:
            field, value = "unit", part
        if field in answer:
            raise InputError(f"Cannot use {quoted(text)} for --column: it gives the {field} twice.")
        answer[field] = value
    return name, answer


def dataset_flags(command: Command) -> Command:
    """The flags of `file_flags`. The command gets one argument, `dataset`."""

    @wraps(command)
    def with_dataset(files: Files, **others: Any) -> None:
        command(dataset=files.open(), **others)

    return file_flags(with_dataset)


def print_json(result: Mapping[str, Any]) -> None:
    click.echo(json.dumps(result, indent=2, allow_nan=False))


def print_report(dataset: Dataset, paragraphs: Iterable[object], warnings: Iterable[str]) -> None:
    """The report goes to standard output, and its warnings to standard error."""
    title = dataset.name + (" [simulated data]" if dataset.simulated else "")
    click.echo(harmless("\n\n".join(map(str, [f"{title}\n{dataset.credit}".strip(), *paragraphs]))))
    print_warnings(warnings)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(harmless(f"Warning: {warning}"), err=True)


def harmless(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
