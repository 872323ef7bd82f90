import re

import pytest
from plotly.io.json import to_json_plotly

from windprofile.analysis.roughness.options import RoughnessOptions
from windprofile.components.roughness.settings import fit_choice


@pytest.mark.parametrize(("options", "fit"), [({}, "free"), ({"fixed_d": 12}, "fixed-d")])
def test_the_pressed_fit_agrees_with_a_typed_d(options, fit):
    markup = to_json_plotly(fit_choice(RoughnessOptions.checked(options)))
    assert re.findall(r'"aria-pressed":"true","data-sets":"\W+fit\W+([\w-]+)', markup) == [fit]
