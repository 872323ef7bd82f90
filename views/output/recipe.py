"""A view as a small file, and as lines of Python."""

import json
import re
import unicodedata
from dataclasses import replace
from importlib.metadata import version
from typing import Any, Literal, NamedTuple

from pydantic import (
    BaseModel,
    Field,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
)

from ...analysis.buildings.wedges import Site
from ...analysis.dataset import Dataset, Stamp
from ...analysis.errors import InputError
from ...analysis.options import Options, option_of, written
from ...analysis.text import quoted
from ...data.catalogue.examples import EXAMPLES
from ...data.stored import ENDING
from ..frame.options import Provenance
from ..frame.page import Page
from ..frame.view import View
from ..registry import page_named
from .further import dataset_ids, further_of, renumbered

KIND, VERSION = "windprofile-recipe", 1
LARGEST_BYTES = 100_000
ID_LENGTH = 20
"""Stored data are known by so many characters of their hash."""
MAIN_KEY = "data"
"""The key of a link that names its main dataset."""
_LONGEST_FILE_NAME = 60
_LONGEST_INTERVAL_S = 1e10
"""Three centuries. A time that is moved much further overflows."""


class NamedData(BaseModel):
    """`id` is what a link calls it.

    The hash does not hold what the stamps mark. Unless that is the start, `stamp` says it, of an
    `interval` in seconds.
    """

    id: str
    name: str
    hash: str
    stamp: Stamp | None = None
    interval: float | None = Field(None, gt=0, le=_LONGEST_INTERVAL_S)

    @model_serializer(mode="wrap")
    def _without_unset(self, fields_of: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: value for name, value in fields_of(self).items() if value is not None}

    def is_of(self, dataset: Dataset) -> bool:
        """Whether these are the data. Earlier releases hashed less: no spares, twins or σu."""
        if self.hash == dataset.content_hash:
            return True
        dataset = replace(dataset, spares=())
        if self.hash == dataset.content_hash:
            return True
        quantities = {name: one for name, one in dataset.quantities.items() if name != "sigu"}
        return self.hash == replace(dataset, quantities=quantities, twins=()).content_hash


def _stamping(dataset: Dataset) -> dict[str, Any]:
    """The fields of `NamedData` that say what a dataset's stamps mark."""
    if dataset.time is None or dataset.stamp == "start":
        return {}
    return {"stamp": dataset.stamp, "interval": dataset.interval or None}


class FurtherData(NamedData):
    """`file` is its name in a bundle, where two datasets of one name must be told apart."""

    file: str = ""


class Recipe(BaseModel):
    kind: Literal["windprofile-recipe"] = "windprofile-recipe"
    version: int = VERSION
    made_by: str = ""
    page: str
    dataset: NamedData
    buildings: NamedData | None = None
    further: dict[str, FurtherData] = {}
    """The datasets that the options name, by the key that names each, such as beside.1."""
    seed: int
    options: dict[str, str]

    @property
    def query(self) -> dict[str, str]:
        """The options as a link has them."""
        return self.options | ({"seed": str(self.seed)} if self.seed else {})

    def further_data(self) -> dict[str, FurtherData]:
        """By key. In a recipe that was written by hand, a dataset may have only its id."""
        ids = dataset_ids(page_named(self.page), self.options)
        return {
            key: self.further.get(key) or FurtherData(id=text, name=text, hash="")
            for key, text in ids.items()
        }

    def to_bytes(self) -> bytes:
        unused = set() if self.further else {"further"}
        return (self.model_dump_json(indent=2, exclude=unused) + "\n").encode()


def _own_query(view: View, kinds: tuple[type[Options], ...]) -> dict[str, str]:
    return {key: text for kind in kinds for key, text in view.options(kind).to_query().items()}


