"""Fixtures for the tests of a comparison."""

import pytest

from windprofile.analysis.comparison.compare import compare
from windprofile.analysis.comparison.curves import fitted_models
from windprofile.analysis.comparison.options import CompareOptions
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import select


def _compared(dataset, **values):
    selection, options = (
        kind.checked({key: value for key, value in values.items() if kind.owns(key)})
        for kind in (Selection, CompareOptions)
    )
    assert all(Selection.owns(key) or CompareOptions.owns(key) for key in values)
    return compare(dataset, selection, options)


@pytest.fixture(scope="session")
def compared():
    """A comparison from the keywords of a selection and of its options."""
    return _compared


@pytest.fixture(scope="session")
def fitted():
    """The selected records and the fitted models, as the figures take them."""

    def run(dataset, **values):
        result = _compared(dataset, **values)
        _, records = select(dataset, result.selection, needs_ustar=result.options.needs_ustar)
        return records, fitted_models(result)

    return run
