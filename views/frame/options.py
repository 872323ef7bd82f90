"""The options that belong to a link or a call itself, and not to one topic."""

from typing import Any

from pydantic import Field

from ...analysis.options import Options, Range, Scope, Several, option


def tab_option(default: str) -> Any:
    """A page's open tab."""
    return option(default, "", of=Scope.PAGE, told=None, keeps_zoom=True)


def record_option(description: str) -> Any:
    """The one record that a page shows."""
    return option(1, description, of=Scope.PAGE | Scope.DATASET, told=None, keeps_zoom=True, ge=1)


class Sources(Options):
    """What a link is about. The server opens these, and hands them to the view."""

    data: str = option("", "The dataset’s id.", of=Scope.VISIT, told=None)
    buildings: str = option("", "The id of the site’s buildings.", of=Scope.DATASET, told=None)
    expects: str = option("", "The hash that a recipe’s data had.", of=Scope.DATASET, told=None)
    differing: Several[str] = option(
        (),
        "The keys of the further datasets that are not as a recipe had them.",
        of=Scope.DATASET,
        told=None,
    )


class Adjustments(Options):
    """What a reader has done to the figures."""

    hide: dict[str, Several[str]] = option(
        {}, "Curves switched off, by figure.", of=Scope.PAGE, told=None, keeps_zoom=True
    )
    zoom: dict[str, Range] = option(
        {},
        "Axis limits, by figure, panel and axis.",
        of=Scope.PAGE | Scope.DATASET,
        told=None,
        keeps_zoom=True,
    )
    cancel: bool = option(
        False,
        "Start no slow work until the view changes.",
        of=Scope.PAGE,
        told=None,
        keeps_zoom=True,
    )


class Provenance(Options):
    """How a link came by its filters. Neither key selects anything."""

    suggested: str = option(
        "", "The page that they were suggested for.", of=Scope.VISIT, told=None, max_length=40
    )
    own: Several[str] = option(
        (), "The keys that the user has set or undone since.", of=Scope.VISIT, told=None
    )


class Suggesting(Options):
    suggest: bool = Field(
        False, description="Add the filters that an expert would choose, beside those given."
    )


class Probing(Options):
    robustness: bool = Field(
        False, description="Repeat the analysis over other reasonable choices, and compare."
    )
