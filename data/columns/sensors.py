"""Which columns to read, where several could give one quantity at one height."""

from collections import defaultdict
from itertools import combinations, product

import numpy as np

from ...analysis.errors import InputError
from ...analysis.text import exact, quoted
from ..import_log import some
from ..quantities import FLUXES, QUANTITIES, SIGMAS, WIND
from .meanings import Plan, PlannedColumn
from .questions import Question, column_flag
from .values import agree, spaced

_SOURCES = {"uw": "ustar", "vw": "ustar", "H": "wt", **SIGMAS}
_SONIC = {"sonic", "tc", "ts"}
_MEAN = {"avg", "ave", "av", "average", "averaged", "mean"}
# Words of a column that gives way to one without them, and what the other then is.
_LESSER = (
    ({"smp", "sample", "inst", "instantaneous"}, "an average is read, and not a sample"),
    ({"vector", "vec", "resultant", "rslt"}, "the scalar mean is read, and not the vector mean"),
)


def _is_answered(column: PlannedColumn) -> bool:
    return bool(column.answer.quantity) or column.answer.height is not None


def _leave_out(columns: list[PlannedColumn], reason: str) -> None:
    for column in columns:
        if not _is_answered(column):
            column.left_out = reason


def prefer_sensors(plan: Plan) -> None:
    """Before heights are asked for: leaves out the columns that better ones make needless."""
    speeds, temperatures = plan.used("ws"), plan.used("T")
    if any("cup" in column.guess.words for column in speeds):
        sonics = [column for column in speeds if "sonic" in column.guess.words]
        _leave_out(sonics, "the profile is read from the cups, and not mixed with sonics")
        if left := [column.name for column in sonics if column.left_out]:
            plan.table.log.warn(f"The profile is read from the cups, without {some(left, 2)}.")
    if any(not column.guess.words & _SONIC for column in temperatures):
        sonics = [column for column in temperatures if column.guess.words & _SONIC]
        _leave_out(sonics, "a thermometer gives the temperature")
    if any("compass" in column.guess.words for column in plan.used("wd")):
        sonics = [column for column in plan.used("wd") if "sonic" in column.guess.words]
        _leave_out(sonics, "it counts from the sonic’s own axis, and another column from north")
    for vanes in (same for same in _by(plan.used("wd")).values() if len(same) > 1):
        worded = [column for column in vanes if not plan.table.sample(column.position).size]
        if len(worded) < len(vanes) and vanes[0].height is None:
            _leave_out(worded, "another column gives the direction in numbers")
    if plan.is_profiles:
        _check_stresses(plan)
    if not plan.is_profiles:
        _prefer_means(plan)
        _drop_copies(plan)
    for columns in _by(plan.used("ws", "wd", "u", "v")).values():
        _components(plan, columns)
    for columns in _by(plan.used()).values():
        for column in columns:
            same = [other for other in columns if other.quantity == column.quantity]
            if not (column.guess.plain or plan.is_profiles) and any(c.guess.plain for c in same):
                _leave_out([column], "a column with a plainer name gives the same")


def _prefer_means(plan: Plan) -> None:
    for words, reason in _LESSER:
        left = []
        for columns in _by(plan.used()).values():
            better = {c.quantity for c in columns if not c.guess.words & words and c.guess.plain}
            lesser = [c for c in columns if c.guess.words & words and c.quantity in better]
            _leave_out(lesser, reason)
            left += [column.name for column in lesser if column.left_out]
        if left:
            plan.table.log.warn(f"Without {some(left, 2)}: {reason}.")


def _drop_copies(plan: Plan) -> None:
    """A logger's wind vector repeats the average of its anemometer, which is no second height."""
    speeds = [c for c in plan.used("ws") if c.height is None and not c.guess.digits]
    vectors = [c for c in speeds if c.guess.words & {"wvt", "wvc"}]
    for vector, other in product(vectors[:30], [c for c in speeds[:30] if c not in vectors]):
        one, two = (plan.table.spaced(column.position) for column in (vector, other))
        if np.isclose(one, two, rtol=0.01, equal_nan=True).mean() > 0.9:
            _leave_out([vector if _is_answered(other) else other], "another column gives the same")


def _by(columns: list[PlannedColumn]) -> dict[object, list[PlannedColumn]]:
    """Columns by the height that they seem to have."""
    groups = defaultdict[object, list[PlannedColumn]](list)
    for column in columns:
        height = column.height if column.answer.height is None else column.answer.height
        groups[column.guess.digits if height is None else height].append(column)
    return groups


