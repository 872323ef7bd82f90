import pytest
from plotly.io.json import to_json_plotly

import windprofile
from windprofile.analysis.selection.filters import apply_filters
from windprofile.analysis.selection.mast import mast_of
from windprofile.analysis.selection.options import Binning, Selection
from windprofile.analysis.selection.overview import overview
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
