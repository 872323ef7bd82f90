"""A model is a plain function: any one is fitted rightly, and a shortcut changes nothing."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from made_up import dataset

import windprofile
from windprofile.analysis.comparison.models import MODELS, Model, Parameter, Shortcut
from windprofile.analysis.comparison.models.parameters import Z0, D
from windprofile.analysis.comparison.options import CompareOptions
from windprofile.components.comparison.models_panel import models_panel

Z = np.array([10.0, 20, 40, 80, 120, 160])
SOURCES = ["measured", "layer", "fitted", "reference"]


def charnock(z, ustar, a):
    return ustar / 0.4 * np.log(z / (a * ustar**2 / 9.81 + 0.11 * 1.5e-5 / ustar))


def with_abs(z, ustar, z0):
    return ustar / 0.4 * (np.log(z / z0) + np.abs(np.log(z0)) * z / 100)


def only_in_stable_air(z, ustar, b, *, inverse_l):
    """Its parameter has no effect in neutral air, where the search space is laid out."""
    return ustar / 0.4 * (np.log(z / 0.1) + b * z * inverse_l)


def in_a_shallow_layer(z, ustar, z0, c, *, zi):
    return ustar / 0.4 * (np.log(z / z0) + c * z / zi)


A = Parameter("a", "a", "", "Charnock’s constant.", usual=(0.005, 0.05), logarithmic=True)
LINEAR_A = replace(A, logarithmic=False, allowed=(0, 1))
B = Parameter("b", "b", "", "A slope.", usual=(0, 10))


@pytest.fixture
def register(monkeypatch):
    def add(function, *parameters, **declared):
        model = Model("Mine", "U = …", "A model of one’s own.", parameters, function, **declared)
        monkeypatch.setitem(MODELS, "mine", model)
        return model

    return add


def exact(function, *values, **air):
    """Ten days on which the function holds exactly."""
    ustar = np.resize(np.linspace(0.25, 0.9, 17), 240)
    speed = function(Z[:, None], ustar, *values, **air)
    return dataset(Z, speed, ustar=ustar, **air)


def fitted(data, **options):
    return windprofile.compare(data, models="mine", **options)["models"]["mine"]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("parameter", [A, LINEAR_A], ids=["logarithmic", "linear"])
def test_a_roughness_that_depends_on_ustar(register, parameter, source):
    register(charnock, parameter)
    found = fitted(exact(charnock, 0.015), ustar=source)
    assert found["parameters"]["a"] == pytest.approx(0.015, rel=1e-4)
    assert found["scores"]["rmse_m_s"] < 1e-5


@pytest.mark.parametrize("source", ["measured", "fitted", "reference"])
@pytest.mark.parametrize("shortcuts", [Shortcut.NONE, Shortcut.SHARED_SHAPE])
def test_a_shape_that_is_not_analytic(register, shortcuts, source):
    register(with_abs, Z0, shortcuts=shortcuts)
    found = fitted(exact(with_abs, 1.01), ustar=source)
    assert found["parameters"]["z0_m"] == pytest.approx(1.01, rel=1e-4)


@pytest.mark.parametrize("source", ["measured", "fitted", "reference"])
def test_a_function_gets_the_air_that_it_names(register, source):
    register(only_in_stable_air, B)
    data = exact(only_in_stable_air, 4.0, inverse_l=np.resize([0.001, 0.004, 0.01], 240))
    assert fitted(data, ustar=source)["parameters"] == pytest.approx({"b": 4}, rel=1e-4)
    register(in_a_shallow_layer, Z0, B)
    data = exact(in_a_shallow_layer, 0.2, 3.0, zi=np.resize([300.0, 500, 900], 240))
    expected = {"z0_m": 0.2, "b": 3}
    assert fitted(data, ustar=source)["parameters"] == pytest.approx(expected, rel=1e-4)


def test_a_function_that_does_not_suit_its_entry_is_refused_at_once(register):
    with pytest.raises(TypeError, match=r"asks for humidity\. The inputs are inverse_l, f"):
        register(lambda z, ustar, *, humidity: z, Z0)
    with pytest.raises(TypeError, match="must take z, ustar, z0_m and d_m"):
        register(with_abs, Z0, D)


def test_a_model_that_is_added_later_is_like_the_others(register, tmp_path, compared):
    register(lambda z, ustar, z0: with_abs(z, ustar, z0), Z0)
    data = exact(with_abs, 1.01)
    assert fitted(data, fix={"mine.z0_m": 0.5})["parameters"] == {"z0_m": 0.5}
    for exhibit, file in (("profile", "profile.svg"), ("ranking", "ranking.tex")):
        windprofile.export(data, exhibit, tmp_path / file, models="log,mine")
        assert "Mine" in (tmp_path / file).read_text("utf-8")
    carried = windprofile.climate(data, target_height=200, target_model="mine")["target"]
    assert carried["model"] == "mine"
    assert "fix.mine.z0_m" in str(models_panel())
    cached = pickle.loads(pickle.dumps(compared(data, models="mine")))
    assert cached.models["mine"].candidate.model is MODELS["mine"]


def test_a_changed_model_has_another_cache_key(register):
    def key_with(factor):
        register(lambda z, ustar, z0: factor * with_abs(z, ustar, z0), Z0)
        return CompareOptions(models="mine").cache_key

    assert key_with(1) == key_with(1) != key_with(2)
    first = key_with(1)
    register(with_abs, Z0)
    assert CompareOptions(models="mine").cache_key != first


STRETCH = 1.0


def stretched(z, ustar, z0):
    return STRETCH * with_abs(z, ustar, z0)


def test_a_changed_constant_of_its_module_gives_a_model_another_cache_key(register, monkeypatch):
    first = register(stretched, Z0).cache_key
    assert register(stretched, Z0).cache_key == first
    monkeypatch.setitem(globals(), "STRETCH", 2.0)
    assert register(stretched, Z0).cache_key != first


def test_a_model_that_asks_for_the_canopy_says_when_it_is_not_stated(register):
    def over_canopy(z, ustar, z0, *, canopy_height):
        return ustar / 0.4 * np.log((z - 0.7 * canopy_height) / z0)

    register(over_canopy, Z0)
    found = windprofile.compare(exact(with_abs, 0.1), models="log,mine")
    assert "Needs the height of the trees or roofs" in str(found)


def noisy_site():
    """A displaced profile with a little of everything, so that no model fits it exactly."""
    random, z = np.random.RandomState(3), Z[:, None]
    ustar, inverse_l = random.uniform(0.5, 0.9, 144), random.uniform(-0.002, 0.002, 144)
    length = 2 * np.exp(-z / 60) + 0.3
    speed = ustar / 0.4 * (np.log((z - 2) / length) + 3 * z * inverse_l.clip(0))
    speed *= 1 + 0.02 * random.standard_normal(speed.shape)
    return dataset(Z, speed, ustar=ustar, inverse_l=inverse_l)


SITE = {"canopy_height": 8, "mean_height": 4, "plan_density": 0.3, "max_height": 9}
SITE |= {"height_sd": 2, "climate_zone": "6", "davenport_class": 6}


def by_both_routes(monkeypatch, key, **options):
    """A model's report with its shortcuts, and without any."""
    reports = []
    for model in (MODELS[key], replace(MODELS[key], shortcuts=Shortcut.NONE)):
        monkeypatch.setitem(MODELS, key, model)
        reports.append(windprofile.compare(noisy_site(), models=key, **SITE, **options))
    return [report["models"][key] for report in reports]


