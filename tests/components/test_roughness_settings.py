import json

import pytest

from windprofile.analysis.roughness.options import RoughnessOptions
from windprofile.components.roughness.settings import fit_choice


@pytest.mark.parametrize(("options", "fit"), [({}, "free"), ({"fixed_d": 12}, "fixed-d")])
def test_the_pressed_fit_agrees_with_a_typed_d(options, fit):
    _, chips = fit_choice(RoughnessOptions.checked(options)).tree.children
    pressed = [chip for chip in chips.children if getattr(chip, "aria-pressed", "") == "true"]
    assert [json.loads(getattr(chip, "data-sets"))["fit"] for chip in pressed] == [fit]
