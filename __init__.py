"""Compare observed wind profiles with boundary-layer models.

The names in `__all__` are the whole public API (docs/python.md). Options are keywords named as
the command's flags are, and results are the dictionaries that `--json` prints.

Each function imports what it needs when called, so that the command starts quickly.
"""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .analysis.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from .analysis.dataset import Dataset

__all__ = [
    "InputError",
    "check",
    "clean",
    "climate",
    "compare",
    "example",
    "export",
    "footprint",
    "inspect",
    "load",
    "modelled_speeds",
    "morphometry",
    "profile_fits",
    "roughness",
    "similarity",
    "to_frame",
    "validate",
]


def load(
    *files: str | PathLike[str],
    mapping: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    **answers: Any,
) -> Dataset:
    """Reads one or more files as one dataset.

    `mapping` is a saved mapping's file, or several. `answers` are a mapping's fields, such as
    `height=3` or `columns={"WS_05m": {"height": 0.5}}` (docs/importing.md).
    """
    from .data.reading import read_sources
    from .data.sources import sources_of
    from .data.stored import is_stored, open_stored

    if any(map(is_stored, files)):
        return open_stored(files, has_answers=bool(mapping or answers))
    saved = [mapping] if isinstance(mapping, str | PathLike) else mapping or []
    return read_sources(sources_of(files, saved, answers))


def example(name: str) -> Dataset:
    """A built-in dataset: the mean profile of "rome", or one of the simulated "city", "polar",
    "field" and "field-model".
    """
    from .data.catalogue import examples

    return examples.example(name)


def inspect(dataset: Dataset) -> dict[str, Any]:
    """What a dataset holds, and what its import warned of."""
    from .analysis.instruments.summary import summarise

    return summarise(dataset)


def to_frame(dataset: Dataset) -> pd.DataFrame:
    """A dataset's values under the native table's column names."""
    from .data.formats.native import native_frame

    return native_frame(dataset)


def compare(dataset: Dataset, **options: Any) -> dict[str, Any]:
    """Fits, scores and ranks profile models on the selected records."""
    from .views.advice.report import answer
    from .views.comparison.page import PAGE

    return answer(PAGE, dataset, options)


def modelled_speeds(dataset: Dataset, **options: Any) -> pd.DataFrame:
    """The speeds of the models that `compare` fits, with columns (model, height).

    Every record of the dataset has its row: NaN if it is not selected or the model is undefined.
    """
    from .views.comparison.speeds import modelled_speeds

    return modelled_speeds(dataset, options)


def similarity(dataset: Dataset, **options: Any) -> dict[str, Any]:
    """φm against z/Λ in the selected records, and its test for self-correlation."""
    from .views.advice.report import answer
    from .views.similarity.page import PAGE

    return answer(PAGE, dataset, options)


def roughness(dataset: Dataset, **options: Any) -> dict[str, Any]:
    """The estimate of z0 and d, each profile's own fit, and those of `buildings` if given."""
    from .views.advice.report import answer
    from .views.roughness.page import PAGE

    return answer(PAGE, dataset, options)


def profile_fits(dataset: Dataset, **options: Any) -> pd.DataFrame:
    """The fits that `roughness` sums up: a row, with its status, for every record."""
    from .views.advice.report import view_of
    from .views.roughness.page import PAGE
    from .views.roughness.results import fits_frame

    return fits_frame(view_of(PAGE, dataset, options))


def check(dataset: Dataset, **options: Any) -> dict[str, Any]:
    """The faulty sensors, wakes and time lags that the instrument checks find."""
    from .views.advice.report import answer
    from .views.instruments.page import PAGE

    return answer(PAGE, dataset, options)


def clean(dataset: Dataset, **options: Any) -> Dataset:
    """A copy without the values of the faulty sensors that `check` lists.

    The options are `set_aside`, `keep` and `avoid_wake` (docs/instruments.md).
    """
    from .analysis.selection.options import Cleaning
    from .views.instruments.cleaned import cleaned_copy

    return cleaned_copy(dataset, Cleaning.checked(options))


def morphometry(
    *,
    buildings: str | PathLike[str] | Sequence[str | PathLike[str]] | None = None,
    ground: str | PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """z0 and d by every building method.

    They come from `mean_height`, `plan_density` and the like, or by sector from the footprints
    or surface model in `buildings`, with `at`, `radius`, `sectors` and the like.
    """
    from .views.buildings.morphometry import morphometry

    return morphometry(buildings, ground, options)


def footprint(dataset: Dataset | None = None, **options: Any) -> dict[str, Any]:
    """The reach of a flux's source area: of one typed case, or by sector of a dataset's records."""
    from .views.footprint.page import footprint

    return footprint(dataset, options)


def climate(dataset: Dataset, **options: Any) -> dict[str, Any]:
    """Shear, veer and low-level jets, and the speed at a height that was not measured."""
    from .views.advice.report import answer
    from .views.climate.page import PAGE

    return answer(PAGE, dataset, options)


def validate(
    candidates: Dataset | Sequence[Dataset], *, reference: Dataset, **options: Any
) -> dict[str, Any]:
    """Bias, RMSE, r, shear and veer of a lidar or a model against a reference. Several are ranked.

    The filters select the reference's records. For two instruments in one file, give its dataset
    on both sides.
    """
    from .analysis.dataset import Dataset
    from .views.advice.report import answer
    from .views.validation.page import PAGE

    given = list(candidates) if isinstance(candidates, list | tuple) else [candidates]
    if not all(isinstance(one, Dataset) for one in (reference, *given)):
        raise InputError("Each side must be a dataset, as windprofile.load returns one.")
    if "candidate" in options:
        raise InputError("Give the candidates as the first argument.")
    return answer(PAGE, reference, options | {"candidate": given})


def export(dataset: Dataset, exhibit: str, file: str | PathLike[str], **options: Any) -> None:
    """Saves one of the dashboard's figures (.pdf, .svg, .png, .csv) or tables (.csv, .tex).

    The options are those of its page, and `width` in mm, `dpi` and `grey`.
    """
    from .components.export.paper import Paper
    from .data.files import write_whole
    from .views.advice.report import view_of
    from .views.output.exports import exported
    from .views.registry import page_with

    paper = Paper.taken_from(options)
    page, path = page_with(exhibit), Path(file)
    view = view_of(page, dataset, options)
    write_whole(path, exported(page, exhibit, view, path.suffix[1:].lower(), paper))
