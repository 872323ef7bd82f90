"""The `windprofile` command. Each subcommand is imported only when it is run."""

import sys
from importlib import import_module
from typing import NamedTuple

import click

from ..analysis.errors import EmptySelectionError, InputError


class _Subcommand(NamedTuple):
    module: str
    help: str


_COMMANDS = {
    "serve": _Subcommand("serve", "Open the dashboard."),
    "inspect": _Subcommand("inspect", "Say what files hold."),
    "convert": _Subcommand("convert", "Write files as one native table."),
    "fetch": _Subcommand("fetch", "Download a real campaign."),
    "compare": _Subcommand("comparison", "Fit, score and rank profile models."),
    "similarity": _Subcommand("similarity", "Relate φm to z/Λ, and test it for self-correlation."),
    "roughness": _Subcommand("roughness", "Estimate z0 and d from the wind."),
    "morphometry": _Subcommand(
        "morphometry", "Roughness length and displacement height from buildings."
    ),
    "footprint": _Subcommand("footprint", "The reach of a flux's source area."),
    "climate": _Subcommand("climate", "Shear, veer, jets, and the speed at another height."),
    "validate": _Subcommand("validate", "Judge a model or a lidar against a mast."),
    "run": _Subcommand("run", "Repeat the view that a recipe holds."),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return import_module(f"{__name__}.{_COMMANDS[cmd_name].module}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, command.help) for name, command in _COMMANDS.items()])

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except EmptySelectionError as error:
            named = dict.fromkeys(f"--{key.partition('.')[0]}" for key in error.keys)
            hint = f" See {', '.join(named)}." if named else ""
            raise click.ClickException(f"{error}{hint}") from None
        except InputError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="windprofile")
def windprofile() -> None:
    """Compare observed wind profiles with boundary-layer models."""


def main() -> None:
    # Symbols such as u∗ must not crash a console or a pipe that is not set to UTF-8.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    windprofile(prog_name="windprofile")
