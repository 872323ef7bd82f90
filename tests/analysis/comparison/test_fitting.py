"""Every route of a fit, against SciPy on all residuals and formulas that are written anew here."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from made_up import dataset
from scipy.optimize import brentq, least_squares

Z = np.array([10.0, 20, 40, 80, 140, 200])
CORIOLIS = 2 * 7.2921e-5 * np.sin(np.radians(52))

# The value that makes the data, and the bounds of the search.
TRUTH = {
    "log": {"z0_m": (0.3, 1e-9, 9)},
    "log-displaced": {"z0_m": (0.4, 1e-9, 4), "d_m": (4, 0, 9)},
    "most": {"z0_m": (0.2, 1e-9, 4), "d_m": (3, 0, 9)},
    "nm": {"alpha_m": (3.2, 0, 20), "lc_m": (60, 1, 1e4), "gamma_m": (0.35, 0, 5)},
    "z0-power": {"a": (4, 1e-9, 1e3), "b": (-0.5, -5, 1)},
    "gryning": {"z0_m": (0.2, 1e-9, 9)},
    "power-law": {"alpha": (0.25, -3, 3)},
}


def dyer_psi(zeta):
    x = (1 - 16 * np.minimum(zeta, 0)) ** 0.25
    paulson = 2 * np.log((1 + x) / 2) + np.log((1 + x**2) / 2) - 2 * np.arctan(x) + np.pi / 2
    return np.where(zeta < 0, paulson, -5 * zeta)


def gryning_shape(z, z0, ustar, inverse_l):
    zi = 0.1 * ustar / CORIOLIS
    taper = np.where(z < zi, z * (1 - z / (2 * zi)), zi / 2)
    x = (1 - 12 * np.minimum(z * inverse_l, 0)) ** (1 / 3)
    psi = 1.5 * np.log((1 + x + x**2) / 3) - 3**0.5 * np.arctan((1 + 2 * x) / 3**0.5)
    stability = np.where(inverse_l < 0, -psi - np.pi / 3**0.5, 4.7 * inverse_l * taper)
    middle = CORIOLIS / ustar * (55 - 2 * np.log(ustar / (CORIOLIS * z0)))
    middle = middle * np.exp(-((ustar * inverse_l / CORIOLIS) ** 2) / 400)
    return np.log(z / z0) + stability + middle * taper


def formula(model, p, z, ustar, inverse_l):
    shape = {
        "log": lambda: np.log(z / p["z0_m"]),
        "log-displaced": lambda: np.log((z - p["d_m"]) / p["z0_m"]),
        "most": lambda: np.log((z - p["d_m"]) / p["z0_m"]) - dyer_psi((z - p["d_m"]) * inverse_l),
        "nm": lambda: np.log(z / (p["alpha_m"] * np.exp(-z / p["lc_m"]) + p["gamma_m"])),
        "z0-power": lambda: (1 - p["b"]) * np.log(z) - np.log(p["a"]),
        "gryning": lambda: gryning_shape(z, p["z0_m"], ustar, inverse_l),
        "power-law": lambda: 3 * (z / 10) ** p["alpha"],
    }[model]()
    return ustar / 0.4 * shape


@dataclass(frozen=True)
class Campaign:
    model: str
    speed: np.ndarray
    ustar: np.ndarray
    upper_ustar: np.ndarray
    inverse_l: np.ndarray

    @classmethod
    def of(cls, model, *, gaps=False, count=24, weakest=0.35):
        random = np.random.RandomState(1)
        ustar, inverse_l = random.uniform(weakest, 0.9, count), random.uniform(-0.01, 0.006, count)
        truth = {key: value[0] for key, value in TRUTH[model].items()}
        speed = formula(model, truth, Z[:, None], ustar, inverse_l)
        speed *= 1 + 0.03 * random.standard_normal(speed.shape)
        if gaps:
            missing = random.rand(*speed.shape) < 0.25
            missing[[1, 3]] = False
            speed[missing] = np.nan
        return cls(model, speed, ustar, ustar * random.uniform(0.8, 1.4, count), inverse_l)

    @property
    def dataset(self):
        ustar = {10: self.ustar, 40: self.upper_ustar}
        return dataset(Z, self.speed, time="6h", ustar=ustar, inverse_l=self.inverse_l)

    def take(self, which):
        series = ("speed", "ustar", "upper_ustar", "inverse_l")
        return replace(self, **{name: getattr(self, name)[..., which] for name in series})

    def anchored(self, p):
        """The u∗ that reproduces each speed at 20 m."""

        def miss(ustar, speed, inverse_l):
            return formula(self.model, p, 20.0, ustar, inverse_l) - speed

        if self.model != "gryning":
            return self.speed[1] / formula(self.model, p, 20.0, 1.0, self.inverse_l)
        pairs = zip(self.speed[1], self.inverse_l, strict=True)
        return np.array([brentq(miss, 0.01, 5, args=pair) for pair in pairs])

    def residuals(self, p, source, own_ustar):
        ustar = {
            "measured": lambda: self.ustar,
            "layer": lambda: (self.ustar + self.upper_ustar) / 2,
            "fitted": lambda: own_ustar,
            "reference": lambda: self.anchored(p),
        }[source]()
        errors = formula(self.model, p, Z[:, None], ustar, self.inverse_l) - self.speed
        counted = np.isfinite(self.speed)
        if source == "reference":
            counted[1] = False
        if self.model == "gryning" and source == "measured":
            counted &= Z[:, None] < 0.1 * ustar / CORIOLIS
        return errors[counted]

    def least_squares(self, source, fixed):
        """The parameters and the residuals. A fitted u∗ is one more unknown for each record."""
        free = {key: value for key, value in TRUTH[self.model].items() if key not in fixed}
        unknowns = [*free.values(), *((u, 0.01, 5) for u in self.ustar if source == "fitted")]
        start, lower, upper = np.transpose(unknowns)

        def residuals(x):
            return self.residuals(dict(zip(free, x, strict=False)) | fixed, source, x[len(free) :])

        with np.errstate(invalid="ignore"):
            found = least_squares(
                residuals, start, bounds=(lower, upper), x_scale="jac", ftol=1e-13, xtol=1e-13
            )
        return dict(zip(free, found.x, strict=False)), found.fun


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def run(compared, campaign, source, fixed):
    model = campaign.model
    return compared(
        campaign.dataset,
        models=model,
        ustar=source,
        heights=Z,
        allow_gaps=True,
        reference_height=20,
        fix={f"{model}.{key}": value for key, value in fixed.items()},
        free="most.d_m",
    )


def assert_agrees(compared, campaign, source, fixed):
    result = run(compared, campaign, source, fixed).models[campaign.model]
    parameters, residuals = campaign.least_squares(source, fixed)
    assert result.scores["rmse_m_s"] == pytest.approx(rms(residuals), rel=1e-7)
    assert result.scores["points"] == residuals.size
    for key, value in (parameters | fixed).items():
        assert result.parameters[key] == pytest.approx(value, rel=1e-3, abs=1e-5)


ROUTES = [
    (model, source)
    for model in TRUTH
    for source in ("measured", "layer", "fitted", "reference")
    # The power law has no u∗, and a free scale leaves one of the power-law z0's two parameters.
    if (source in ("measured", "layer") and model != "power-law")
    or (source in ("fitted", "reference") and model != "z0-power")
]


@pytest.mark.parametrize("gaps", [False, True], ids=["complete", "gaps"])
@pytest.mark.parametrize(("model", "source"), ROUTES)
def test_a_fit_is_the_least_squares_one(compared, model, source, gaps):
    assert_agrees(compared, Campaign.of(model, gaps=gaps), source, {})


@pytest.mark.parametrize("source", ["measured", "fitted", "reference"])
@pytest.mark.parametrize(
    ("model", "fixed"),
    [
        ("log-displaced", {"d_m": 2.0}),
        ("log-displaced", {"z0_m": 0.6}),
        ("most", {"d_m": 0.0}),
        ("most", {"z0_m": 0.25}),
        ("nm", {"lc_m": 80.0}),
        ("nm", {"alpha_m": 3.0, "gamma_m": 0.3}),
        ("z0-power", {"b": -0.4}),
    ],
)
def test_the_rest_is_fitted_around_a_fixed_parameter(compared, model, fixed, source):
    assert_agrees(compared, Campaign.of(model), source, fixed)


def test_gryning_is_fitted_below_zi_only(compared):
    campaign = Campaign.of("gryning", weakest=0.1)
    assert (0.1 * campaign.ustar / CORIOLIS < 200).any()
    assert_agrees(compared, campaign, "measured", {})


@pytest.mark.parametrize("source", ["fitted", "reference"])
def test_gryning_with_a_derived_ustar_counts_points_above_zi_with_a_held_taper(compared, source):
    campaign = Campaign.of("gryning", weakest=0.1)
    result = run(compared, campaign, source, {}).models["gryning"]
    assert result.parameters == pytest.approx(campaign.least_squares(source, {})[0], rel=1e-3)
    assert result.scores["coverage"] < 1


@pytest.mark.parametrize(
    ("model", "source", "gaps"),
    [
        ("log-displaced", "measured", True),
        ("nm", "measured", False),
        ("nm", "reference", False),
        ("gryning", "measured", False),
        ("most", "measured", False),
    ],
)
def test_each_fold_is_scored_by_a_fit_to_the_other_four(compared, model, source, gaps):
    campaign, errors = Campaign.of(model, gaps=gaps, count=40), []
    for fold in range(5):
        inside = np.arange(40) // 8 == fold
        parameters, _ = campaign.take(~inside).least_squares(source, {})
        errors.extend(campaign.take(inside).residuals(parameters, source, None))
    standing = run(compared, campaign, source, {}).ranking.standings[model]
    assert standing.scores["rmse_m_s"] == pytest.approx(rms(errors), rel=1e-5)


@pytest.mark.parametrize("gaps", [False, True], ids=["complete", "gaps"])
def test_folds_with_a_fitted_ustar(compared, gaps):
    campaign, errors = Campaign.of("nm", gaps=gaps, count=40), []
    for fold in range(5):
        inside = np.arange(40) // 8 == fold
        parameters, _ = campaign.take(~inside).least_squares("fitted", {})
        errors.extend(campaign.take(inside).least_squares("fitted", parameters)[1])
    standing = run(compared, campaign, "fitted", {}).ranking.standings["nm"]
    assert standing.scores["rmse_m_s"] == pytest.approx(rms(errors), rel=1e-5)


def test_d_is_held_at_0_in_monin_obukhov_unless_freed(compared):
    campaign = Campaign.of("most")
    expected, _ = campaign.least_squares("measured", {"d_m": 0.0})
    found = compared(campaign.dataset, models="most").models["most"].parameters
    assert found == pytest.approx(expected | {"d_m": 0.0}, rel=1e-6)


def test_the_power_law_takes_the_reference_height_unless_its_scale_is_fitted(compared):
    campaign = Campaign.of("power-law")
    result = run(compared, campaign, "measured", {}).models["power-law"]
    assert str(result.ustar) == "from U at 20 m"
    assert result.parameters == pytest.approx(campaign.least_squares("reference", {})[0])


def test_nm_can_be_fitted_to_the_mean_local_length_scale(compared):
    campaign = Campaign.of("nm", gaps=True)
    lengths = np.nanmean(Z[:, None] * np.exp(-0.4 * campaign.speed / campaign.ustar), axis=1)
    expected = least_squares(lambda x: x[0] * np.exp(-Z / x[1]) + x[2] - lengths, [3, 60, 0.3]).x
    result = compared(campaign.dataset, models="nm", fit_to="z0l", allow_gaps=True).models["nm"]
    assert list(result.parameters.values()) == pytest.approx(expected, rel=1e-4)


def test_the_power_law_z0_reproduces_romes_line_through_its_mean_lengths(compared):
    z = np.array([10.0, *range(40, 201, 20)])
    lengths = [2.841, 3.061, 1.624, 1.280, 1.092, 1.002, 0.917, 0.789, 0.761, 0.673]
    rome = dataset(z, np.log(z / lengths), ustar=0.4)
    found = compared(rome, models="z0-power", fit_to="z0l").models["z0-power"].parameters
    assert (found["a"], found["b"]) == pytest.approx((13.37, -0.54), abs=0.005)


def test_the_power_law_z0_also_reports_the_generalised_log_law(compared):
    """Rome's α 1.65 and β −2.72, whose exp(−β/α) is 5.20 m."""
    rome = dataset(Z, 1.65 * np.log(Z) - 2.72, ustar=0.4)
    found = compared(rome, models="z0-power").models["z0-power"].parameters
    expected = {"a": np.exp(2.72), "b": -0.65, "alpha": 1.65, "beta": -2.72, "z0_m": 5.20}
    assert found == pytest.approx(expected, rel=3e-4)
