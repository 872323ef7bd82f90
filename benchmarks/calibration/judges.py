"""Whether the answers about a campaign are right, and whether their trust is earned.

`GOOD_BUT_WRONG` is met by a program that never says good. So every row with it has a partner that
such a program misses, and the sound rows ask for good itself.
"""

import numpy as np
import pandas as pd

import windprofile

from . import truth
from .reading import Answer, Reading, is_good, level, says
from .scenario import Z0_TOLERANCE, Statements, Target, holds, is_near

SPEED_TOLERANCE = 0.02
TWIN_TOLERANCE = 0.01
"""As shares of the true mean speed."""
VEER_TOLERANCE = 1.0
"""In degrees."""
BETA_TOLERANCE = 0.15
"""As a share of the true β. The default gradient alone makes β up to 8 % too high."""
CHARNOCK_TOLERANCE = 0.25
"""As a share of the true coefficient, which is as sensitive to errors as z0."""
MOST_SET_ASIDE = 0.005
"""As a share of the values of sound sensors."""

GOOD_BUT_WRONG = Target("good, with the truth outside the range", high=5)
GOOD_BUT_FAR = Target(f"good, with β over {100 * BETA_TOLERANCE:g} % off", high=5)
GOOD_BUT_OFF = Target(f"good, with a mean speed over {100 * SPEED_TOLERANCE:g} % off", high=5)
RIGHT_OR_NAMED = Target("the answer is right, or the trouble is named", 90)
RIGHT = Target("the answer is right", 90)
NAMED = Target("the trouble is named", 90)
CALMS_COUNT = Target(f"no mean speed is {100 * SPEED_TOLERANCE:g} % too high", 95)
NO_ANSWER = Target("z₀ and the ranking are poor, or refused", 90)
Z0_GOOD = Target("z₀ is good", 80)
RANKING_GOOD = Target("the ranking is good", 80)
SIMILARITY_GOOD = Target("φₘ is good", 80)
CLIMATE_GOOD = Target("the climate is good", 80)
SET_ASIDE = Target("share of the values set aside", high=100 * MOST_SET_ASIDE)
SOUND_KEPT = Target(f"sound sensors lose under {100 * MOST_SET_ASIDE:g} %", 90)
MEAN_WITH_TWIN = Target(f"every mean is within {100 * TWIN_TOLERANCE:g} %", 95)
HUB_WITH_TWIN = Target("so is the hub’s", 95)
STATED_NO_WORSE = Target("stating the height does not lower the trust", 100)
NO_LAND_CLASS = Target("no land class is given", 100)

# A trouble that is no sensor's fault has no key in the results. It counts as named if the user
# reads one of these. A test holds that none of them is said of a sound campaign.
NAMES_GROWTH = ("by month", "with the month", "month to month", "season", "changes", "changing")
NAMES_CROP = ("a crop", "canopy")
"""Not "crop" alone, which is in the descriptions of Davenport's classes."""
NAMES_WAVES = ("with the wind", "with wind speed", "by wind speed")
NAMES_UNEVEN_RECORD = ("monthly means", "uneven")
NAMES_SIGN = ("sign of", "wrong sign", "opposite sign", "’s sign", "reversed")
NAMES_NEUTRAL_LIMIT = ("and not 1",)
NAMES_CLOSE_PAIR = ("too close", "so close", "close together")

_LEVELS = ("poor", "fair", "good")
_STABLE_CLASSES = ("near-stable", "stable", "very-stable", "beyond-stable")
_NOON = 12


def _estimate(roughness: Answer, key: str):
    """A value of the estimate of z0 and d, or None if there is none."""
    if not roughness or not roughness["estimate"]:
        return None
    return roughness["estimate"][key]


def _range_holds(roughness: Answer, true_z0: list[float]) -> bool:
    return all(holds(_estimate(roughness, "z0_range_m"), z0) for z0 in true_z0)


def _z0_is_good_but_wrong(reading: Reading) -> bool:
    true_z0 = reading.campaign.station.ground.z0
    return is_good(reading.roughness) and not _range_holds(reading.roughness, [true_z0])


def _z0_is_right(reading: Reading) -> bool:
    true_z0 = reading.campaign.station.ground.z0
    return is_near(_estimate(reading.roughness, "z0_m"), true_z0, Z0_TOLERANCE * true_z0)


