"""`windprofile convert`."""

from pathlib import Path
from typing import Any

import click

from ..analysis.errors import InputError
from ..analysis.selection.options import Cleaning
from ..analysis.text import counted
from ..data.files import write_whole
from ..data.formats.native import native_text
from ..views.instruments.cleaned import cleaned_copy, set_aside_text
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
@flags.option_flags(Cleaning)
@click.option(
    "--list-set-aside",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Clean the table, and write what was set aside to this CSV file.",
)
def command(files: Files, output: Path | None, list_set_aside: Path | None, **options: Any) -> None:
    """Write FILEs as one native table. Any option about the sensors also cleans it."""
    for target in filter(None, [output, list_set_aside]):
        if any(target.resolve() == Path(path).resolve() for path in files.paths):
            raise InputError(f"{target.name} is one of the files to read. Choose another name.")
    if output and list_set_aside and output.resolve() == list_set_aside.resolve():
        raise InputError("The table and the list need a file each. Choose another name.")
    wanted = Cleaning.checked(flags.given(options, Cleaning))
    dataset = files.open()
    if list_set_aside:
        write_whole(list_set_aside, set_aside_text(dataset, wanted))
    if list_set_aside or wanted.to_query():
        dataset = cleaned_copy(dataset, wanted)
    if output:
        write_whole(output, native_text(dataset))
        flags.print_report(
            dataset, [f"Wrote {counted(len(dataset), 'record')} to {output}."], dataset.warnings
        )
    else:
        click.echo(native_text(dataset).encode(errors="replace"), nl=False)
        flags.print_warnings(dataset.warnings)