def recipe_of(page: Page, view: View) -> Recipe:
    view = renumbered(page, view)
    options = _own_query(view, page.all_options)
    options.pop("cancel", None)
    dataset = view.dataset
    buildings = None
    if view.buildings and page.uses_buildings:
        content = view.buildings.content_hash
        buildings = NamedData(id=content[:ID_LENGTH], name=view.buildings.name, hash=content)
    sources = data_sources(page, view, downloaded=True)
    further = {
        one.key: FurtherData(
            id=one.id,
            name=one.dataset.name,
            hash=one.dataset.content_hash,
            file=sources[one.key].file,
            **_stamping(one.dataset),
        )
        for one in further_of(page, view)
    }
    return Recipe(
        made_by=f"windprofile {version('windprofile')}",
        page=page.name,
        dataset=NamedData(
            id=view.query.get("data", ""),
            name=dataset.name,
            hash=dataset.content_hash,
            **_stamping(dataset),
        ),
        buildings=buildings,
        further=further,
        seed=int(options.pop("seed", 0)),
        options=options,
    )


def read_recipe(content: bytes, name: str) -> Recipe:
    """Refuses a recipe that cannot be followed in full."""
    try:
        fields = json.loads(content) if len(content) <= LARGEST_BYTES else None
        if not isinstance(fields, dict) or fields.get("kind") != KIND:
            raise InputError("it is not a recipe.")
        if fields["version"] > VERSION:
            raise InputError("it is from a newer windprofile. Upgrade to open it.")
        recipe = Recipe.model_validate(fields)
        kinds = page_named(recipe.page).all_options
        for key in recipe.options:
            if not any(kind.owns(key) for kind in kinds):
                raise InputError(f"there is no option {quoted(key)}.")
        for kind in kinds:
            _, problems = kind.from_query(recipe.query)
            if problems:
                raise InputError(next(iter(problems.values())))
    except InputError as error:
        raise InputError(f"Cannot use the recipe {name}: {error}") from None
    except ValidationError as error:
        field = quoted(".".join(map(str, error.errors()[0]["loc"])))
        raise InputError(f"The recipe {name} is damaged: {field} is missing or wrong.") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"The recipe {name} is damaged: it is not whole, valid JSON.") from None
    return recipe


def file_name(name: str, *, only_ascii: bool = False) -> str:
    """A user's text as a file's name, without its ending. Letters of any script are kept.

    With `only_ascii` it is the name that the data has in a download from an earlier release.
    """

    def is_kept(character: str) -> bool:
        is_letter_mark_or_number = unicodedata.category(character)[0] in "LMN"
        return is_letter_mark_or_number and (character.isascii() or not only_ascii)

    stem = re.sub(r"\.\w{1,7}$", "", name)
    words = "".join(character if is_kept(character) else " " for character in stem).split()
    # File systems count bytes.
    return "-".join(words).encode()[:_LONGEST_FILE_NAME].decode(errors="ignore") or "dataset"


def stored_name(table: str) -> str:
    """The name in a bundle of a dataset's stored form, from that of its native table."""
    return table.removesuffix(".csv") + ENDING


class DataSource(NamedTuple):
    """Where lines of Python read a dataset from. An example has no `file`."""

    dataset: Dataset
    id: str
    file: str = ""
    is_download: bool = False

    @property
    def whole_file(self) -> str:
        """A bundle's file of the stored form; empty if the native table holds the whole dataset."""
        if self.is_download and (self.dataset.twins or self.dataset.spares):
            return stored_name(self.file)
        return ""

    @property
    def call(self) -> str:
        if self.file:
            return f"windprofile.load({self.file!r})"
        return f"windprofile.example({self.id!r})"


def _download_name(dataset: Dataset, taken: set[str]) -> str:
    """A file's name whose lower case is not `taken`: some file systems ignore case."""
    stem = file_name(dataset.name)
    name = f"{stem}.csv"
    number = 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem}-{number}.csv"
    return name