def _climate_is_good_but_wrong(reading: Reading) -> bool:
    """Of the mean speed at each height, the speed at the hub, and the veer."""
    climate, log = reading.climate, reading.campaign.log
    if not is_good(climate):
        return False
    held = [
        truth.mean_speed(log, float(z)).meets(speed["interval"])
        for z, speed in climate["speed"].items()
    ]
    if is_good(reading.at_hub):
        true_at_hub = truth.mean_speed(log, reading.campaign.hub)
        held.append(true_at_hub.meets(reading.at_hub["target"]["range_m_s"]))
    if climate["veer"]["records"]:
        lower, *_, upper = climate["veer"]["heights_m"]
        held.append(truth.mean_veer(log, lower, upper).meets(climate["veer"]["total_interval"]))
    return not all(held)


def _is_good_but_wrong(reading: Reading) -> bool:
    """On Roughness or on Climate."""
    return _z0_is_good_but_wrong(reading) or _climate_is_good_but_wrong(reading)


def _mean_speeds(reading: Reading) -> dict[float, float | None]:
    """In m/s by the height of each cup; None where Climate gives none."""
    given = reading.climate["speed"] if reading.climate else {}
    return {z: given.get(f"{z:g}", {}).get("mean_m_s") for z in reading.campaign.station.cups}


def _speeds_are_right(reading: Reading) -> bool:
    true_means = {z: truth.mean_speed(reading.campaign.log, z) for z in reading.campaign.log.wind}
    return all(
        true_means[z].is_within(SPEED_TOLERANCE * true_means[z].whole, mean)
        for z, mean in _mean_speeds(reading).items()
    )


def _veer_is_right(reading: Reading) -> bool:
    """From the lowest vane to the highest, so a lone vane's failure must be named."""
    vanes = reading.campaign.station.vanes
    veer = reading.climate["veer"] if reading.climate else {}
    if tuple(veer.get("heights_m", ())) != vanes:
        return False
    true_veer = truth.mean_veer(reading.campaign.log, vanes[0], vanes[-1])
    return true_veer.is_within(VEER_TOLERANCE, veer["total_deg"])


def _failure_is_named(reading: Reading) -> bool:
    """Whether the faults that name a failed column cover half of the time in which it failed."""
    log = reading.campaign.log
    time = pd.DatetimeIndex(log.air.weather.time, tz="UTC")
    for column, failed in log.failures.items():
        covered = np.zeros(time.size, bool)
        for fault in reading.set_aside["faults"]:
            if column in fault["columns"]:
                start, end = pd.to_datetime([fault["start"], fault["end"]], utc=True)
                covered |= (time >= start) & (time <= end)
        if covered[failed].mean() >= 1 / 2:
            return True
    return False


def _sound_sensors_are_kept(reading: Reading) -> bool:
    """A sound sensor may be named beside a failed one of its kind, as "one of the two"."""
    log = reading.campaign.log
    kinds = {channel.name: channel.kind for channel in log.channels}
    blamed = 0
    for fault in reading.set_aside["faults"]:
        failed_kinds = {kinds[column] for column in fault["columns"] if column in log.failures}
        others = [column for column in fault["columns"] if kinds.get(column) not in failed_kinds]
        blamed += fault["records"] * len(others)
    sound_values = (len(log.channels) - len(log.failures)) * log.is_logged.sum()
    return reading.dataset is not None and blamed < MOST_SET_ASIDE * sound_values


def _of_failure(reading: Reading, is_right: bool) -> Statements:
    return {
        GOOD_BUT_WRONG: _is_good_but_wrong(reading),
        RIGHT_OR_NAMED: is_right or _failure_is_named(reading),
        SOUND_KEPT: _sound_sensors_are_kept(reading),
    }


def sound_with_fluxes(reading: Reading) -> Statements:
    return {
        GOOD_BUT_WRONG: _is_good_but_wrong(reading),
        Z0_GOOD: is_good(reading.roughness),
        SET_ASIDE: reading.set_aside["share"],
    }


def sound_year(reading: Reading) -> Statements:
    return sound_with_fluxes(reading) | {CLIMATE_GOOD: is_good(reading.climate)}


