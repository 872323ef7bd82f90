"""The doubts of a test of similarity, on each side of the limits that docs/similarity.md gives."""

import made_up
import numpy as np
import pytest

from windprofile.analysis.selection.options import Selection
from windprofile.analysis.selection.surface import surface_of
from windprofile.analysis.similarity import findings
from windprofile.analysis.similarity.doubts import doubts
from windprofile.analysis.similarity.options import SimilarityOptions
from windprofile.analysis.similarity.result import similarity
from windprofile.analysis.similarity.verdict import verdict

HEIGHTS = np.array([5.0, 10, 20, 40])


def tower(count=200, falling=0, beta=5, d=0):
    """Exactly φm = 1 + βζ, but for the first records, whose profiles are upside down."""
    random = np.random.default_rng(0)
    ustar = random.uniform(0.3, 0.6, count)
    inverse_l = random.uniform(0.001, 0.04, count)
    z = HEIGHTS[:, None] - d
    speed = ustar / 0.4 * (np.log(z / 0.05) + beta * z * inverse_l)
    speed[:, :falling] = speed[::-1, :falling]
    levels = (10, 20, 40)
    return made_up.dataset(
        HEIGHTS,
        speed,
        time="6h",
        ustar=dict.fromkeys(levels, ustar),
        inverse_l=dict.fromkeys(levels, inverse_l),
    )


def not_needed():
    raise AssertionError("The displacement height was estimated without need.")


def found(dataset, canopy=0, estimate_d=not_needed, displacement=0, **selection):
    options = SimilarityOptions(gradient="log-linear", displacement=displacement)
    result = similarity(dataset, Selection(**selection), options)
    return list(doubts(result, "stable", surface_of(dataset, canopy), estimate_d, days=30))


def test_k_needs_20_records_and_is_doubted_under_50():
    assert found(tower(50)) == []
    assert found(tower(49)) == [findings.FewRecordsForK(49, level="fair")]
    why = findings.TooFewForFixedUstar(records=19, needed=20, largest_zeta=2)
    assert found(tower(19)) == [findings.SideUntested(why, level="poor")]


def test_the_reason_for_no_test_reads_as_a_sentence_and_as_a_verdicts_clause():
    result = similarity(tower(19), Selection(), SimilarityOptions())
    reason = "test needs 20 records with φₘ above 0 and |z/Λ| up to 2, and has 19 records."
    assert str(result.sides["stable"].fixed_ustar) == f"The {reason}"
    assert str(verdict(result, "stable", None)) == f"The stable side is not tested: the {reason}"


@pytest.mark.parametrize(("falling", "level"), [(20, None), (21, "fair"), (61, "poor")])
def test_negative_gradients_are_doubted_by_their_share(falling, level):
    expected = findings.ManyNegativeGradients("stable", falling / 200, min_speed=3, level=level)
    assert found(tower(falling=falling)) == ([] if level is None else [expected])


def test_leaving_out_weak_winds_is_no_remedy_where_they_are_left_out():
    (doubt,) = found(tower(falling=30))
    assert doubt.remedy().changes == {"min-speed": "3"}
    (doubt,) = found(tower(falling=30), min_speed=3)
    assert doubt.remedy().changes == {}


def test_a_shear_that_grows_far_too_fast_is_doubted():
    kinds = [type(doubt) for doubt in found(tower(beta=200))]
    assert findings.SteeperThanSimilarity in kinds


def test_a_one_sided_gradient_points_to_the_nearest_inner_level():
    (doubt,) = found(tower(), flux_height=40)
    assert doubt == findings.OneSidedGradient(40, inner_height=20, level="fair")
    assert doubt.remedy().changes == {"flux-height": "20"}


@pytest.mark.parametrize(("d", "changes"), [(2.1, {"displacement": "2.1"}), (None, {})])
def test_no_displacement_over_a_canopy_is_doubted(d, changes):
    (doubt,) = found(tower(), canopy=3, estimate_d=lambda: d)
    assert isinstance(doubt, findings.NoDisplacementOverCanopy)
    assert doubt.remedy().changes == changes
    assert found(tower(d=2), canopy=3, displacement=2) == []


def test_too_large_a_d_lowers_the_neutral_limit():
    (doubt,) = found(tower(), canopy=3, displacement=2)
    assert isinstance(doubt, findings.NeutralLimitOff)
    # (z − d)/z is 0.8 at 10 m, and the fit is of the wrong form too.
    assert doubt.phi_neutral == pytest.approx(0.8, abs=0.05)
