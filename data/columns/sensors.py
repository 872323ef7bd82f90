"""Which columns to read, where several could give one quantity at one height."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np

from ...analysis.errors import InputError
from ...analysis.instruments.names import instrument_of
from ...analysis.text import exact, quoted
from ..findings.left_out import GivenDirectly, LeftOut, OtherSensorUsed
from ..findings.notes import NegativeVariance, SensorsDisagree
from ..quantities import FLUXES, QUANTITIES, SIGMAS, WIND
from ..wording import some
from .meanings import Plan, PlannedColumn
from .questions import Question, column_flag
from .values import Evidence, Neighbours, agree, spaced
from .words import CHECKED, RAW, RSD

_SOURCES = {"uw": "ustar", "vw": "ustar", "H": "wt", **SIGMAS}
"""The quantity that each of these only serves to derive."""
_MOST_COMPARED = 30
"""Sensors are compared in pairs, which grows slow with more."""
_COPY_TOLERANCE = 0.01
_COPY_SHARE = 0.9
"""A column is a copy of another if this share of its rows agree to within the rounding."""
_FEWEST_DISTINCT = 3
_SONIC = {"sonic", "tc", "ts"}
_MEAN = {"avg", "ave", "av", "average", "averaged", "mean"}
# A column with one of these words is left out, for this reason, if there is one without.
_LESSER = (
    ({"smp", "sample", "inst", "instantaneous"}, LeftOut.SAMPLE),
    ({"vector", "vec", "resultant", "rslt"}, LeftOut.VECTOR_MEAN),
)


def _is_answered(column: PlannedColumn) -> bool:
    return bool(column.answer.quantity) or column.answer.height is not None


def _leave_out(columns: list[PlannedColumn], reason: LeftOut) -> None:
    """Leaves the columns out, except those that the user has asked for."""
    for column in columns:
        if not _is_answered(column):
            column.left_out = reason


def prefer_sensors(plan: Plan) -> None:
    """Leaves out the columns that better ones make needless, before heights are asked for."""
    if any(RSD not in column.guess.words for column in plan.used("ws", "u")):
        remote = [column for column in plan.used() if RSD in column.guess.words]
        _leave_out(remote, LeftOut.SECOND_INSTRUMENT)
    _prefer_checked(plan)
    speeds = plan.used("ws")
    temperatures = plan.used("T")
    if any("cup" in column.guess.words for column in speeds):
        sonics = [column for column in speeds if "sonic" in column.guess.words]
        _leave_out(sonics, LeftOut.SONIC_BESIDE_CUPS)
        if left := [column.name for column in sonics if column.left_out]:
            plan.table.log.warn(f"The profile is read from the cups, without {some(left, 2)}.")
    if any(not column.guess.words & _SONIC for column in temperatures):
        sonics = [column for column in temperatures if column.guess.words & _SONIC]
        _leave_out(sonics, LeftOut.SONIC_TEMPERATURE)
    if any("compass" in column.guess.words for column in plan.used("wd")):
        sonics = [column for column in plan.used("wd") if "sonic" in column.guess.words]
        _leave_out(sonics, LeftOut.SONIC_AXIS)
    for vanes in (same for same in _by_height(plan.used("wd")).values() if len(same) > 1):
        worded = [column for column in vanes if not plan.table.sample(column.position).size]
        if len(worded) < len(vanes) and vanes[0].height is None:
            _leave_out(worded, LeftOut.DIRECTION_IN_WORDS)
    if plan.is_profiles:
        _check_stresses(plan)
    else:
        _prefer_longest_period(plan)
        _prefer_means(plan)
        _drop_copies(plan)
    for columns in _by_height(plan.used("ws", "wd", "u", "v")).values():
        _components(plan, columns)
    for columns in _by_height(plan.used()).values():
        for column in columns:
            same = [other for other in columns if other.quantity == column.quantity]
            if not (column.guess.plain or plan.is_profiles) and any(c.guess.plain for c in same):
                _leave_out([column], LeftOut.PLAINER_NAME)


def _prefer_checked(plan: Plan) -> None:
    """Leaves out a column's raw twin, which its name or its values show."""
    around = Neighbours(plan)
    seen = {column.position: Evidence(around, column) for column in plan.columns}
    for column in plan.columns:
        if column.left_out == LeftOut.NOT_USED and "qc" in column.guess.words:
            _read_if_checked_twin(seen[column.position], [seen[c.position] for c in plan.used()])
    left = []
    for columns in _by_height(plan.used()).values():
        for raw, checked in permutations(columns[:_MOST_COMPARED], 2):
            is_pair = raw.quantity == checked.quantity and not (raw.left_out or checked.left_out)
            if not is_pair or _is_answered(raw):
                continue
            if _is_raw_twin(seen[raw.position], seen[checked.position]):
                raw.left_out = LeftOut.RAW
                checked.guess = replace(checked.guess, plain=checked.guess.plain or raw.guess.plain)
                left.append(raw.name)
    if left:
        plan.table.log.warn(f"Without {some(left, 2)}: {LeftOut.RAW}.")


