"""What a fit can find about one parameter, and the words for it."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from ...findings import Finding
from ...text import counted, significant
from .parameters import Term

Problem = Literal["undetermined", "bound", "implausible"]


@dataclass(frozen=True)
class ParameterFinding(Finding):
    parameter: Term
    problem: ClassVar[Problem]

    def predicate(self) -> str:
        """What follows the parameter's symbol, or its key, in a sentence."""
        raise NotImplementedError

    def __str__(self) -> str:
        return f"{self.parameter.symbol} {self.predicate()}"


@dataclass(frozen=True)
class OnBound(ParameterFinding):
    problem = "bound"
    side: str
    value: float

    def predicate(self) -> str:
        value = f"{significant(self.value)} {self.parameter.unit}".strip()
        return f"is on its {self.side} bound, {value}."


@dataclass(frozen=True)
class OnEdgeOfModel(ParameterFinding):
    problem = "bound"
    height: float

    def predicate(self) -> str:
        return f"is on the bound that keeps the model defined at {self.height:g} m."


@dataclass(frozen=True)
class TooFewHeights(ParameterFinding):
    problem = "undetermined"
    parameters: int
    derives_ustar: bool
    heights: int

    def predicate(self) -> str:
        unknowns = counted(self.parameters, "parameter")
        if self.derives_ustar:
            unknowns += " and a scale"
        return f"is not determined: {unknowns} for {counted(self.heights, 'height')}."


@dataclass(frozen=True)
class RivalMinima(ParameterFinding):
    problem = "undetermined"

    def predicate(self) -> str:
        return "is not determined: very unstable records give the fit rival minima. Limit z/L."


@dataclass(frozen=True)
class OthersFitAsWell(ParameterFinding):
    problem = "undetermined"

    def predicate(self) -> str:
        return "is not determined: other values fit equally well."


@dataclass(frozen=True)
class IntervalTooWide(ParameterFinding):
    problem = "undetermined"
    factor: float

    def predicate(self) -> str:
        return f"is not determined: its interval would span over a factor of {self.factor:g}."


def _limit(value: float) -> str:
    """A round number, with a tiny one as a power of ten."""
    if "e" in f"{value:g}":
        return significant(value, 1).removeprefix("1×")
    return f"{value:g}".replace("-", "−")


@dataclass(frozen=True)
class OutsideRealSites(ParameterFinding):
    problem = "implausible"
    low: float
    high: float

    def predicate(self) -> str:
        span = f"{_limit(self.low)} and {_limit(self.high)} {self.parameter.unit}".strip()
        return f"is implausible: real sites lie between {span}."


@dataclass(frozen=True)
class Z0NearLowestHeight(ParameterFinding):
    problem = "implausible"
    height: float

    def predicate(self) -> str:
        return f"is implausible: the log law does not hold so near to it as {self.height:g} m."


@dataclass(frozen=True)
class DTooTall(ParameterFinding):
    problem = "implausible"

    def predicate(self) -> str:
        return "is implausible: ground this smooth has nothing so tall. It only bends the curve."
