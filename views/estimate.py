"""A view's estimate of z0 and d, for every page that needs one."""

from ..analysis.roughness import site as roughness
from ..analysis.roughness.options import RoughnessOptions
from ..analysis.selection.filters import Filtered, apply_filters
from ..analysis.selection.mast import mast_of
from . import site
from .view import View


def selected(view: View) -> Filtered:
    """The records that the estimate narrows. One height will do."""
    needs_ustar = view.options(RoughnessOptions).needs_ustar
    mast = mast_of(view.dataset, view.selection, 1)
    filtered = apply_filters(mast, view.selection, needs_ustar=needs_ustar)
    filtered.require_records()
    return filtered


def estimates(view: View) -> roughness.Estimates:
    options = view.options(RoughnessOptions)

    def compute() -> roughness.Estimates:
        return roughness.estimates(selected(view), site.surface(view), site.suspects(view), options)

    return view.cached("estimates", compute, options)
