"""A view as a small file, and as lines of Python."""

import json
import re
import unicodedata
from dataclasses import replace
from importlib.metadata import version
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from ...analysis.buildings.wedges import Site
from ...analysis.dataset import Dataset
from ...analysis.errors import InputError
from ...analysis.options import Options
from ...analysis.text import quoted
from ...data.catalogue.examples import EXAMPLES
from ..frame.page import Page
from ..frame.view import View
from ..registry import page_named

KIND, VERSION = "windprofile-recipe", 1
LARGEST_BYTES = 100_000
ID_LENGTH = 20
"""Stored data are known by so many characters of their hash."""
_LONGEST_FILE_NAME = 60


class NamedData(BaseModel):
    """`id` is what a link calls it."""

    id: str
    name: str
    hash: str

    def is_of(self, dataset: Dataset) -> bool:
        """Whether these are the data. Earlier releases hashed them without σu and single twins."""
        if self.hash == dataset.content_hash:
            return True
        quantities = {name: one for name, one in dataset.quantities.items() if name != "sigu"}
        return self.hash == replace(dataset, quantities=quantities, twins=()).content_hash


class Recipe(BaseModel):
    kind: Literal["windprofile-recipe"] = "windprofile-recipe"
    version: int = VERSION
    made_by: str = ""
    page: str
    dataset: NamedData
    buildings: NamedData | None = None
    seed: int
    options: dict[str, str]

    @property
    def query(self) -> dict[str, str]:
        """The options as a link has them."""
        return self.options | ({"seed": str(self.seed)} if self.seed else {})

    def to_bytes(self) -> bytes:
        return (self.model_dump_json(indent=2) + "\n").encode()


def _own_query(view: View, kinds: tuple[type[Options], ...]) -> dict[str, str]:
    return {key: text for kind in kinds for key, text in view.options(kind).to_query().items()}


def recipe_of(page: Page, view: View) -> Recipe:
    options = _own_query(view, page.all_options)
    options.pop("cancel", None)
    dataset = view.dataset
    buildings = None
    if view.buildings and page.uses_buildings:
        content = view.buildings.content_hash
        buildings = NamedData(id=content[:ID_LENGTH], name=view.buildings.name, hash=content)
    return Recipe(
        made_by=f"windprofile {version('windprofile')}",
        page=page.name,
        dataset=NamedData(
            id=view.query.get("data", ""), name=dataset.name, hash=dataset.content_hash
        ),
        buildings=buildings,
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


def _literal(text: str) -> Any:
    return json.loads(text) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text) else text


def python_lines(page: Page, view: View, *, downloaded: bool = False) -> str:
    """The calls of the public API that give this view's numbers and its main figure.

    They read a file of the datasets folder as it is, and any other dataset as its download.
    """
    has_buildings = bool(view.buildings) and page.uses_buildings
    kinds = tuple(kind for kind in page.own_options if has_buildings or kind is not Site)
    keywords: dict[str, Any] = {"buildings": "buildings.npz"} if has_buildings else {}
    for key, text in _own_query(view, kinds).items():
        name, _, entry = key.partition(".")
        if entry:
            keywords.setdefault(name, {})[entry] = _literal(text)
        elif name != "tab":
            keywords[name.replace("-", "_")] = (
                text if name == "height-attribute" else _literal(text)
            )
    key = view.query.get("data", "")
    in_folder = key.startswith("file:") and not downloaded
    file = key.removeprefix("file:") if in_folder else f"{file_name(view.dataset.name)}.csv"
    source = f"example({key!r})" if key in EXAMPLES else f"load({file!r})"
    options = "".join(f"    {name}={value!r},\n" for name, value in keywords.items())
    lines = [
        "import windprofile",
        "",
        f"dataset = windprofile.{source}",
        f"options = dict(\n{options})" if options else "options = {}",
    ]
    if page.has_function:
        lines.append(f"result = windprofile.{page.name}(dataset, **options)")
    main = next(iter(page.exhibits))
    lines.append(f"windprofile.export(dataset, {main!r}, {f'{main}.pdf'!r}, width=84, **options)")
    return "\n".join(lines) + "\n"
