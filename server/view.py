"""One link's worth of state: a dataset, the options, and the results that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from ..analysis.dataset import Dataset
from ..analysis.options import Options, Query
from ..analysis.selection import Selection
from .cache import Backend, Scratch, remembered, result_key

T = TypeVar("T")
OptionsT = TypeVar("OptionsT", bound=Options)


@dataclass(frozen=True, eq=False)
class View:
    dataset: Dataset
    query: Query
    cache: Backend = field(default_factory=Scratch)

    def options(self, kind: type[OptionsT]) -> OptionsT:
        """The query's options of one kind. A bad value is ignored here; the shell reports it."""
        return kind.from_query(self.query)[0]

    @property
    def selection(self) -> Selection:
        return self.options(Selection)

    def cached(self, name: str, compute: Callable[[], T], *inputs: Options | str | float) -> T:
        """A result that depends on the dataset, the selection and `inputs`, and on nothing else."""
        key = result_key(name, self.dataset, (self.selection, *inputs))
        return remembered(self.cache, key, compute)
