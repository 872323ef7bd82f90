"""The lesson on Rome's local length scale."""

from dataclasses import replace

from ...analysis.comparison.models import MODELS
from ...analysis.papers import rome_local as paper
from ...analysis.papers.rome_power import HEIGHTS, MEAN_SPEED
from ...analysis.text import decimals
from ..figure import Axis, Figure, Panel, Series, Style
from ..styles import GUIDE, OBSERVED, model_style
from ..table import Cell, Column, Row, Table, number
from .equations import equation, fenced, fraction, log_law
from .lesson import Lesson, Mismatch, Onward, Slider, beside_table

_HEIGHT = Axis("Height z", "m", limits=(0, 210))


def _style(name: str) -> Style:
    style = model_style(paper.ENTRIES[name].model)
    if name == "CC02_SL":
        return Style("#0072b2", (1, 1.5), width=1.5)
    return replace(style, width=3 if name == "NM" else 1.5)


def figure(settings: paper.RomeLocalSettings) -> Figure:
    speeds = []
    shears = [Series("rule", "", [1], [], GUIDE)]
    for name, profile in paper.model_profiles(settings).items():
        style = _style(name)
        error = f"{decimals(profile.rp_percent, 1)} %"
        speeds.append(Series("line", name, profile.speed, profile.z, style, remark=error))
        shears.append(Series("line", name, profile.phi, profile.z, style))
    speeds.append(Series("markers", "Mean profile", MEAN_SPEED, HEIGHTS, OBSERVED))
    panels = [
        Panel(Axis("Wind speed U", "m/s", limits=(0, 9)), _HEIGHT, speeds, "The wind"),
        Panel(Axis("Shear φₘ", limits=(0.5, 4)), _HEIGHT, shears, "Its shear"),
    ]
    return Figure(
        panels,
        "The paper’s 36 profiles are not printed, so the markers are the power-law paper’s mean "
        "profile. The legend has each curve’s mean error against them from 40 m up, which is not "
        f"the paper’s score. u∗ is {paper.USTAR} m/s for NM and CC02_zref, and fitted otherwise.",
    )


def table(settings: paper.RomeLocalSettings) -> Table:
    site = paper.BUILDINGS
    return beside_table(
        paper.compared(settings),
        f"H = {site.mean_height:g} m. λp = {site.plan_density:.2f} and λf = "
        f"{site.frontal_density} are not printed: they are inferred, as the values that give the "
        "paper’s table.",
    )


def scores_table() -> Table:
    rp = "The mean of |modelled − observed|/observed."
    fitted = "36 fitted profiles"
    others = "143 other profiles"
    columns = [
        Column("Model", numeric=False),
        Column("z₀", "m"),
        Column("d", "m"),
        Column("RP", "%", rp, group=fitted),
        Column("R²", group=fitted),
        Column("RP", "%", rp, group=others),
        Column("R²", group=others),
        Column("Slope", help="Modelled on observed.", group=others),
    ]
    kinds = {
        "NM": "Local length scale",
        "CC02_zref": "Fitted; u∗ at 10 m",
        "CC02_SL": "Fitted; the layer’s mean u∗",
    }
    rows = [
        Row(
            [
                Cell(name, kinds.get(name, MODELS[entry.model].name), line=_style(name)),
                number(entry.z0, 2),
                number(entry.d, 1),
                number(entry.rp, 1),
                number(entry.r2, 2),
                number(entry.test_rp, 1),
                number(entry.test_r2, 2),
                number(entry.test_slope, 2),
            ]
        )
        for name, entry in paper.ENTRIES.items()
    ]
    return Table(
        columns,
        rows,
        "As published, in tables 1 and 2: the records are not available. The two CC02 fits have "
        "errors like NM’s, but need a d far above the 18 m buildings.",
    )


def _mismatches() -> list[Mismatch]:
    return [
        Mismatch(
            "The text and the table give GO99 different z₀",
            equation(f"z_0 = {paper.TEXT_Z0_FACTOR} · H"),
            equation("z_0 = 0.1 · H"),
            f"With H = 18 m the text’s rule gives {paper.text_z0():.2f} m. Table 1 lists "
            f"{paper.ENTRIES['GO99'].z0:.2f} m, which is 0.1 H, so that is used here.",
            ("In the text", "In table 1, and used here"),
        )
    ]


LESSON = Lesson(
    tab="Rome: local length scale",
    source="rome_local",
    paper="36 neutral profiles, with wind from the built-up side.",
    question="Can a z₀ that fades with height replace the displacement height?",
    story="The usual way to fit a city is to lift the log law by a displacement height d, and then "
    "it says nothing below d. Five rivals do that, with z₀ and d from the buildings (KR04, MGH98, "
    "GO99) or from a fit (CC02, twice). The paper’s model, NM, has no d. Its roughness length "
    "starts large among the buildings and fades to the city’s ordinary value.",
    equations=(
        log_law("z", "z_0L"),
        equation("z_0L = α · exp", fenced("−", fraction("z", "L_c")), "+ γ"),
        equation("φ_m =", fraction("κ z", "u_∗"), fraction("∂ U", "∂ z")),
    ),
    symbols="z₀L falls from α + γ at the ground to γ, over a height of about Lc. φₘ is the shear "
    "as a multiple of the log law’s.",
    settings=paper.RomeLocalSettings,
    sliders={
        "NM’s three lengths": [
            Slider("rome-alpha", "α", "m"),
            Slider("rome-lc", "Lc", "m"),
            Slider("rome-gamma", "γ", "m", log=True),
        ]
    },
    try_this="Drag α to 0: NM becomes the log law, and its φₘ is 1 everywhere. Reset, and drag Lc: "
    "the bulge in φₘ stays near twice Lc. The rivals instead put their extra shear just above d.",
    onward=Onward(
        "Rank these models on your data",
        {
            "@": "/",
            "models": "nm,log-displaced,kastner-klein-rotach,macdonald,grimmond-oke",
            "zeta": "-0.01:0.01",
            "abs-zeta": None,
        },
        "on the Profiles page, in neutral air (|z/L| ≤ 0.01). Three rivals need your buildings",
    ),
    mismatches=_mismatches,
)
