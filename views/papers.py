"""What do these models claim? The results, figures and tables of the Papers page."""

from collections.abc import Callable
from typing import Any, Literal

from ..analysis.arrays import plain
from ..analysis.papers import gryning, ny_alesund, recovery, rome_local, rome_power, shibuya
from ..components.figure import Figure
from ..components.papers import gryning as gryning_lesson
from ..components.papers import ny_alesund as ny_alesund_lesson
from ..components.papers import recovery as recovery_lesson
from ..components.papers import rome_local as rome_local_lesson
from ..components.papers import rome_power as rome_power_lesson
from ..components.papers import shibuya as shibuya_lesson
from ..components.table import Table
from .frame.options import tab_option
from .frame.page import Exhibit, Page
from .frame.view import View


class PapersDisplay(
    rome_power.RomePowerSettings,
    rome_local.RomeLocalSettings,
    shibuya.ShibuyaSettings,
    gryning.GryningSettings,
    ny_alesund.NyAlesundSettings,
    recovery.RecoverySettings,
):
    tab: Literal["rome-power", "rome-local", "shibuya", "gryning", "ny-alesund", "truth"] = (
        tab_option("rome-power")
    )


LESSONS = {
    "rome-power": rome_power_lesson.LESSON,
    "rome-local": rome_local_lesson.LESSON,
    "shibuya": shibuya_lesson.LESSON,
    "gryning": gryning_lesson.LESSON,
    "ny-alesund": ny_alesund_lesson.LESSON,
    "truth": recovery_lesson.LESSON,
}


def _results(view: View) -> dict[str, Any]:
    settings = view.options(PapersDisplay)
    papers = {
        "rome-power": rome_power.compared(settings),
        "rome-local": rome_local.compared(settings),
        "shibuya": shibuya.compared(settings),
        "gryning": gryning.compared(settings),
        "ny-alesund": ny_alesund.compared(settings),
    }
    lessons = {}
    for tab, numbers in papers.items():
        lessons[tab] = {key: number.to_dict() for key, number in numbers.items()}
    lessons["truth"] = plain(recovery.compared(settings))
    simulated = (
        "The live numbers of the Shibuya fits, of Ny-Ålesund and of your own site come from "
        "simulated data."
    )
    inferred = f"Rome’s u∗ of {rome_power.USTAR} m/s is inferred, not published."
    return {"lessons": lessons, "warnings": [simulated, inferred]}


def _exhibit(
    title: str,
    build: Callable[[PapersDisplay], Figure | Table],
    heading: str,
    *,
    simulated: bool = False,
) -> Exhibit:
    """A lesson's figure or table. Its help is at `heading` in docs/papers.md."""
    return Exhibit(
        title,
        lambda view: build(view.options(PapersDisplay)),
        f"papers#{heading}",
        "simulation" if simulated else "none",
    )


_BESIDE = "The paper’s numbers beside ours"
_OWN = "your-own-site"
_POWER = "rome-power-law"
_LOCAL = "rome-local-length-scale"
_THESIS = "self-correlation"

PAGE = Page(
    name="papers",
    options=(),
    display=PapersDisplay,
    results=_results,
    has_function=False,
    exhibits={
        "lesson-rome-power": _exhibit(
            "Rome’s mean profile, with one z₀ and with a power law",
            rome_power_lesson.figure,
            _POWER,
        ),
        "lesson-rome-power-numbers": _exhibit(_BESIDE, rome_power_lesson.table, _POWER),
        "lesson-rome-local": _exhibit("NM and its five rivals", rome_local_lesson.figure, _LOCAL),
        "lesson-rome-local-numbers": _exhibit(_BESIDE, rome_local_lesson.table, _LOCAL),
        "lesson-rome-local-scores": _exhibit(
            "The six models’ scores, as published",
            lambda _: rome_local_lesson.scores_table(),
            _LOCAL,
        ),
        "lesson-shibuya": _exhibit(
            "How noise trades z₀ against d", shibuya_lesson.figure, "shibuya", simulated=True
        ),
        "lesson-shibuya-numbers": _exhibit(
            _BESIDE, shibuya_lesson.table, "shibuya", simulated=True
        ),
        "lesson-gryning": _exhibit(
            "The profile and its three length scales", gryning_lesson.figure, "gryning"
        ),
        "lesson-gryning-numbers": _exhibit(_BESIDE, gryning_lesson.table, "gryning"),
        "lesson-gryning-speeds": _exhibit(
            "The paper’s formula beside our integral", gryning_lesson.speeds_table, "gryning"
        ),
        "lesson-ny-alesund": _exhibit(
            "φₘ from random numbers, and the test",
            ny_alesund_lesson.figure,
            _THESIS,
            simulated=True,
        ),
        "lesson-ny-alesund-numbers": _exhibit(
            _BESIDE, ny_alesund_lesson.table, _THESIS, simulated=True
        ),
        "lesson-ny-alesund-cases": _exhibit(
            "All twelve cases of the thesis", lambda _: ny_alesund_lesson.cases_table(), _THESIS
        ),
        "lesson-truth": _exhibit(
            "Four methods look for your z₀ and d", recovery_lesson.figure, _OWN, simulated=True
        ),
        "lesson-truth-numbers": _exhibit(
            "Their answers", recovery_lesson.table, _OWN, simulated=True
        ),
        "lesson-truth-noise": _exhibit(
            "What they get back as the noise grows",
            recovery_lesson.noise_table,
            _OWN,
            simulated=True,
        ),
    },
)
"""A lesson's figure is named `lesson-<tab>`, and its tables `lesson-<tab>-<something>`."""
