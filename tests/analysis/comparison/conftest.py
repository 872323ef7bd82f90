"""Fixtures for the tests of a comparison."""

import pytest

from windprofile.analysis.comparison.curves import fitted_models
from windprofile.views.advice.report import view_of
from windprofile.views.comparison.page import PAGE
from windprofile.views.comparison.results import comparison, select


def _compared(dataset, **values):
    return comparison(view_of(PAGE, dataset, values))


@pytest.fixture(scope="session")
def compared():
    """A comparison from the keywords of a selection and of its options."""
    return _compared


@pytest.fixture(scope="session")
def fitted():
    """The selected records and the fitted models, as the figures take them."""

    def run(dataset, **values):
        view = view_of(PAGE, dataset, values)
        _, records = select(view)
        return records, fitted_models(comparison(view))

    return run