def assert_same_fit(quick, general):
    assert quick["parameters"], quick["flags"]
    for scores in ("scores", "holdout"):
        assert quick[scores]["rmse_m_s"] == pytest.approx(general[scores]["rmse_m_s"], rel=1e-4)
    undetermined = [flag for flag in quick["flags"] if "is not determined" in flag]
    if not undetermined:
        assert quick["parameters"] == pytest.approx(general["parameters"], rel=2e-3, abs=1e-6)


@pytest.mark.parametrize("source", ["measured", "fitted", "reference"])
@pytest.mark.parametrize("key", MODELS)
def test_a_models_shortcuts_give_the_general_fit(monkeypatch, key, source):
    assert_same_fit(*by_both_routes(monkeypatch, key, ustar=source))


def test_the_closed_form_of_a_model_with_more_parameters(monkeypatch):
    fix = {"roughness-sublayer.d_m": 3}
    assert_same_fit(*by_both_routes(monkeypatch, "roughness-sublayer", fix=fix))


@pytest.mark.parametrize(
    ("function", "parameter", "untrue", "source"),
    [
        (with_abs, Z0, Shortcut.SHARED_SHAPE | Shortcut.COMPLEX_STEPS, "measured"),
        (with_abs, Z0, Shortcut.LINEAR_IN_LOG_Z0, "measured"),
        (charnock, A, Shortcut.PROPORTIONAL, "fitted"),
        (charnock, A, Shortcut.SHARED_SHAPE, "measured"),
    ],
)
def test_that_comparison_catches_an_untrue_shortcut(
    monkeypatch, register, function, parameter, untrue, source
):
    register(function, parameter, shortcuts=untrue)
    with pytest.raises(AssertionError):
        assert_same_fit(*by_both_routes(monkeypatch, "mine", ustar=source))


@pytest.mark.parametrize("source", ["measured", "fitted"])
def test_few_records_in_one_run_give_the_fit_by_folds(monkeypatch, source):
    options = {"models": "most", "ustar": source}
    in_one_run = windprofile.compare(noisy_site(), **options)["models"]["most"]
    monkeypatch.setattr("windprofile.analysis.comparison.fitting.general._FEW_POINTS", 0)
    by_folds = windprofile.compare(noisy_site(), **options)["models"]["most"]
    assert in_one_run["parameters"] == pytest.approx(by_folds["parameters"])
    assert in_one_run["holdout"]["rmse_m_s"] == pytest.approx(by_folds["holdout"]["rmse_m_s"])
