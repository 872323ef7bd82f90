"""`windprofile run`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from .. import load
from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import option_of
from ..analysis.selection.options import Selection
from ..analysis.text import counted, listed, quoted
from ..data.buildings import BuildingData
from ..data.buildings.request import read_paths
from ..data.files import write_whole
from ..data.timing.averaging import duration
from ..server.library import Library
from ..server.settings import Settings
from ..views.frame.view import View
from ..views.output import bundle
from ..views.output.recipe import (
    ID_LENGTH,
    LARGEST_BYTES,
    FurtherData,
    NamedData,
    Recipe,
    file_name,
    read_recipe,
    stored_name,
)
from ..views.registry import PAGES, page_named
from . import analysing, flags
from .files import further_dataset

_DATASET_OPTIONS = sorted({name for page in PAGES.values() for name in page.dataset_options})


def _candidates(source: NamedData, folder: Path, library: Library) -> Iterator[Dataset]:
    """Yields datasets that may be the recipe's: the dashboard's own, then files beside it."""
    for key in (source.hash[:ID_LENGTH], source.id):
        with suppress(InputError):
            yield library.open(key)
    own = Path(source.id.removeprefix("file:")).name
    if isinstance(source, FurtherData) and source.file:
        # The file that its name suggests may be that of another dataset of the same name.
        names = [Path(source.file).name, own]
    else:
        stems = file_name(source.name), file_name(source.name, only_ascii=True)
        names = [own, *(f"{stem}.csv" for stem in stems)]
    for name in dict.fromkeys(names):
        for file in (stored_name(name), name):
            with suppress(InputError, ValueError):
                yield load(folder / file)


def _found(source: NamedData, folder: Path, library: Library) -> Dataset | None:
    """Returns the recipe's very data if they are found, and else the first candidate."""
    other = None
    for dataset in _candidates(source, folder, library):
        if source.is_of(dataset):
            return dataset
        other = other or dataset
    return other


def _dataset(recipe: Recipe, folder: Path, library: Library) -> Dataset:
    dataset = _found(recipe.dataset, folder, library)
    if dataset is None:
        raise InputError(
            f"The recipe’s data, {quoted(recipe.dataset.name)}, are not here. Give their files "
            "after it."
        )
    return dataset


def _further(
    recipe: Recipe, flag: str, paths: Sequence[str], find: Callable[[NamedData], Dataset | None]
) -> dict[str, Dataset]:
    """The datasets of one option, by key. `paths` stand for all, or for those that are not here."""
    sources = {key: one for key, one in recipe.further_data().items() if option_of(key) == flag}
    if len(paths) > len(sources):
        raise InputError(
            f"The recipe has {counted(len(sources), 'dataset')} for --{flag}, and you gave "
            f"{len(paths)}. The flag replaces a recipe’s datasets, and adds none."
        )
    found = {}
    if len(paths) < len(sources):
        for key, source in sources.items():
            if (dataset := find(source)) is not None:
                found[key] = dataset
    wanted = [key for key in sources if key not in found]
    if not wanted and paths:
        raise InputError(f"Give --{flag} once for each of the recipe’s {len(sources)} datasets.")
    if len(paths) != len(wanted):
        names = listed(quoted(sources[key].name) for key in wanted)
        raise InputError(
            f"The recipe’s data, {names}, are not here. Give --{flag} FILE for each, in this order."
        )
    given = [further_dataset(flag, path) for path in paths]
    return found | dict(zip(wanted, given, strict=True))


def _stamped(recipe: Recipe, source: NamedData, dataset: Dataset, warnings: list[str]) -> Dataset:
    """The recipe's very data with the stamps that it was made with. A change adds a warning."""
    stamp = source.stamp
    if stamp is None and recipe.further:
        # Only recipes of one dataset can be from a release that kept no stamp.
        stamp = "start"
    if stamp is None or dataset.time is None or not source.is_of(dataset):
        return dataset
    interval = source.interval or dataset.interval
    if (stamp, interval) == (dataset.stamp, dataset.interval):
        return dataset
    length = f" of {duration(interval)}" if interval else ""
    warnings.append(
        f"The stamps of {quoted(source.name)} are taken to mark the {stamp} of an interval"
        f"{length}, as when the recipe was made, and not as the file was read now."
    )
    return replace(dataset, stamp=stamp, interval=interval)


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


def _further_flag(name: str) -> flags.Decorator:
    text = (
        f"In place of the recipe’s datasets under {name}, in their order: give it for all of "
        "them, or for those that are not found. Each FILE is read by itself, without --mapping."
    )
    return click.option(f"--{name}", metavar="FILE", multiple=True, help=text)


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
@flags.together(*map(_further_flag, _DATASET_OPTIONS))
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

    def find(source: NamedData) -> Dataset | None:
        # Two instruments in one file: the main dataset stands on both sides.
        is_main = (source.id, source.hash) == (recipe.dataset.id, recipe.dataset.hash)
        return dataset if is_main else _found(source, path.parent, library)

    others: dict[str, Dataset] = {}
    for name in _DATASET_OPTIONS:
        others |= _further(recipe, name, options.pop(name), find)
    changed = [] if recipe.dataset.is_of(dataset) else ["data"]
    for key, source in recipe.further_data().items():
        if not source.is_of(others[key]):
            changed.append(f"data of {quoted(source.name)}")
    if recipe.buildings and buildings and recipe.buildings.hash != buildings.content_hash:
        changed.append("buildings")
    warnings = [
        f"The {what} differ from those that the recipe was made with, so the numbers may too."
        for what in changed
    ]
    is_unstated = not (recipe.dataset.stamp or recipe.further or changed)
    if files and is_unstated and dataset.stamp != "start":
        warnings.append(
            f"The stamps are read as the {dataset.stamp} of their intervals. The recipe names no "
            "stamp: if it was made with “start”, give a --mapping that says so."
        )
    dataset = _stamped(recipe, recipe.dataset, dataset, warnings)
    for key, source in recipe.further_data().items():
        others[key] = _stamped(recipe, source, others[key], warnings)
    warnings = list(dict.fromkeys(warnings))
    stated = Selection.checked(
        flags.given({"canopy_height": options.pop("canopy_height")}, Selection)
    )
    # Two entries may have one id in the recipe and two files here, so each key is its own id.
    query = recipe.query | stated.to_query() | {key: key for key in others}
    view = View(dataset, query, buildings=buildings, others=others)
    run = analysing.Run(page, view, options, warnings)
    if out:
        for name, content in bundle.results(page, run.view, run.paper):
            write_whole(out / name, content, make_folder=True)
    run.finish()