def _read_if_checked_twin(seen: Evidence, others: list[Evidence]) -> None:
    """Reads a column such as WS_qc if it holds the values of WS, and not a flag."""
    column = seen.column
    for other in others:
        twin = other.column
        is_named_alike = twin.guess.words - RAW == column.guess.words - {"qc"}
        if is_named_alike and twin.height == column.height and _is_copy(other, seen):
            column.read_as(str(twin.quantity))
            column.guess = replace(twin.guess, words=column.guess.words)
            return


def _is_called_raw(column: PlannedColumn) -> bool:
    """Also in a name such as “rawWs”, whose words only its capitals part."""
    by_capitals = {word.lower() for word in re.findall("[A-Z]?[a-z]+", column.name)}
    return bool(RAW & (column.guess.words | by_capitals))


def _is_raw_twin(raw: Evidence, checked: Evidence) -> bool:
    """Whether a word such as “raw” or “clean” says so, or `checked` is `raw` with gaps."""
    own, other = raw.column.guess, checked.column.guess
    if _is_called_raw(checked.column):
        return False
    if own.words - RAW == other.words - CHECKED:
        return bool(own.words & RAW or other.words & CHECKED)
    if _is_called_raw(raw.column) and raw.column.height is not None:
        return True
    if own.plain and other.plain:
        return False
    has_rows_of_raw = np.isfinite(raw.rows[np.isfinite(checked.rows)]).all()
    return (
        checked.values.size < raw.values.size and bool(has_rows_of_raw) and _is_copy(raw, checked)
    )


def _is_copy(one: Evidence, other: Evidence) -> bool:
    """Whether two columns vary, and are equal in nearly all the rows that both have."""
    first, second = one.paired(other)
    return np.unique(first).size >= _FEWEST_DISTINCT and bool(
        (first == second).mean() > _COPY_SHARE
    )


def _prefer_longest_period(plan: Plan) -> None:
    """Reads a 10-minute mean, and not a 2-minute mean or a spot value beside it."""
    if not any(column.minutes for column in plan.columns):
        return
    left = []
    for columns in _by_height(plan.used()).values():
        for column in columns:
            alike = [c for c in columns if c.quantity == column.quantity]
            is_mean = not column.minutes and column.guess.words & _MEAN
            if column.minutes < max(c.minutes for c in alike) and not is_mean:
                _leave_out([column], LeftOut.SHORTER_PERIOD)
        left += [column.name for column in columns if column.left_out]
    if left:
        plan.table.log.warn(f"Without {some(left, 2)}: {LeftOut.SHORTER_PERIOD}.")


def _prefer_means(plan: Plan) -> None:
    for words, reason in _LESSER:
        left = []
        for columns in _by_height(plan.used()).values():
            better = {c.quantity for c in columns if not c.guess.words & words and c.guess.plain}
            lesser = [c for c in columns if c.guess.words & words and c.quantity in better]
            _leave_out(lesser, reason)
            left += [column.name for column in lesser if column.left_out]
        if left:
            plan.table.log.warn(f"Without {some(left, 2)}: {reason}.")


def _drop_copies(plan: Plan) -> None:
    """Leaves out a speed that a logger's wind vector repeats, as it is no second height."""
    speeds = [c for c in plan.used("ws") if c.height is None and not c.guess.digits]
    vectors = [c for c in speeds if c.guess.words & {"wvt", "wvc"}]
    others = [c for c in speeds[:_MOST_COMPARED] if c not in vectors]
    for vector, other in product(vectors[:_MOST_COMPARED], others):
        one, two = (plan.table.spaced(column.position) for column in (vector, other))
        if np.isclose(one, two, rtol=_COPY_TOLERANCE, equal_nan=True).mean() > _COPY_SHARE:
            _leave_out([vector if _is_answered(other) else other], LeftOut.COPY)


def _by_height(columns: list[PlannedColumn]) -> dict[object, list[PlannedColumn]]:
    """Columns by the height that they seem to have."""
    groups = defaultdict[object, list[PlannedColumn]](list)
    for column in columns:
        height = column.height if column.answer.height is None else column.answer.height
        groups[column.guess.digits if height is None else height].append(column)
    return groups


