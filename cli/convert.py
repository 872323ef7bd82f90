"""`windprofile convert`."""

from pathlib import Path

import click

from ..analysis.errors import InputError
from ..analysis.text import counted
from ..data.files import write_whole
from ..data.formats.native import native_text
from . import flags
from .files import Files, canopy_flag, file_flags


@click.command("convert")
@file_flags
@canopy_flag
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The CSV file to write. Without it, the table is printed.",
)
def command(files: Files, output: Path | None) -> None:
    """Write FILEs as one native table."""
    if output and any(output.resolve() == Path(path).resolve() for path in files.paths):
        raise InputError(f"{output.name} is one of the files to read. Choose another name.")
    dataset = files.open()
    if output:
        write_whole(output, native_text(dataset))
        flags.print_report(
            dataset, [f"Wrote {counted(len(dataset), 'record')} to {output}."], dataset.warnings
        )
    else:
        click.echo(native_text(dataset).encode(errors="replace"), nl=False)
        flags.print_warnings(dataset.warnings)
