"""`windprofile fetch`."""

import sys
from pathlib import Path

import click

from ..analysis.errors import InputError
from ..analysis.text import counted
from ..data.catalogue.campaigns import CAMPAIGNS, fetch
from ..data.files import write_whole
from ..data.formats.native import native_text
from ..server.library import Library
from ..server.settings import Settings
from . import flags

_LISTING = "\b\n" + "\n".join(
    f"{name:8} {entry.size / 1e6:3.0f} MB  {entry.title}" for name, entry in CAMPAIGNS.items()
)


@click.command("fetch", epilog=_LISTING)
@click.argument("name")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write it to this file, as a native table.",
)
def command(name: str, output: Path | None) -> None:
    """Download the campaign NAME, check it, and store it for the dashboard."""
    store = Library(Settings.from_environment()).campaigns
    with click.progressbar(length=100, file=sys.stderr, label=f"Fetching {name}") as bar:
        dataset = fetch(name, lambda share, text: bar.update(round(100 * share) - bar.pos))
    try:
        key = store.add(dataset)
    except OSError as error:
        raise InputError(f"Cannot store it in {store.folder}: {error.strerror}.") from None
    lines = [
        f"Stored {counted(len(dataset), 'record')} in {store.path(key)}.",
        "The dashboard’s picker now offers it.",
    ]
    if output:
        write_whole(output, native_text(dataset))
        lines.append(f"Wrote the native table to {output}.")
    flags.print_report(dataset, [dataset.description, "\n".join(lines)], [])
