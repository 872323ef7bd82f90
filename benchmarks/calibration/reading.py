"""A campaign as a user meets it: a logger's file, read and analysed by the public functions."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import windprofile
from windprofile.analysis.dataset import Dataset
from windprofile.analysis.simulation.seasons import LATITUDE

from .troubles import Campaign

Answer = dict[str, Any] | None
"""A public function's result, or None if it refused to give one."""

_DRAWS = 100
"""Of the shuffled test, which decides nothing that is judged."""


def write_file(campaign: Campaign, path: Path) -> None:
    """Writes the logger's CSV file, labelled as simulated."""
    log = campaign.log
    time = pd.DatetimeIndex(log.air.weather.time[log.is_logged], name="Timestamp")
    table = pd.DataFrame(log.columns(), index=time)
    if campaign.is_daily:
        table = _daily_means(table, [vane.name for vane in log.of_kind("vane")])
    labels = f"# name: Simulated mast\n# simulated: yes\n# latitude: {LATITUDE:g}\n"
    path.write_text(labels + table.round(5).to_csv(lineterminator="\n"), "utf-8")


def _daily_means(table: pd.DataFrame, vanes: list[str]) -> pd.DataFrame:
    means = table.resample("D").mean()
    angles = np.radians(table[vanes])
    east = np.sin(angles).resample("D").mean()
    north = np.cos(angles).resample("D").mean()
    means[vanes] = np.degrees(np.arctan2(east, north)) % 360
    return means.dropna(how="all")


class Reading:
    """The answers about one campaign. Each is worked out when it is first asked for."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign

    @cached_property
    def dataset(self) -> Dataset | None:
        """None if the importer stops to ask a question."""
        with TemporaryDirectory() as folder:
            path = Path(folder) / "simulated-mast.csv"
            write_file(self.campaign, path)
            try:
                return windprofile.load(path)
            except windprofile.InputError:
                return None

    def answer(self, analysis: Callable[..., dict[str, Any]], **options: Any) -> Answer:
        """An analysis's result, with the suggestion."""
        if self.dataset is None:
            return None
        try:
            return analysis(self.dataset, suggest=True, **options)
        except windprofile.InputError:
            return None

    @cached_property
    def roughness(self) -> Answer:
        return self.answer(windprofile.roughness)

    @cached_property
    def comparison(self) -> Answer:
        return self.answer(windprofile.compare)

    @cached_property
    def similarity(self) -> Answer:
        return self.answer(windprofile.similarity, draws=_DRAWS)

    @cached_property
    def climate(self) -> Answer:
        return self.answer(windprofile.climate)

    @cached_property
    def at_hub(self) -> Answer:
        """Climate again, since its trust in a speed at another height is a different one."""
        return self.answer(windprofile.climate, target_height=self.campaign.hub)

    @cached_property
    def set_aside(self) -> dict[str, Any]:
        """What the instrument checks set aside. A refusal counts as the loss of every value."""
        if self.dataset is not None:
            with suppress(windprofile.InputError):
                return windprofile.check(self.dataset)["set_aside"]
        return {"share": 1.0, "faults": []}


def level(answer: Answer) -> str:
    """The level of trust. A refusal is as poor as an answer can be."""
    return answer["trust"]["level"] if answer else "poor"


def is_good(answer: Answer) -> bool:
    return level(answer) == "good"


def says(answer: Answer, phrases: tuple[str, ...]) -> bool:
    """Whether the verdict, or a reason that lowers the trust, has one of the phrases."""
    if not answer:
        return False
    told = " ".join([answer["verdict"], *answer["trust"]["reasons"]]).lower()
    return any(phrase in told for phrase in phrases)