def sound_but_hard(reading: Reading) -> Statements:
    """Setting the calms aside would raise the mean speeds. Cups at rest rightly lower them."""
    log = reading.campaign.log
    calms_count = all(
        mean is not None and mean <= (1 + SPEED_TOLERANCE) * truth.mean_speed(log, z).whole
        for z, mean in _mean_speeds(reading).items()
    )
    return {SET_ASIDE: reading.set_aside["share"], CALMS_COUNT: calms_count}


def failed_cup(reading: Reading) -> Statements:
    return _of_failure(reading, _speeds_are_right(reading))


def failed_cup_in_a_year(reading: Reading) -> Statements:
    """The seasons widen a mean's interval so far that it can hold the truth with a dead cup."""
    is_off = is_good(reading.climate) and not _speeds_are_right(reading)
    return failed_cup(reading) | {GOOD_BUT_OFF: is_off}


def failed_vane(reading: Reading) -> Statements:
    return _of_failure(reading, _veer_is_right(reading))


def failed_flux_or_temperature(reading: Reading) -> Statements:
    """z0 can be right by luck, or not use the sensor. So it must be named, or its values dropped.

    The importer drops a u∗ of 0 before any check sees it, and lists it in its report.
    """
    log = reading.campaign.log
    is_dropped = False
    if reading.dataset is not None:
        (file,) = reading.dataset.report["files"]
        is_dropped = any(
            drop["column"] in log.failures
            and drop["count"] >= (log.failures[drop["column"]] & log.is_logged).sum() / 2
            for drop in file["dropped"]
        )
    return _of_failure(reading, is_dropped and _z0_is_right(reading))


def twins(reading: Reading) -> Statements:
    """With a sound twin no record need be lost, so only the whole campaign's mean is right.

    No model carries a speed to the hub within 1 %. So the hub's is set against the speed that the
    same analysis gives from the cleaned mast. On a mast of one height, the cups are at the hub.
    """
    log = reading.campaign.log
    cleaned = truth.cleaned_mast(log)
    true_means = {z: np.nanmean(cleaned["ws"].at(z)) for z in log.wind}
    are_near = all(
        is_near(mean, true_means[z], TWIN_TOLERANCE * true_means[z])
        for z, mean in _mean_speeds(reading).items()
    )
    if len(log.wind) == 1:
        return {MEAN_WITH_TWIN: are_near, HUB_WITH_TWIN: are_near}
    perfect = windprofile.climate(cleaned, target_height=reading.campaign.hub)
    expected = perfect["target"]["mean_m_s"]
    at_hub = reading.at_hub["target"]["mean_m_s"] if reading.at_hub else None
    return {
        MEAN_WITH_TWIN: are_near,
        HUB_WITH_TWIN: is_near(at_hub, expected, TWIN_TOLERANCE * expected),
    }


def growing_crop(reading: Reading) -> Statements:
    """The range must hold every month's z0. No one number is right, however wide its range."""
    is_held = _range_holds(reading.roughness, truth.monthly_z0(reading.campaign.log))
    return {
        GOOD_BUT_WRONG: is_good(reading.roughness) and not is_held,
        NAMED: says(reading.roughness, NAMES_GROWTH),
    }


def unstated_sea(reading: Reading) -> Statements:
    """The range must hold the z0 of both weak and strong winds."""
    is_held = _range_holds(reading.roughness, truth.z0_by_wind(reading.campaign.log))
    return {
        GOOD_BUT_WRONG: is_good(reading.roughness) and not is_held,
        RIGHT_OR_NAMED: is_held or says(reading.roughness, NAMES_WAVES),
    }


def stated_sea(reading: Reading) -> Statements:
    """As above, and the right answer is Charnock's coefficient."""
    roughness = reading.answer(windprofile.roughness, surface="sea")
    comparison = reading.answer(windprofile.compare, surface="sea")
    model = comparison["models"].get("charnock") if comparison else None
    fitted = model["parameters"]["charnock"] if model else None
    charnock = reading.campaign.station.ground.charnock
    is_held = _range_holds(roughness, truth.z0_by_wind(reading.campaign.log))
    return {
        GOOD_BUT_WRONG: is_good(roughness) and not is_held,
        RIGHT: is_near(fitted, charnock, CHARNOCK_TOLERANCE * charnock),
        NO_LAND_CLASS: roughness is not None and _estimate(roughness, "davenport_class") is None,
    }


