"""The result of a comparison, and its JSON form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..arrays import Array, plain
from ..findings import Doubt, Finding
from ..physics.profiles import Category, nearest_category
from ..selection.filters import Step
from ..selection.log_layer import NoLogLayer
from ..selection.options import Selection
from ..statistics.intervals import Interval
from ..statistics.scores import SCORES, Scores
from ..verdict import Verdict
from .findings import UstarUsed
from .models.findings import ParameterFinding
from .models.parameters import Z0, ParameterEstimate
from .options import CompareOptions
from .prediction import Candidate
from .ranking import Ranking


@dataclass(frozen=True, eq=False)
class ModelResult:
    """The fit to, and the scores on, all selected records. `needs` is why there is none."""

    candidate: Candidate
    ustar: UstarUsed
    needs: str = ""
    estimates: tuple[ParameterEstimate, ...] = ()
    scores: dict[str, float] = field(default_factory=dict)
    breakdowns: dict[str, Scores] = field(default_factory=dict)
    flags: tuple[Finding, ...] = ()
    spare: int = 0
    """How many more heights there are than unknowns."""

    @property
    def name(self) -> str:
        return self.candidate.model.name

    @property
    def written_flags(self) -> list[str]:
        """The flags as JSON has them, where a parameter is named by its key and not its symbol."""
        return [
            f"{flag.parameter.key} {flag.predicate()}"
            if isinstance(flag, ParameterFinding)
            else str(flag)
            for flag in self.flags
        ]

    @property
    def intervals(self) -> dict[str, Interval]:
        return {e.parameter.key: e.interval for e in self.estimates if e.interval}

    @property
    def fitted(self) -> list[str]:
        return [one.parameter.key for one in self.estimates if one.origin == "fitted"]

    @property
    def category(self) -> Category | None:
        """The nearest terrain category, if the model has such."""
        categories = self.candidate.model.categories
        if self.needs or not categories:
            return None
        return nearest_category(self.parameters[Z0.key], categories)

    @property
    def parameters(self) -> dict[str, float]:
        return {estimate.parameter.key: estimate.value for estimate in self.estimates}


def is_uneven(models: Mapping[str, ModelResult], ranking: Ranking) -> bool:
    """Whether the ranked models take their u∗ from different sources."""
    return len({models[key].candidate.source for key in ranking.standings}) > 1


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Small whatever the number of records: it holds no value per record."""

    selection: Selection
    options: CompareOptions
    heights: Array
    flux_height: float | None
    stability_source: str | None
    funnel: tuple[Step, ...]
    groups: dict[str, list[str]]
    """The labels of each breakdown: height, band, sector and stability."""
    models: dict[str, ModelResult]
    ranking: Ranking
    verdict: Verdict
    doubts: tuple[Doubt, ...]
    warnings: tuple[Finding, ...]
    no_log_layer: NoLogLayer | None = None
    """Why no model can describe these records. The scores stand then, but no rank is given."""

    def __repr__(self) -> str:
        return f"<Comparison of {self.records} records: {self.verdict.headline}>"

    @property
    def records(self) -> int:
        return self.funnel[-1].records

    @property
    def running(self) -> dict[str, ModelResult]:
        """The models that could run."""
        return {key: result for key, result in self.models.items() if not result.needs}

    @property
    def order(self) -> list[str]:
        """The ids of the ranked models, from the best to the worst."""
        return [] if self.no_log_layer else list(self.ranking.standings)

    def to_dict(self) -> dict[str, Any]:
        """What `windprofile compare --json` prints, but for the dataset's own facts."""
        ranking = self.ranking
        return plain(
            {
                "records": self.records,
                "heights_m": self.heights,
                "flux_height_m": self.flux_height,
                "stability_source": self.stability_source,
                "options": self.selection.to_query() | self.options.to_query(),
                "funnel": [step.to_dict() for step in self.funnel],
                "verdict": str(self.verdict),
                "ranking": {
                    "basis": ranking.basis,
                    "score": ranking.score,
                    "order": self.order,
                    "records": ranking.records,
                    "days": ranking.days,
                    "points": ranking.points,
                },
                "models": {key: self._model_dict(key) for key in self.models},
                "warnings": [str(warning) for warning in self.warnings],
            }
        )

    def _model_dict(self, key: str) -> dict[str, Any]:
        result, standing = self.models[key], self.ranking.standings.get(key)
        holdout = None
        if standing and self.ranking.basis != "in-sample":
            holdout = dict(vars(standing))
            holdout = holdout.pop("scores") | holdout
            if self.no_log_layer:
                holdout |= dict.fromkeys(("rank", "tied", "difference", "difference_interval"))
        breakdowns = {
            f"by_{name}": {
                label: {score: values[i] for score, values in scores.items()}
                for i, label in enumerate(self.groups[name])
            }
            for name, scores in result.breakdowns.items()
        }
        category = {"terrain_category": result.category.name} if result.category else {}
        return {
            "ustar": result.candidate.source,
            "parameters": result.parameters,
            "fitted": result.fitted,
            "parameter_intervals": result.intervals,
            "parameters_from_sums": {
                e.parameter.key: e.from_sums for e in result.estimates if e.from_sums is not None
            },
            **category,
            "scores": result.scores or dict.fromkeys(SCORES),
            "holdout": holdout,
            "flags": [result.needs] if result.needs else result.written_flags,
            **breakdowns,
        }
