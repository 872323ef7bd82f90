"""The lesson on Rome's power law."""

from dataclasses import replace

from ...analysis.papers import rome_power as paper
from ...analysis.physics.constants import KAPPA
from ...analysis.text import decimals
from ..figure import Axis, Figure, Panel, Series
from ..styles import OBSERVED, model_style
from ..table import Table
from .equations import equation, fenced, fraction, log_law
from .lesson import Lesson, Mismatch, Onward, Slider, beside_table

_HEIGHT = Axis("Height z", "m", log=True, limits=(7, 230))
_NAMES = {"log": "One z₀", "z0-power": "z₀ = a zᵇ"}


def _signed(value: float) -> str:
    """The value to two decimals, with its sign unless it rounds to 0."""
    text = decimals(value, 2)
    return f"+{text}" if round(value, 2) > 0 else text


def figure(settings: paper.RomePowerSettings) -> Figure:
    speeds = []
    lengths = []
    for key, law in paper.laws(settings).items():
        misses = f"{_signed(law.miss_40)} m/s at 40 m; {_signed(law.miss_200)} at 200 m"
        style = model_style(key)
        speeds.append(Series("line", _NAMES[key], law.speed, law.z, style, remark=misses))
        lengths.append(Series("line", _NAMES[key], law.z0, law.z, style))
    hollow = replace(OBSERVED, marker="open")
    speeds.append(Series("markers", "Mean profile", paper.MEAN_SPEED, paper.HEIGHTS, OBSERVED))
    lengths += [
        Series("markers", "Mean profile", paper.needed_z0(), paper.HEIGHTS, OBSERVED),
        Series("markers", "Mean of the profiles’ own z₀", paper.MEAN_Z0, paper.HEIGHTS, hollow),
    ]
    panels = [
        Panel(Axis("Wind speed U", "m/s", limits=(0, 9)), _HEIGHT, speeds, "The wind"),
        Panel(
            Axis("Roughness length z₀", "m", log=True, limits=(0.09, 6)),
            _HEIGHT,
            lengths,
            "The z₀ that each height asks for",
        ),
    ]
    return Figure(
        panels,
        "Markers are from the paper’s tables 3 and 1, and the legend has each line’s misses of the "
        f"mean profile. u∗ = {paper.USTAR} m/s is inferred: the paper does not print it.",
    )


def table(settings: paper.RomePowerSettings) -> Table:
    return beside_table(
        paper.compared(settings),
        f"Speeds use the inferred u∗ of {paper.USTAR} m/s. The single profiles were not published, "
        "so what depends on them stands as published.",
    )


def _mismatches() -> list[Mismatch]:
    factor = paper.table_3_factor()
    routes = paper.table_2_routes()
    return [
        Mismatch(
            "Table 3 is called dimensionless",
            equation(fraction("κ U", "u_∗"), "= ln ·", fraction("z", "z_0")),
            log_law("z", "z_0"),
            f"Its model rows are {factor:.3f} times what the paper’s equations give (the row for "
            "z₀ = 3 m to within 0.06). That is what speeds in m/s would be with u∗ = "
            f"{KAPPA * factor:.3f} m/s, so the measured row is read as m/s too. This u∗ is "
            "inferred, and appears nowhere in the paper.",
            ("What the table is said to hold", "What its numbers fit, in m/s"),
        ),
        Mismatch(
            "α, β and z₀ in table 2 do not quite agree",
            equation(f"z_0 = {paper.Z0:.2f}"),
            equation("z_0 = exp", fenced("−", fraction("β", "α")), f"= {routes.z0_from_beta:.2f}"),
            f"The paper fits κU/u∗ = α ln z + β to each profile, and lists the means α = "
            f"{paper.ALPHA}, β = {decimals(paper.BETA, 2)} and z₀ = {paper.Z0:.2f} m. A mean of "
            "exp(−β/α) need not equal exp(−β/α) of the means. The paper’s a = 15.63 follows from "
            f"its z₀, as z₀ᵅ = {routes.a_from_z0:.2f}; from β it would be "
            f"{routes.a_from_beta:.2f}. The sliders start at the paper’s a.",
            ("As printed, in m", "From the printed α and β"),
        ),
    ]


LESSON = Lesson(
    tab="Rome: power law",
    source="rome_power",
    paper="A sodar and a sonic anemometer in a city park.",
    question="Why can one z₀ not fit both 40\N{NO-BREAK SPACE}m and 200\N{NO-BREAK SPACE}m?",
    story="Against the logarithm of height, the log law is a straight line. u∗ sets its slope, and "
    "z₀ can only slide it sideways. Over Rome the wind grows faster with height than that slope "
    "allows, as if the city looked smoother from higher up. So the paper lets z₀ shrink with "
    "height, which tilts the line.",
    equations=(log_law("z", "z_0 ( z )"), equation("z_0 ( z ) = a · z^b")),
    symbols="κ = 0.4, and lengths are in metres. With b = 0 this is the log law again.",
    settings=paper.RomePowerSettings,
    sliders={
        "One z₀": [Slider("rome-z0", "z₀", "m", log=True)],
        "A z₀ that shrinks": [Slider("rome-a", "a", log=True), Slider("rome-b", "b")],
    },
    try_this="Drag z₀ until the blue line meets the marker at 40 m, and read its miss at 200 m in "
    "the legend. Then do the reverse. The two z₀ differ by a factor of eight. Now tilt "
    "the orange line through both markers, with b near −1.3 and a near 280. The price is the "
    "marker at 10 m.",
    onward=Onward(
        "See z₀ by height in your data",
        {"@": "/roughness", "tab": "local", "zeta": "-0.01:0.01", "abs-zeta": None},
        "on the Roughness page, in neutral air (|z/L| ≤ 0.01)",
    ),
    mismatches=_mismatches,
)
