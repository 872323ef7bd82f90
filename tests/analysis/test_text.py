"""Numbers as they stand in a sentence."""

import math

import pytest

from windprofile.analysis import text


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (0.0048288, "0.00483"),
        (-62.46, "−62.5"),
        (9.996, "10.0"),
        (999.6, "1,000"),
        (1.234e-7, "1.23×10⁻⁷"),
        (0, "0"),
        (math.nan, "–"),
    ],
)
def test_three_significant_digits(value, written):
    assert text.significant(value) == written


def test_there_is_no_negative_zero():
    assert (text.decimals(-0.0004, 3), text.exact(-0.0)) == ("0.000", "0")


@pytest.mark.parametrize(
    ("share", "written"),
    [(0, "0 %"), (0.004, "under 1 %"), (0.25, "25 %"), (0.996, "over 99 %"), (1, "100 %")],
)
def test_a_share_is_not_rounded_to_none_or_all(share, written):
    assert text.percent(share) == written


def test_a_users_text_is_quoted_on_one_short_line():
    assert text.quoted("a\nb" + "c" * 50, most=5) == "“a bcc…”"