def _check_stresses(plan: Plan) -> None:
    for position in plan.table.find(r"\W*([uvw])\W*\1\b.*"):
        if (plan.table.sample(position) < 0).any():
            plan.table.log.warn(NegativeVariance(plan.table.keys[position]))
            _leave_out(plan.used("uw", "vw", "ww"), LeftOut.MISLABELLED_STRESS)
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
        _leave_out(spare, LeftOut.SPARE_COMPONENT)
        return
    for column in parts:
        sample = plan.table.sample(column.position)
        # A single negative value may be a code for missing data.
        signed = np.unique(sample[(sample > QUANTITIES["u"].low) & (sample < 0)]).size > 1
        vague = not (column.guess.plain or plan.is_profiles or _is_answered(column))
        if column.answer.quantity or "ws" in given or signed or vague:
            column.left_out = LeftOut.LONE_COMPONENT
        else:
            column.quantity = "ws"


def _by_level(plan: Plan) -> dict[tuple[str, float | None], list[PlannedColumn]]:
    groups = defaultdict[tuple[str, float | None], list[PlannedColumn]](list)
    for column in plan.used():
        groups[str(column.quantity), column.height].append(column)
    return groups


def _sensors_key(quantity: str, height: float | None) -> str:
    """What a mapping's `sensors` calls a level."""
    return quantity if height is None else f"{quantity}@{exact(height)}"


def _prefer_the_mast(plan: Plan) -> None:
    """Reads the mast alone at all shared heights, if a second instrument is far from it at one."""
    shared = {
        (quantity, height): columns
        for (quantity, height), columns in _by_level(plan).items()
        if _sensors_key(quantity, height) not in plan.mapping.sensors
        and len({bool(instrument_of(column.name)) for column in columns}) > 1
    }
    speeds = [columns for (quantity, _), columns in shared.items() if quantity == "ws"]
    if plan.is_profiles or all(_usual(plan, "ws", columns) for columns in speeds):
        return
    for columns in shared.values():
        mast = next(column for column in columns if not instrument_of(column.name))
        for column in columns:
            if instrument_of(column.name):
                column.left_out = OtherSensorUsed(mast.name)


def choose_sensors(plan: Plan) -> None:
    """Settles sensors at one height: they are averaged if they agree, unless one is chosen."""
    _prefer_the_mast(plan)
    groups = _by_level(plan)
    averaged = []
    for (quantity, height), columns in groups.items():
        if (_SOURCES.get(quantity), height) in groups:
            for column in columns:
                column.left_out = GivenDirectly(_SOURCES[quantity])
        elif len(columns) > 1 and not (plan.is_profiles and quantity == "ws"):
            averaged += _choose(plan, quantity, height, columns)
    if averaged:
        text = "Sensors at the same height are averaged, where they work"
        if len(set(map(instrument_of, averaged))) > 1:
            text = (
                "A validation keeps two instruments apart, but other analyses average the sensors "
                "at one height, where they work"
            )
        plan.table.log.warn(f"{text}: {some(averaged)}.")


def _choose(
    plan: Plan, quantity: str, height: float | None, columns: list[PlannedColumn]
) -> list[str]:
    """Chooses among sensors at one height. Returns the names of those that are to be averaged."""
    key = _sensors_key(quantity, height)
    names = [column.name for column in columns]
    chosen = plan.mapping.sensors.get(key)
    if chosen not in (None, "average", *names):
        raise InputError(f"the mapping chooses {quoted(chosen)} for {key}, not {some(names)}.")
    if plan.table.format == "native" and chosen not in names:
        raise InputError(
            f"{some(names)} are the same quantity at the same height. Remove or rename one."
        )
    what = QUANTITIES[quantity].label + ("" if height is None else f" at {height:g} m")
    text = f"Should only one sensor give the {what}? By default those that work are averaged."
    usual = _usual(plan, quantity, columns)
    if usual != "average":
        text = f"{some(names)} differ too much to be sensors of one {what}. Which should be read?"
        is_guess = usual is None
        if is_guess and quantity not in WIND:
            usual = names[0]
        if usual and not chosen:
            finding = SensorsDisagree(tuple(names), what, usual)
            if is_guess and quantity in ("wd", *FLUXES):
                plan.table.log.doubt(finding)
            else:
                plan.table.log.warn(finding)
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
    if chosen == "average":
        return names
    for column in columns:
        if chosen and column.name != chosen:
            column.left_out = OtherSensorUsed(chosen)
    return []


def _usual(plan: Plan, quantity: str, columns: list[PlannedColumn]) -> str | None:
    """The default: "average" if they agree, else the one that varies or is named a mean."""
    series = [spaced(plan, column) for column in columns[:_MOST_COMPARED]]
    for column, values in zip(columns, series, strict=False):
        if quantity == "wd":
            values += plan.turn_of(column)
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
