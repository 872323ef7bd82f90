"""What the suggested selection and the estimate of z0 and d add to opening a year."""

from collections.abc import Iterator
from dataclasses import replace

from measure import Row, duration, seconds

import windprofile
from windprofile.views import comparison, estimate, roughness
from windprofile.views.advice.suggestion import suggestion


def run() -> Iterator[Row]:
    city = windprofile.example("city")

    def advise() -> None:
        # A copy, of which nothing is known yet.
        view = roughness.PAGE.view(replace(city), {})
        suggestion(roughness.PAGE, view, ())
        estimate.estimates(view)

    ours = seconds(advise)
    ranking = seconds(lambda: comparison.comparison(comparison.PAGE.view(replace(city), {})))
    yield Row(
        "The suggestion and the estimate, on a new year",
        "ranking four models on it",
        f"{ours / ranking:.1f}× the time ({duration(ours)})",
        "0.5 s",
        ours <= 0.5,
    )