def _check_stresses(plan: Plan) -> None:
    for position in plan.table.find(r"\W*([uvw])\W*\1\b.*"):
        if (plan.table.sample(position) < 0).any():
            name = quoted(plan.table.keys[position])
            plan.table.log.warn(f"The variance {name} is negative, so the stresses are left out.")
            _leave_out(plan.used("uw", "vw", "ww"), "the stresses seem to be mislabelled")
            return


def _components(plan: Plan, columns: list[PlannedColumn]) -> None:
    """U and V together are components. Either alone is a speed, unless it is ever negative."""
    given = {column.quantity for column in columns}
    parts = [column for column in columns if column.quantity in ("u", "v")]
    pair = [
        next((c for c in parts if c.quantity == q and (c.guess.plain or _is_answered(c))), None)
        for q in "uv"
    ]
    if all(pair):
        spare = [c for c in parts if c not in pair or {"ws", "wd"} <= given]
        _leave_out(spare, "other columns give the speed and the direction")
        return
    for column in parts:
        sample = plan.table.sample(column.position)
        signed = len({value for value in sample.tolist() if -75 < value < 0}) > 1
        vague = not (column.guess.plain or plan.is_profiles or _is_answered(column))
        if column.answer.quantity or "ws" in given or signed or vague:
            column.left_out = "it is one component of the wind, without the other"
        else:
            column.quantity = "ws"


def choose_sensors(plan: Plan) -> None:
    """Two booms are averaged if they agree, unless the mapping names one."""
    groups = defaultdict[tuple[str, float | None], list[PlannedColumn]](list)
    for column in plan.used():
        groups[str(column.quantity), column.height].append(column)
    averaged = []
    for (quantity, height), columns in groups.items():
        if (_SOURCES.get(quantity), height) in groups:
            for column in columns:
                column.left_out = f"another column gives {QUANTITIES[_SOURCES[quantity]].label}"
        elif len(columns) > 1 and not (plan.is_profiles and quantity == "ws"):
            averaged += _choose(plan, quantity, height, columns)
    if averaged:
        plan.table.log.warn(f"Sensors at the same height are averaged: {some(averaged)}.")


def _choose(
    plan: Plan, quantity: str, height: float | None, columns: list[PlannedColumn]
) -> list[str]:
    """The names of the columns that are to be averaged."""
    key = quantity if height is None else f"{quantity}@{exact(height)}"
    names, chosen = [column.name for column in columns], plan.mapping.sensors.get(key)
    if chosen not in (None, "average", *names):
        raise InputError(f"the mapping chooses {quoted(chosen)} for {key}, not {some(names)}.")
    if plan.table.format == "native" and chosen not in names:
        raise InputError(
            f"{some(names)} are the same quantity at the same height. Remove or rename one."
        )
    what = QUANTITIES[quantity].label + ("" if height is None else f" at {height:g} m")
    text, usual = f"Which sensor gives the {what}?", _usual(plan, quantity, columns)
    if usual != "average":
        unlike = f"{some(names)} differ too much to be sensors of one {what}"
        text, is_guess = f"{unlike}. Which should be read?", usual is None
        usual = usual or (None if quantity in WIND else names[0])
        if usual and not chosen:
            grave = is_guess and quantity in ("wd", *FLUXES)
            say = plan.table.log.doubt if grave else plan.table.log.warn
            say(f"{unlike}, so only {quoted(usual)} is read. Choose with --column NAME=ignore.")
    chosen = chosen or usual
    plan.questions.append(
        Question(
            path=("sensors", key),
            text=text,
            kind="choice",
            choices={"average": "their average"} | {name: name for name in names},
            default=usual,
            required=chosen is None,
            flag=column_flag(names[-1], "ignore"),
        )
    )
    if chosen in ("average", None):
        return names if chosen else []
    for column in columns:
        column.left_out = "" if column.name == chosen else f"{quoted(chosen)} is used instead"
    return []


def _usual(plan: Plan, quantity: str, columns: list[PlannedColumn]) -> str | None:
    """ "average" if they agree; else the one that is plainly the mean, if there is one."""
    series = [spaced(plan, column) for column in columns[:30]]
    for column, values in zip(columns, series, strict=False):
        if quantity == "wd":
            values += 180 * column.reversed + plan.turn_of(column)
        elif column.reversed:
            values *= -1
    if all(agree(quantity, *pair) for pair in combinations(series, 2)):
        return "average"
    # A channel with no sensor on it stays at one value.
    alive = [
        c for c, v in zip(columns, series, strict=False) if np.unique(v[np.isfinite(v)]).size > 1
    ]
    means = [column for column in alive if column.guess.words & _MEAN]
    return next((found[0].name for found in (alive, means) if len(found) == 1), None)