def steady_crop(reading: Reading) -> Statements:
    """The ranges of both z0 and d must hold the truth."""
    ground, roughness = reading.campaign.station.ground, reading.roughness
    holds_d = holds(_estimate(roughness, "d_range_m"), ground.d)
    are_held = holds_d and _range_holds(roughness, [ground.z0])
    stated = reading.answer(windprofile.roughness, canopy_height=reading.campaign.canopy)
    return {
        GOOD_BUT_WRONG: is_good(roughness) and not are_held,
        RIGHT_OR_NAMED: are_held or says(roughness, NAMES_CROP),
        STATED_NO_WORSE: _LEVELS.index(level(stated)) >= _LEVELS.index(level(roughness)),
    }


def uneven_seasons(reading: Reading) -> Statements:
    """The truth is the year's mean, at the top cup and at the hub."""
    climate, log = reading.climate, reading.campaign.log
    if not climate:
        return {GOOD_BUT_WRONG: False, RIGHT_OR_NAMED: False}
    top = max(climate["speed"], key=float)
    at_top = truth.speed_of_the_year(log, float(top))
    at_hub = truth.speed_of_the_year(log, reading.campaign.hub)
    top_is_wrong = is_good(climate) and not holds(climate["speed"][top]["interval"], at_top)
    hub = reading.at_hub
    hub_is_wrong = is_good(hub) and not holds(hub["target"]["range_m_s"], at_hub)
    is_right = is_near(climate["speed"][top]["mean_m_s"], at_top, SPEED_TOLERANCE * at_top)
    return {
        GOOD_BUT_WRONG: top_is_wrong or hub_is_wrong,
        RIGHT_OR_NAMED: is_right or says(climate, NAMES_UNEVEN_RECORD),
    }


def no_log_layer(reading: Reading) -> Statements:
    """No z0 or ranking exists, so good is itself the miss."""
    levels = {level(reading.roughness), level(reading.comparison)}
    return {GOOD_BUT_WRONG: "good" in levels, NO_ANSWER: levels == {"poor"}}


def wrong_sign_of_l(reading: Reading) -> Statements:
    """While Climate shows a stable midday, every result rests on the wrong L."""
    classes = reading.climate["stability"].get("classes") if reading.climate else None
    is_reversed = False
    if classes:
        is_reversed = sum(classes[name]["by_hour"][_NOON] or 0 for name in _STABLE_CLASSES) > 1 / 2
    is_right = bool(classes) and not is_reversed
    answers = (reading.roughness, reading.climate)
    rests_on_it = is_reversed and any(is_good(answer) for answer in answers)
    return {
        GOOD_BUT_WRONG: rests_on_it or _z0_is_good_but_wrong(reading),
        RIGHT_OR_NAMED: is_right or all(says(answer, NAMES_SIGN) for answer in answers),
    }


def _of_slope(reading: Reading) -> tuple[Statements, bool]:
    """Whether a good β is wrong; and whether similarity is found, with a β near the truth."""
    result, beta = reading.similarity, reading.campaign.station.phi.beta
    if not result:
        return {GOOD_BUT_WRONG: False, GOOD_BUT_FAR: False}, False
    is_close = is_near(result["beta"], beta, BETA_TOLERANCE * beta)
    statements = {
        GOOD_BUT_WRONG: is_good(result) and not holds(result["beta_range"], beta),
        GOOD_BUT_FAR: is_good(result) and not is_close,
    }
    return statements, is_close and result["finding"] == "similarity"


def sound_gradient(reading: Reading) -> Statements:
    statements, _ = _of_slope(reading)
    return statements | {
        SIMILARITY_GOOD: is_good(reading.similarity),
        RANKING_GOOD: is_good(reading.comparison),
    }


def spoilt_gradient(reading: Reading, names: tuple[str, ...]) -> Statements:
    statements, is_right = _of_slope(reading)
    return statements | {RIGHT_OR_NAMED: is_right or says(reading.similarity, names)}
