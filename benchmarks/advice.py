"""What the suggested selection and the estimate of z0 and d add to opening a year."""

from collections.abc import Iterator
from dataclasses import replace

from measure import Row, duration, seconds

import windprofile
from windprofile.views.advice.report import view_of
from windprofile.views.advice.suggestion import suggestion
from windprofile.views.comparison import page as comparison
from windprofile.views.roughness import page as roughness


def run() -> Iterator[Row]:
    city = windprofile.example("city")

    def advise() -> None:
        # A copy, of which nothing is known yet.
        view = view_of(roughness.PAGE, replace(city), {})
        suggestion(roughness.PAGE, view, ())
        roughness.estimates(view)

    ours = seconds(advise)
    ranking = seconds(lambda: comparison.comparison(view_of(comparison.PAGE, replace(city), {})))
    yield Row(
        "The suggestion and the estimate, on a new year",
        "ranking four models on it",
        f"{ours / ranking:.1f}× the time ({duration(ours)})",
        "0.5 s",
        ours <= 0.5,
    )
