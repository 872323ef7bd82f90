"""The default models' fits, beside SciPy's least squares on every residual."""

from collections.abc import Iterator

import numpy as np
from measure import Row, faster, seconds
from scipy.optimize import least_squares

from windprofile import example
from windprofile.analysis.comparison.contest import candidates_for
from windprofile.analysis.comparison.fitting.fit import fit
from windprofile.analysis.comparison.options import CompareOptions
from windprofile.analysis.comparison.prediction import Evaluator
from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.records import Records, select
from windprofile.analysis.statistics.blocks import Days

OPTIONS = CompareOptions()
AGREEMENT = 1e-3


def from_sums(records: Records, *, folds: bool) -> np.ndarray:
    """Every model's parameters (fit × parameter): on all records, then without each fold."""
    cut = Days.of(records.time, len(records)).folds() if folds else [slice(0, len(records))]
    candidates = candidates_for(OPTIONS, records.heights, has_ustar=True).values()
    fits = [fit(Evaluator(one, records), OPTIONS, cut, with_sums=False) for one in candidates]
    return np.transpose([values for one in fits for values in one.refits.values()])


def scipy_fit(records: Records, start: list[float]) -> list[float]:
    """One descent for each model, with no search. What no parameter changes is computed once."""
    z, ustar, inverse_l = records.heights[:, None], records.ustar, records.inverse_l
    scale, ekman = ustar / 0.4, ustar / (2 * 7.2921e-5 * np.sin(np.radians(records.latitude)))
    taper, below_zi = z * (1 - z / (0.2 * ekman)), z < 0.1 * ekman
    x = np.cbrt(1 - 12 * np.minimum(z * inverse_l, 0))
    psi = 1.5 * np.log((1 + x + x * x) / 3) - 3**0.5 * (np.arctan((1 + 2 * x) / 3**0.5) - np.pi / 3)
    stability = 4.7 * np.maximum(inverse_l, 0) * taper - psi
    damping = np.exp(-((ekman * inverse_l) ** 2) / 400) / ekman

    def gryning(z0):
        return np.log(z / z0) + stability + (55 - 2 * np.log(ekman / z0)) * damping * taper

    def solve(shape, start, upper, counted=slice(None)):
        def residuals(values):
            return (scale * shape(*values) - records.speed)[counted].ravel()

        return least_squares(residuals, start, bounds=(0, upper)).x.tolist()

    def nm(alpha, lc, gamma):
        return np.log(z / (alpha * np.exp(-z / lc) + gamma))

    return [
        *solve(lambda z0: np.log(z / z0), start[:1], 10),
        *solve(lambda z0, d: np.log((z - d) / z0), start[1:3], [10, 9.99]),
        *solve(nm, start[3:6], np.inf),
        *solve(gryning, start[6:], 10, below_zi),
    ]


def with_scipy(records: Records, *, folds: bool) -> np.ndarray:
    """The same fits. Each fold's sets out from the answer on all records."""
    first = scipy_fit(records, [0.5, 0.5, 3, 3, 60, 0.3, 0.5])
    left_out = Days.of(records.time, len(records)).folds() if folds else []
    rest = (records.take(np.delete(np.arange(len(records)), fold)) for fold in left_out)
    return np.array([first, *(scipy_fit(part, first) for part in rest)])


def run() -> Iterator[Row]:
    _, records = select(example("city"), Selection(), needs_ustar=True)
    beside = "`scipy.optimize.least_squares` on all residuals"

    def timed(work: str, *, folds: bool) -> Row:
        ours = seconds(lambda: from_sums(records, folds=folds), 9)
        return faster(work, ours, beside, seconds(lambda: with_scipy(records, folds=folds), 3), 20)

    size = f"{len(records):,} records at {records.heights.size} heights"
    yield timed(
        f"The four default models’ fits for a ranking (all and five folds), {size}", folds=True
    )
    yield timed("Of those, only the fits to all records", folds=False)
    worst = np.abs(from_sums(records, folds=True) / with_scipy(records, folds=True) - 1).max()
    result = f"differ by at most {worst:.0e} of their value"
    yield Row("Their parameters", beside, result, f"{AGREEMENT:.0e}", bool(worst <= AGREEMENT))
