"""Low-level jets: how often, when, how high and how strong."""

from collections.abc import Mapping

from ...analysis.arrays import evenly_spaced
from ...analysis.bibliography import with_source
from ...analysis.climate.jets import JET_RULES, Jets
from ...analysis.climate.shear import Speeds
from ...analysis.errors import InputError
from ...analysis.text import counted
from ..figure import Axis, Figure, Panel, Series, Style, from_zero, height_axis, padded
from ..styles import GUIDE, OBSERVED
from ..table import Cell, Column, Row, Table
from .marks import HOUR_AXIS, HOUR_MIDDLES, HOURS, INTERVALS, cell, with_bars

_JET = Style("#0072b2", marker="diamond")
_DRAWN = 1000


def _about(found: Jets) -> str:
    """The start of a figure's note; an InputError if there is no jet to draw."""
    rule = JET_RULES[found.rule]
    if not len(found):
        raise InputError(f"No selected profile up to {found.top_height:g} m has {rule.needs}.")
    return (
        f"{counted(len(found), 'jet')} below the top height of {found.top_height:g} m, each with "
        f"{rule.needs}."
    )


def hours_figure(found: Jets) -> Figure:
    note = f"{_about(found)} {INTERVALS} Click a point to select its hour."
    hours = found.by_hour
    if hours is None:
        raise InputError("This needs records with times.")
    y = Axis(
        f"Jets below {found.top_height:g} m",
        "%",
        limits=padded([0], 100 * hours.value, 100 * hours.high),
    )
    panel = Panel(HOUR_AXIS, y, [with_bars(HOUR_MIDDLES, hours, HOURS, 100)])
    return Figure([panel], note, pick={"hours": "{}"})


def noses_figure(found: Jets, speeds: Speeds) -> Figure:
    note = _about(found)
    z = found.heights
    top = Series("rule", "Top height", [], [z[-1]], GUIDE)
    axis = height_axis(z, log=False)
    profiles = [
        Series("line-markers", "Jets", found.profile, z, _JET),
        Series("line-markers", "All records", speeds.mean.value[:, 0], z, OBSERVED),
    ]
    # A nose can be at an inner height only.
    counts = Series("line-markers", "Jets", found.by_height[1:-1], z[1:-1], _JET)
    drawn = evenly_spaced(len(found), _DRAWN)
    speed = found.noses.speed[drawn]
    fall_off = found.noses.fall_off[drawn]
    return Figure(
        [
            Panel(
                Axis("Wind speed U", "m/s", limits=from_zero(*(one.x for one in profiles))),
                axis,
                [*profiles, top],
                "Mean profile",
            ),
            Panel(
                Axis("Jets", limits=from_zero(counts.x)), axis, [counts, top], "Height of the nose"
            ),
            Panel(
                Axis("Speed at the nose", "m/s", limits=from_zero(speed)),
                Axis("Fall-off", "m/s", limits=from_zero(fall_off)),
                [Series("cloud", "Jets", speed, fall_off, _JET)],
                "Strength",
            ),
        ],
        note,
    )


def rules_table(found: Mapping[str, Jets], minutes: float) -> Table:
    top = next(iter(found.values())).heights[-1]
    columns = [
        Column("Rule", numeric=False),
        Column("Jets"),
        Column(f"Share below {top:g} m", "%", "Of the selected records with three speeds."),
        Column("Height", "m", group="Mean of the noses"),
        Column("Speed", "m/s", group="Mean of the noses"),
        Column(
            "Fall-off",
            "m/s",
            "The nose’s speed less the minimum above it.",
            group="Mean of the noses",
        ),
    ]
    rows = []
    for key, one in found.items():
        rule = JET_RULES[key]
        label = rule.name if one.top_height == top else f"{rule.name}, up to {one.top_height:g} m"
        name = Cell(label, help=with_source(f"A jet has {rule.needs}.", rule.source))
        means = [cell(one.mean_height, 0), cell(one.mean_speed, 1), cell(one.mean_fall_off, 1)]
        rows.append(Row([name, Cell(f"{len(one):,}"), cell(one.share, 1, factor=100), *means]))
    lasts = f"A jet lasts at least {minutes:g} min." if minutes else "Each record counts by itself."
    note = (
        f"A nose at or above the top height of {top:g} m cannot be seen. {lasts} "
        "With 95 % intervals."
    )
    return Table(columns, rows, note)
