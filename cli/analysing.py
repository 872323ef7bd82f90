"""What the commands that stand for a page share."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.filters import Step
from ..analysis.options import Options
from ..analysis.selection import Selection
from ..analysis.wedges import Site
from ..pages.views.page import Page
from . import flags


def _kinds(page: Page) -> list[type[Options]]:
    return [Selection, page.options, *([Site] if page.uses_buildings else [])]


def page_flags(page: Page) -> Callable[[flags.Command], flags.Command]:
    """The dataset, the selection, the page's options, and the forms of output."""
    decorators = [flags.dataset_flags, flags.option_flags(*_kinds(page)), flags.json_flag]
    if page.uses_buildings:
        decorators += [
            click.option(
                "--buildings",
                metavar="FILE",
                multiple=True,
                help="Footprints or a surface model, for z0 and d by sector.",
            ),
            click.option(
                "--ground", metavar="FILE", help="The ground model under a surface model."
            ),
        ]

    def decorate(command: flags.Command) -> flags.Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {(error.strerror or str(error)).lower()}."
        ) from None


class Run:
    """One call of a page's command."""

    def __init__(self, page: Page, dataset: Dataset, options: dict[str, Any]) -> None:
        self._page, self._as_json = page, options.pop("as_json")
        files = {name: options.pop(name, None) or None for name in ("buildings", "ground")}
        self.view = page.view(dataset, flags.given(options, *_kinds(page)) | files)

    def finish(
        self,
        funnel: Sequence[Step],
        sentences: Callable[[], Iterable[object]],
        tables: Iterable[str],
    ) -> None:
        """Prints the JSON, or else the funnel, the sentences and those tables that can be made."""
        report = self._page.report(self.view)
        if self._as_json:
            flags.print_json(report)
            return
        paragraphs = [" → ".join(f"{step.records:,} {step.label}" for step in funnel), *sentences()]
        for name in tables:
            with suppress(InputError):
                paragraphs.append(self._page.exhibit(name, self.view))
        flags.print_report(self.view.dataset, paragraphs, report["warnings"])
