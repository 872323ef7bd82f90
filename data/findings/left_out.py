"""Why a column is not read. The words follow “left out, as”."""

from dataclasses import dataclass
from enum import Enum

from ...analysis.dataset import EMPTY
from ...analysis.findings import Finding
from ...analysis.text import quoted
from ..quantities import QUANTITIES, QUANTITY_LABELS


class LeftOut(Enum):
    """The reasons that need no name or number."""

    EMPTY = EMPTY
    UNKNOWN = "its name is not known"
    NOT_A_MEAN = "it is a spread or an extreme, not a mean"
    NOT_USED = "it is not a quantity that is used"
    NO_HEIGHT = "it has no height"
    NOT_NEEDED_FOR_TIME = "it is not needed for the time"
    NOT_NEEDED_FOR_HEIGHTS = "it is not needed for the heights"
    BY_MAPPING = "the mapping leaves it out"
    OF_SITE = "it describes the site"
    OF_INSTRUMENT = "it is of the instrument, not of the profile"
    GIVES_A_UNIT = "it gives a unit"
    SEVERAL_HEIGHTS = "it names several heights"
    HEIGHT_IN_DOUBT = "its height is in doubt"
    NOT_ABOVE_GROUND = "its height is not above the ground"
    UNKNOWN_UNIT = "its unit is not known"
    WEATHER_CODE = "its values are those of a weather code, not of a variance"
    DIRECTION_AS_SPEED = "its values are those of a direction, not of a speed"
    SIGNED_SPEED = "it is often negative, as a component is and a speed never"
    HUMIDITY = "its values are those of a relative humidity"
    WAVE_HEIGHT = "its values and its neighbours are those of a wave height, not of a heat flux"
    OF_THE_SEA = "it stands among waves, and another column names the wind"
    MINIMUM = "it never passes another column, and so is its minimum"
    UNDERGROUND = "its level is below the ground"
    SOIL = "it seems to be measured in the soil, not in the air"
    LETTERS_IN_DOUBT = "the language of its compass points is in doubt"
    GAP_FILLED = "it is gap-filled"
    CONSOLIDATED = "the consolidated _F column gives the same"
    GIVEN_BY_ANOTHER = "another column gives it"
    COPY = "another column gives the same"
    PLAINER_NAME = "a column with a plainer name gives the same"
    SECOND_INSTRUMENT = "it is of a second instrument"
    KEPT_FOR_VALIDATION = "it is of a second instrument, which only a validation reads"
    SAMPLE = "an average is read, and not a sample"
    RAW = "the checked values are read, and not the raw ones"
    SHORTER_PERIOD = "the mean over the longest stated period is read"
    VECTOR_MEAN = "the scalar mean is read, and not the vector mean"
    SONIC_BESIDE_CUPS = "the profile is read from the cups, and not mixed with sonics"
    SONIC_TEMPERATURE = "a thermometer gives the temperature"
    SONIC_AXIS = "it counts from the sonic’s own axis, and another column from north"
    DIRECTION_IN_WORDS = "another column gives the direction in numbers"
    MISLABELLED_STRESS = "the stresses seem to be mislabelled"
    SPARE_COMPONENT = "other columns give the speed and the direction"
    LONE_COMPONENT = "it is one component of the wind, without the other"
    OF_NO_PROFILE = "it belongs to no one of the profiles"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class UnitOfAnotherQuantity(Finding):
    """`written` is the unit as the file spells it. `base` is its SI form, if we have one."""

    written: str
    base: str | None

    def __str__(self) -> str:
        text = f"its unit {quoted(self.written)} is of another quantity"
        return f"{text}, as {self.base} is" if self.base else text


@dataclass(frozen=True)
class GivenDirectly(Finding):
    """The column would only serve to derive `quantity`, which the file has."""

    quantity: str

    def __str__(self) -> str:
        return f"another column gives {QUANTITIES[self.quantity].label}"


@dataclass(frozen=True)
class Unconfirmed(Finding):
    """A short name suggests `quantity`, and nothing else does."""

    quantity: str

    def __str__(self) -> str:
        label = QUANTITY_LABELS[self.quantity]
        return f"neither a unit, its values nor its neighbours show that it is the {label}"


@dataclass(frozen=True)
class OtherSensorUsed(Finding):
    column: str

    def __str__(self) -> str:
        return f"{quoted(self.column)} is used instead"


WhyLeftOut = LeftOut | UnitOfAnotherQuantity | GivenDirectly | Unconfirmed | OtherSensorUsed
