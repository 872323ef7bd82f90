"""What is known of a view's site whatever its filters: its surface and its suspect sensors."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from ..analysis.dataset import Dataset
from ..analysis.errors import InputError
from ..analysis.instruments.inspection import suspects_of
from ..analysis.selection.surface import Surface, surface_of
from ..analysis.selection.suspects import Suspects
from .keeping import alone
from .view import View

T = TypeVar("T")

_MOST_KEPT = 16
_kept: WeakKeyDictionary[Dataset, dict[Hashable, Any]] = WeakKeyDictionary()


def _once(dataset: Dataset, key: Hashable, compute: Callable[[], T]) -> T:
    """Kept with the dataset itself, so that calls from Python share it too."""
    known = _kept.setdefault(dataset, {})
    with alone(f"site:{id(dataset)}:{key}"):
        if (found := known.get(key)) is None:
            if len(known) >= _MOST_KEPT:
                known.clear()
            found = known[key] = compute()
    return found


def surface(view: View) -> Surface:
    height = view.selection.canopy_height
    return _once(view.dataset, ("surface", height), lambda: surface_of(view.dataset, height))


def suspects(view: View) -> Suspects:
    """Of the dataset as it is, before any correction of its clocks."""

    def compute() -> Suspects:
        try:
            return suspects_of(view.dataset, surface_of(view.dataset))
        except InputError:
            return Suspects()

    return _once(view.dataset, "suspects", compute)
