"""Options in a link: there and back, and with nonsense in it."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import dataset

from windprofile.analysis.comparison.options import CompareOptions
from windprofile.analysis.errors import InputError
from windprofile.analysis.selection.options import Selection
from windprofile.components.presets import PRESETS
from windprofile.views.comparison.results import comparison
from windprofile.views.frame.view import View

LINKS = {
    Selection: {
        "heights": "4.8,10,200",
        "flux-height": "3.7",
        "allow-gaps": "1",
        "zeta": "-1e-05:",
        "abs-zeta": "1",
        "stability": "neutral,stable",
        "sector": "270:30,101.25:123.75",
        "exclude-sector": "0:10",
        "wake": "350:360",
        "min-speed": "0",
        "max-speed": "12.345678901",
        "speed-height": "10",
        "max-veer": "22.5",
        "min-log-r2": "0.9",
        "dates": "2014-08-01T00:00:00/2014-08-16T00:00:00",
        "exclude-dates": "2014-08-03T06:30:00/2014-08-03T07:00:00",
        "months": "12,1",
        "hours": "22:6.5",
    },
    CompareOptions: {
        "models": "nm,kanda",
        "ustar": "reference",
        "fix.nm.lc_m": "62.5",
        "fix.log.z0_m": "1e-05",
        "free": "most.d_m",
        "test.zeta": "0.01:0.02",
        "test.sector": "",
        "sectors": "16",
        "latitude": "-33.9",
        "gryning-full": "1",
        "height-sd": "0",
    },
}


@pytest.mark.parametrize("kind", LINKS)
def test_a_link_reads_and_writes_back_the_same(kind):
    options, problems = kind.from_query(LINKS[kind])
    assert (options.to_query(), problems) == (LINKS[kind], {})
    assert kind().to_query() == {}


@pytest.mark.parametrize(
    "options",
    [
        Selection(heights=[10, 40], zeta=(None, 0.1 + 0.2), sector=(270, 30), hours=(22, 6)),
        Selection(dates="2014-08-01/", exclude_dates="/2014-08-03", months=8),
        CompareOptions(models=[], fix={"nm.lc_m": 1 / 3}, test={"min_speed": 3}),
    ],
)
def test_python_values_survive_a_link(options):
    assert type(options).from_query(options.to_query()) == (options, {})


@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.name)
def test_a_preset_is_a_valid_link(preset):
    read = [kind.from_query(preset.query)[0].to_query() for kind in LINKS]
    assert read[0] | read[1] == preset.query


@pytest.mark.parametrize(
    ("key", "text", "reason"),
    [
        ("heights", "10,tall", "“tall” is not a number"),
        ("heights", "-10", "greater than 0"),
        ("min-speed", "nan", "not a number"),
        ("zeta", "1:-1", "lower end is above"),
        ("zeta", "0.1", "low:high"),
        ("zeta", "-inf:0", "not a number"),
        ("sector", "10:400", "from 0 to 360"),
        ("sector", "20:20", "ends are the same"),
        ("stability", "windy", "choose from very-unstable"),
        ("dates", "2014-02-30", "write dates as"),
        ("dates", "2014-02-03/2014-02-01", "ends before it starts"),
        ("months", "13", "12"),
        ("models", "log,magic", "choose from log"),
        ("sectors", "0", "2"),
        ("fix.log.z0_m", "-1", "it must be from"),
        ("fix.log.colour", "1", "the parameters are"),
        ("test.zeta", "x", "low:high"),
        ("test.heights", "10,20", "the filters are"),
    ],
)
def test_nonsense_in_a_link_is_reported_and_the_rest_is_kept(key, text, reason):
    kind = Selection if Selection.owns(key) else CompareOptions
    options, problems = kind.from_query(LINKS[kind] | {key: text, "unknown": "1"})
    assert list(problems) == [key]
    assert reason in problems[key]
    assert options.to_query() == {k: v for k, v in LINKS[kind].items() if k != key}


KEYS = [*LINKS[Selection], *(field.alias for field in CompareOptions.model_fields.values())]
KEYS += ["fix.nm.alpha_m", "fix.log.z0_m", "fix.", "test.dates", "test.max-speed", "test."]
WORDS = ["", "0", "1", "-1", "40", "1e308", "1e-320", "nan", ":", "0:1", "/", "fitted", "most"]
SMALL = dataset([10, 40], [[3, 4], [5, 7]], ustar=0.4, wt=0.01, wd={10: 0.5, 40: 20})


@settings(max_examples=150)
@given(st.dictionaries(st.sampled_from(KEYS), st.sampled_from(WORDS) | st.text(), max_size=4))
def test_any_link_gives_valid_options_and_a_result_or_a_message(query):
    selection, options = (kind.from_query(query)[0] for kind in LINKS)
    for read in (selection, options):
        assert type(read).from_query(read.to_query()) == (read, {})
    with contextlib.suppress(InputError):
        assert comparison(View(SMALL, selection.to_query() | options.to_query())).records in (1, 2)
