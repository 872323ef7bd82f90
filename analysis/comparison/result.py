"""The result of a comparison, and its JSON form."""

from dataclasses import dataclass, field
from typing import Any

from ..arrays import Array, plain
from ..physics.profiles import Category
from ..selection.filters import Step
from ..selection.options import Selection
from ..statistics.intervals import Interval
from ..statistics.scores import SCORES, Scores
from ..trust import Reason
from ..verdict import Verdict
from .estimates import Estimate, Flag
from .options import CompareOptions
from .prediction import Candidate
from .ranking import Ranking


@dataclass(frozen=True, eq=False)
class ModelResult:
    """The fit to, and the scores on, all selected records. `needs` is why there is none."""

    candidate: Candidate
    ustar: str
    needs: str = ""
    estimates: tuple[Estimate, ...] = ()
    scores: dict[str, float] = field(default_factory=dict)
    breakdowns: dict[str, Scores] = field(default_factory=dict)
    flags: tuple[Flag, ...] = ()
    spare: int = 0
    """How many more heights there are than unknowns."""

    @property
    def intervals(self) -> dict[str, Interval]:
        return {e.parameter.key: e.interval for e in self.estimates if e.interval}

    @property
    def fitted(self) -> list[str]:
        return [one.parameter.key for one in self.estimates if one.origin == "fitted"]

    @property
    def category(self) -> Category | None:
        """The nearest terrain category, if the model has such."""
        return None if self.needs else self.candidate.model.category(self.parameters)

    @property
    def parameters(self) -> dict[str, float]:
        return {estimate.parameter.key: estimate.value for estimate in self.estimates}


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
    reasons: tuple[Reason, ...]
    idle: dict[str, str]
    """The options that are set and have no effect, each with the reason."""
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Comparison of {self.records} records: {self.verdict.headline}>"

    @property
    def records(self) -> int:
        return self.funnel[-1].records

    @property
    def running(self) -> dict[str, ModelResult]:
        """The models that could run."""
        return {key: result for key, result in self.models.items() if not result.needs}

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
                "funnel": [{"filter": s.label, "records": s.records} for s in self.funnel],
                "verdict": str(self.verdict),
                "ranking": {
                    "basis": ranking.basis,
                    "score": ranking.score,
                    "order": list(ranking.standings),
                    "records": ranking.records,
                    "days": ranking.days,
                    "points": ranking.points,
                },
                "models": {key: self._model_dict(key) for key in self.models},
                "warnings": self.warnings,
            }
        )

    def _model_dict(self, key: str) -> dict[str, Any]:
        result, standing = self.models[key], self.ranking.standings.get(key)
        holdout = None
        if standing and self.ranking.basis != "in-sample":
            holdout = dict(vars(standing))
            holdout = holdout.pop("scores") | holdout
        breakdowns = {
            f"by_{name}": {
                label: {score: values[i] for score, values in scores.items()}
                for i, label in enumerate(self.groups[name])
            }
            for name, scores in result.breakdowns.items()
        }
        return {
            "ustar": result.candidate.source,
            "parameters": result.parameters,
            "fitted": result.fitted,
            "parameter_intervals": result.intervals,
            "parameters_from_sums": {
                e.parameter.key: e.from_sums for e in result.estimates if e.from_sums is not None
            },
            **({"terrain_category": category.name} if (category := result.category) else {}),
            "scores": result.scores or dict.fromkeys(SCORES),
            "holdout": holdout,
            "flags": [result.needs] if result.needs else [str(flag) for flag in result.flags],
            **breakdowns,
        }
