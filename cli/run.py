"""`windprofile run`."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from .. import load
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.selection.options import Selection
from ..analysis.text import quoted
from ..data.buildings import BuildingData
from ..data.buildings.request import read_paths
from ..data.files import write_whole
from ..server.library import Library
from ..server.settings import Settings
from ..views.frame.view import View
from ..views.output import bundle
from ..views.output.recipe import ID_LENGTH, LARGEST_BYTES, Recipe, file_name, read_recipe
from ..views.registry import page_named
from . import analysing, flags


def _candidates(recipe: Recipe, folder: Path, library: Library) -> Iterator[Dataset]:
    """Yields datasets that may be the recipe's: the dashboard's own, then files beside it."""
    source = recipe.dataset
    for key in (source.hash[:ID_LENGTH], source.id):
        with suppress(InputError):
            yield library.open(key)
    own = Path(source.id.removeprefix("file:")).name
    stems = file_name(source.name), file_name(source.name, only_ascii=True)
    for name in dict.fromkeys([own, *(f"{stem}.csv" for stem in stems)]):
        with suppress(InputError, ValueError):
            yield load(folder / name)


def _dataset(recipe: Recipe, folder: Path, library: Library) -> Dataset:
    """Returns the recipe's very data if they are found, and else the first candidate."""
    other = None
    for dataset in _candidates(recipe, folder, library):
        if recipe.dataset.is_of(dataset):
            return dataset
        other = other or dataset
    if other is None:
        raise InputError(
            f"The recipe’s data, {quoted(recipe.dataset.name)}, are not here. Give their files "
            "after it."
        )
    return other


def _buildings(recipe: Recipe, folder: Path, library: Library) -> BuildingData | None:
    if recipe.buildings is None:
        return None
    with suppress(InputError):
        return library.open_buildings(recipe.buildings.hash[:ID_LENGTH])
    saved = folder / "buildings.npz"
    if saved.is_file():
        return read_paths(saved)
    raise InputError(
        f"The recipe’s buildings, {quoted(recipe.buildings.name)}, are not here. Give --buildings."
    )


@click.command("run")
@click.argument(
    "path", metavar="RECIPE", type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--mapping", metavar="FILE", help="How to read the FILEs.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Write every figure and table here.",
)
@click.option(
    "--canopy-height", metavar="M", help="The height of trees or roofs, in place of its own."
)
@analysing.building_flags
@analysing.output_flags
def command(
    path: Path, files: tuple[str, ...], mapping: str | None, out: Path | None, **options: Any
) -> None:
    """Repeat the view that RECIPE holds: on FILEs, or else on its own data."""
    with path.open("rb") as file:
        recipe = read_recipe(file.read(LARGEST_BYTES + 1), path.name)
    library = Library(Settings.from_environment())
    page = page_named(recipe.page)
    dataset = load(*files, mapping=mapping) if files else _dataset(recipe, path.parent, library)
    given = options.pop("buildings")
    ground = options.pop("ground")
    buildings = read_paths(given, ground) if given else _buildings(recipe, path.parent, library)
    changed = [] if recipe.dataset.is_of(dataset) else ["data"]
    if recipe.buildings and buildings and recipe.buildings.hash != buildings.content_hash:
        changed.append("buildings")
    warnings = [
        f"The {what} differ from those that the recipe was made with, so the numbers may too."
        for what in changed
    ]
    stated = Selection.checked(
        flags.given({"canopy_height": options.pop("canopy_height")}, Selection)
    )
    view = View(dataset, recipe.query | stated.to_query(), buildings=buildings)
    run = analysing.Run(page, view, options, warnings)
    if out:
        for name, content in bundle.results(page, run.view, run.paper):
            write_whole(out / name, content, make_folder=True)
    run.finish()
