"""Which columns to read, where several could give one quantity at one height."""

from collections import defaultdict

from ...analysis.errors import InputError
from ...analysis.text import exact, quoted
from ..import_log import some
from ..quantities import QUANTITIES
from .meanings import Plan, Planned
from .questions import Question, column_flag

_SOURCES = {"uw": "ustar", "vw": "ustar", "H": "wt", "ww": "sigw"}
_SONIC = {"sonic", "tc", "ts"}


def _is_answered(column: Planned) -> bool:
    return bool(column.answer.quantity) or column.answer.height is not None


def _leave_out(columns: list[Planned], reason: str) -> None:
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
    if plan.is_profiles:
        _check_stresses(plan)
    for columns in _by(plan.used("ws", "wd", "u", "v")).values():
        _components(plan, columns)
    for columns in _by(plan.used()).values():
        for column in columns:
            same = [other for other in columns if other.quantity == column.quantity]
            if not (column.guess.plain or plan.is_profiles) and any(c.guess.plain for c in same):
                _leave_out([column], "a column with a plainer name gives the same")


def _by(columns: list[Planned]) -> dict[object, list[Planned]]:
    """Columns by the height that they seem to have."""
    groups = defaultdict[object, list[Planned]](list)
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


def _components(plan: Plan, columns: list[Planned]) -> None:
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
    """Two booms are averaged, unless the mapping names one."""
    groups = defaultdict[tuple[str, float | None], list[Planned]](list)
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


def _choose(plan: Plan, quantity: str, height: float | None, columns: list[Planned]) -> list[str]:
    """The names of the columns that are to be averaged."""
    key = quantity if height is None else f"{quantity}@{exact(height)}"
    names, chosen = [column.name for column in columns], plan.mapping.sensors.get(key, "average")
    if chosen != "average" and chosen not in names:
        raise InputError(f"the mapping chooses {quoted(chosen)} for {key}, not {some(names)}.")
    if plan.table.format == "native" and chosen == "average":
        raise InputError(
            f"{some(names)} are the same quantity at the same height. Remove or rename one."
        )
    where = "" if height is None else f" at {height:g} m"
    plan.questions.append(
        Question(
            path=("sensors", key),
            text=f"Which sensor gives the {QUANTITIES[quantity].label}{where}?",
            kind="choice",
            choices={"average": "their average"} | {name: name for name in names},
            default="average",
            flag=column_flag(names[-1], "ignore"),
        )
    )
    if chosen == "average":
        return names
    for column in columns:
        column.left_out = "" if column.name == chosen else f"{quoted(chosen)} is used instead"
    return []
