"""What the commands that stand for a page share: their flags, and what they print and save."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.options import Options
from ..components.export.paper import Paper
from ..data.files import write_whole
from ..views.advice.report import report as report_of
from ..views.advice.report import view_of
from ..views.frame.page import Page
from ..views.frame.view import View
from ..views.output.exports import exported
from . import flags
from .files import dataset_flags, further_dataset

_FILE = click.Path(dir_okay=False, path_type=Path)
_TEXTS = {"methods": "methods.txt", "bibtex": "references.bib"}

building_flags = flags.together(
    click.option(
        "--buildings",
        metavar="FILE",
        multiple=True,
        help="Footprints (GeoJSON, shapefile, GeoPackage) or a surface model (GeoTIFF).",
    ),
    click.option("--ground", metavar="FILE", help="The ground model under a surface model."),
)
output_flags = flags.together(
    flags.json_flag,
    click.option(
        "--figure",
        type=_FILE,
        metavar="FILE",
        help="Save the main figure as .pdf, .svg or .png, or its numbers as .csv.",
    ),
    click.option(
        "--exhibit", metavar="NAME", help="Have --figure save this figure or table instead."
    ),
    click.option("--methods", type=_FILE, metavar="FILE", help="Save a draft methods paragraph."),
    click.option("--bibtex", type=_FILE, metavar="FILE", help="Save the sources used, as BibTeX."),
    flags.option_flags(Paper),
)


def _kinds(page: Page) -> list[type[Options]]:
    return [*page.own_options, *page.extras]


def page_flags(page: Page) -> flags.Decorator:
    """The dataset, the selection, the page's options, and the forms of output."""
    buildings = [building_flags] if page.uses_buildings else []
    return flags.together(
        dataset_flags, flags.option_flags(*_kinds(page)), *buildings, output_flags
    )


def _suggested(report: dict[str, Any]) -> str:
    choices = report.get("suggested")
    if not choices:
        return ""
    lines = [f"  {_flag(one['key'], one['value'])}  {one['reason']}" for one in choices]
    return "\n".join(["Suggested:", *lines])


def _flag(key: str, value: str | None) -> str:
    name, _, entry = key.partition(".")
    if value is None:
        return f"no --{name}"
    return f"--{name}={entry}={value}" if entry else f"--{name}={value}"


def _trust(report: dict[str, Any]) -> str:
    if "trust" not in report:
        return ""
    trust = report["trust"]
    lines = [f"Trust: {trust['level']}"]
    for text, way in zip(trust["reasons"], trust["remedies"], strict=True):
        sets = {} if way["options"].keys() & {"@", "tab", "data"} else way["options"]
        how = " ".join(_flag(*pair) for pair in sets.items())
        advice = way["remedy"].rstrip(".")
        lines.append(f"  ! {text}")
        lines.append(f"    {advice}: {how}" if how else f"    {advice}.")
    if trust["level"] == "good" and trust["checked"]:
        lines.append(f"  Checked: {'; '.join(trust['checked'])}.")
        lines.append(f"  Not checked: {'; '.join(trust['not_checked'])}.")
    return "\n".join(lines)


def _robustness(found: dict[str, Any]) -> str:
    lines = [found["summary"]]
    for choice in found["choices"]:
        mark = "=" if choice["agrees"] else "≠"
        lines.append(f"  {mark} {choice['label']}: {choice['headline']}")
    return "\n".join(lines)


class Run:
    """One call of a page's command. `output` has the values of `output_flags`."""

    def __init__(
        self, page: Page, view: View, output: dict[str, Any], warnings: Sequence[str] = ()
    ) -> None:
        self.page = page
        self.view = view
        self._output = output
        self._warnings = warnings
        self.paper = Paper.checked(
            flags.given({name: output[name] for name in Paper.model_fields}, Paper)
        )

    @classmethod
    def of(cls, page: Page, dataset: Dataset, options: dict[str, Any]) -> "Run":
        """Returns the run that `options`, the values of `page_flags`, ask for."""
        output = {
            name: options.pop(name)
            for name in ("as_json", "figure", "exhibit", *_TEXTS, *Paper.model_fields)
        }
        files = {name: options.pop(name, None) or None for name in ("buildings", "ground")}
        further = {
            name: [further_dataset(name, path) for path in options.pop(name, ())]
            for name in page.dataset_options
        }
        view = view_of(page, dataset, flags.given(options, *_kinds(page)) | files | further)
        return cls(page, view, output)

    def finish(self, *tables: str) -> None:
        """Saves the figure, and prints the JSON, or else the funnel, the verdict and the tables."""
        # With this, the tables and the figure find the groups that the report has made.
        view = replace(self.view, reports_groups=True)
        report = report_of(self.page, view)
        page = self.page.seen_in(view)
        report["warnings"] = [*self._warnings, *report["warnings"]]
        if path := self._output["figure"]:
            name = self._output["exhibit"] or next(iter(page.exhibits))
            format = path.suffix.removeprefix(".").lower()
            write_whole(path, exported(page, name, view, format, self.paper))
        for flag, name in _TEXTS.items():
            if path := self._output[flag]:
                if name not in page.files:
                    raise InputError(f"Cannot use --{flag}: this is no analysis of records.")
                write_whole(path, page.files[name](view))
        if self._output["bibtex"]:
            flags.print_warnings(report["bibtex_flags"])
        if self._output["as_json"]:
            flags.print_json(report)
            flags.print_warnings(self._warnings)
            return
        funnel = " → ".join(
            f"{step['records']:,} {step['filter']}" for step in report.get("funnel", ())
        )
        if page.is_grouped:
            report |= {"verdict": report["group_verdict"], "trust": report["group_trust"]}
            tables = ()
        texts = (_suggested(report), funnel, report.get("verdict"), _trust(report))
        paragraphs: list[object] = [text for text in texts if text]
        for name in (*page.printed, *tables):
            with suppress(InputError):
                paragraphs.append(page.exhibit(name, view))
        if "robustness" in report:
            paragraphs.append(_robustness(report["robustness"]))
        # The report is what --json prints: plain texts, of which some stand in the verdict too.
        said = report.get("verdict", "")
        flags.print_report(
            view.dataset, paragraphs, [w for w in report["warnings"] if w not in said]
        )
