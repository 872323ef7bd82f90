import re

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

import windprofile
from windprofile.analysis.selection.filters import apply_filters
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Binning, Selection
from windprofile.analysis.selection.overview import Counts, overview
from windprofile.components.distributions import histogram
from windprofile.components.side_panel import SLOTS, selection_slots


@pytest.mark.parametrize(
    ("example", "slot", "said"),
    [
        ("rome", "zeta-note", "Off: it needs"),
        ("rome", "classes", "Needs"),
        ("rome", "rose", "no directions"),
        ("polar", "zeta-note", "From "),
        ("polar", "sector-note", "Vane at"),
    ],
)
def test_each_filter_names_its_source_or_what_it_lacks(example, slot, said):
    dataset, selection = windprofile.example(example), Selection()
    filtered = apply_filters(mast_of(dataset, selection), selection, needs_ustar=False)
    slots = selection_slots(dataset, selection, overview(filtered, Binning()))
    assert said in to_json_plotly(slots[SLOTS.index(slot)])


def test_the_tallest_bar_of_a_histogram_fills_its_box():
    available, selected = histogram(Counts(np.array([10, 40, 0]), np.array([10, 20, 0])))
    for bars, heights in [(available, [25, 100, 0]), (selected, [25, 50, 0])]:
        from_top = re.findall(r"% ([\d.]+)%", bars.style["clipPath"])
        upper_left_corners = from_top[1::4]
        assert [100 - float(corner) for corner in upper_left_corners] == heights
