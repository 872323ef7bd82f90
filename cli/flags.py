"""What the commands share: flags made from the options' definitions, and text out."""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, get_args, get_origin

import click

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options, written
from ..analysis.text import quoted

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")

# A list's flag can be repeated, so it may read better in the singular.
_ALSO = {"models": ["--model"]}
_TAKES = {
    "group_by": "month|season|year|day-night|DATE",
    "beside_with": "N=SETTINGS",
    "pin": "NAME=FILTERS",
}
# A second entry of these would silently take the place of a whole group.
_ONCE_EACH = ("beside_with", "pin")
_FURTHER_FILE = (
    "Repeatable: each FILE, or an example’s name, is one dataset. No flag for reading applies to "
    "it: if it needs one, use windprofile convert first."
)


def _naming_datasets(kinds: Iterable[type[Options]]) -> set[str]:
    return {key for kind in kinds for key, role in kind.roles().items() if role.names_datasets}


def option_flags(*kinds: type[Options]) -> Decorator:
    """A flag for each field. The values stay text, for the options to validate."""

    def decorate(command: Command) -> Command:
        fields = {name: field for kind in kinds for name, field in kind.model_fields.items()}
        naming = _naming_datasets(kinds)
        for name, field in reversed(fields.items()):
            origin = get_origin(field.annotation)
            text = field.description or ""
            settings: dict[str, Any] = {"metavar": "VALUE"}
            if field.alias in naming:
                settings = {"multiple": True, "metavar": "FILE"}
                text += f" {_FURTHER_FILE}"
            elif field.annotation is bool:
                settings = {"is_flag": True, "default": None}
            elif origin in (dict, tuple):
                settings = {"multiple": True, "metavar": "KEY=VALUE" if origin is dict else "LIST"}
            elif origin is Literal and all(isinstance(c, str) for c in get_args(field.annotation)):
                settings = {"metavar": "|".join(get_args(field.annotation))}
            if name in _TAKES:
                settings["metavar"] = _TAKES[name]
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
            value = _entries(name, value)
        values[str(fields[name].alias)] = ",".join(value) if isinstance(value, tuple) else value
    return values


def _entries(name: str, texts: Iterable[str]) -> dict[str, str]:
    flag = name.replace("_", "-")
    entries: dict[str, str] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            form = _TAKES.get(name, "KEY=VALUE")
            raise InputError(f"Cannot use {quoted(text)} for {flag}: write it as {form}.")
        if key in entries and name in _ONCE_EACH:
            raise InputError(
                f"--{flag} has {quoted(key)} twice. Give each once, and join its settings with &."
            )
        entries[key] = value
    return entries


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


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
    """Returns the text with spaces for control characters, which could steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)