def data_sources(page: Page, view: View, *, downloaded: bool = False) -> dict[str, DataSource]:
    """Those of a view's datasets, by key, the main one first. No two datasets share a file.

    A file of the datasets folder is read as it is, unless everything is `downloaded`.
    """
    named = {MAIN_KEY: (view.query.get(MAIN_KEY, ""), view.dataset)}
    named |= {one.key: (one.id, one.dataset) for one in further_of(page, renumbered(page, view))}
    by_id: dict[str, DataSource] = {}
    taken: set[str] = set()
    for dataset_id, dataset in named.values():
        if dataset_id in by_id:
            continue
        in_folder = dataset_id.removeprefix("file:")
        if dataset_id in EXAMPLES:
            source = DataSource(dataset, dataset_id)
        elif in_folder != dataset_id and not downloaded and in_folder.casefold() not in taken:
            source = DataSource(dataset, dataset_id, in_folder)
        elif dataset is view.dataset and not downloaded and page.taken_apart(view):
            # Only the user's own file has the names of its columns.
            files = dataset.report["files"] if dataset.report else []
            source = DataSource(dataset, dataset_id, files[0]["name"] if files else dataset.name)
        else:
            source = DataSource(dataset, dataset_id, _download_name(dataset, taken), True)
        by_id[dataset_id] = source
        # A bundle has the page's own files in the same folder.
        taken |= {source.file.casefold(), *page.files}
    return {key: by_id[dataset_id] for key, (dataset_id, _) in named.items()}


def _literal(text: str) -> Any:
    return json.loads(text) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text) else text


def _keywords(page: Page, view: View) -> dict[str, Any]:
    """The view's options as a Python caller gives them, but for the further datasets."""
    has_buildings = bool(view.buildings) and page.uses_buildings
    kinds = tuple(kind for kind in page.own_options if has_buildings or kind is not Site)
    if dataset_ids(page, view.query):
        # Another dataset takes over the user's filters, but not those that were suggested.
        kinds += (Provenance,)
    keywords: dict[str, Any] = {"buildings": "buildings.npz"} if has_buildings else {}
    for setting in (one for kind in kinds for one in view.options(kind).settings()):
        name = option_of(setting.key)
        if name == "tab" or name in page.dataset_options:
            continue
        keyword = name.replace("-", "_")
        # A text stays one, even if it reads as a number.
        value = (
            setting.value if isinstance(setting.value, str) else _literal(written(setting.value))
        )
        if setting.entry:
            keywords.setdefault(keyword, {})[setting.entry] = value
        else:
            keywords[keyword] = value
    return keywords


def python_lines(page: Page, view: View, *, downloaded: bool = False) -> str:
    """The calls of the public API that give this view's numbers and its main figure.

    They read a file of the datasets folder as it is, and any other dataset as its download.
    """
    view = renumbered(page, view)
    sources = data_sources(page, view, downloaded=downloaded)
    if downloaded:
        sources = {k: one._replace(file=one.whole_file or one.file) for k, one in sources.items()}
    own = sources[MAIN_KEY]
    lines = ["import windprofile", "", f"dataset = {own.call}"]
    further = ""
    for name in page.dataset_options:
        named = [source for key, source in sources.items() if option_of(key) == name]
        if named:
            calls = ["dataset" if source.id == own.id else source.call for source in named]
            lines += [f"{name} = [", *(f"    {call}," for call in calls), "]"]
            further += f"{name}={name}, "
    options = "".join(f"    {name}={value!r},\n" for name, value in _keywords(page, view).items())
    lines.append(f"options = dict(\n{options})" if options else "options = {}")
    if page.name == "validate":
        candidates = "candidate" if further else "[]"
        lines.append(f"result = windprofile.validate({candidates}, reference=dataset, **options)")
    elif page.has_function:
        lines.append(f"result = windprofile.{page.name}(dataset, {further}**options)")
    main = next(iter(page.seen_in(view).exhibits))
    lines.append(
        f"windprofile.export(dataset, {main!r}, {f'{main}.pdf'!r}, width=84, {further}**options)"
    )
    return "\n".join(lines) + "\n"
