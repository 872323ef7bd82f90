"""The lesson in which the student knows the truth."""

import numpy as np

from ...analysis.arrays import evenly_spaced
from ...analysis.papers import recovery
from ...analysis.papers.recovery import (
    D_METRES,
    METHODS,
    NOISES,
    Z0_FACTOR,
    Hits,
    Recovery,
    RecoverySettings,
)
from ...analysis.papers.single import records, speeds
from ...analysis.physics.constants import KAPPA
from ...analysis.text import decimals, significant
from ..figure import Axis, Figure, Panel, Series, Style, from_zero, padded
from ..styles import CLOUD, GUIDE, INK, OBSERVED
from ..table import Cell, Column, Row, Table
from .equations import equation, fenced, fraction
from .lesson import Lesson, Onward, Slider

_DRAWN = 100
"""How many of the fits to single profiles are drawn."""
_STYLES = {
    "estimate": Style("#0072b2", (), "square"),
    "single-fits": Style("#d55e00", (4, 2), "diamond"),
    "least-squares": Style("#009e73", (8, 2), "triangle"),
    "one-sonic": Style("#cc79a7", (1, 1.5), "down"),
}
_TRUTH = Style(INK, marker="star", width=1)
_OUTCOMES = {
    Hits(z0=True, d=True): "both",
    Hits(z0=True, d=False): "z₀ only",
    Hits(z0=False, d=True): "d only",
    Hits(z0=False, d=False): "neither",
}
_TINTS = {"both": "#009e73", "one": "#e69f00", "neither": "#8a949e"}
_RULE = f"z₀ within a factor of {Z0_FACTOR:g}, and d within {D_METRES:g} m"


def _answers(found: Recovery) -> Panel:
    site = found.campaign
    accepted = np.flatnonzero(found.fits.accepted)
    drawn = accepted[evenly_spaced(accepted.size, _DRAWN)]
    d = found.fits.values["d_m"][drawn]
    z0 = found.fits.values["z0_m"][drawn]
    # The corners of the box within which an answer counts as the truth.
    across = site.d + D_METRES * np.array([-1, 1, 1, -1, -1])
    up = site.z0 * Z0_FACTOR ** np.array([-1.0, -1, 1, 1, -1])
    marks = [
        Series(
            "markers",
            METHODS[key].name,
            [one.d],
            [one.z0],
            _STYLES[key],
            remark=_OUTCOMES[found.hits(key)],
        )
        for key, one in found.answers.items()
    ]
    series = [
        Series("markers", "Truth", [site.d], [site.z0], _TRUTH),
        Series("line", "Near enough", across, up, GUIDE),
        Series("cloud", "Each profile’s fit", d, z0, CLOUD),
        *marks,
    ]
    x = padded(site.d + np.array([-12, 12]), *(one.x for one in marks))
    if x is not None:
        left, right = x
        # No d is negative, but the box around a true d of 0 must still show.
        x = (max(left, -D_METRES - 0.5), right)
    y = padded(site.z0 * np.array([1 / 6, 6]), *(one.y for one in marks), log=True)
    return Panel(
        Axis("Displacement height d", "m", limits=x),
        Axis("Roughness length z₀", "m", log=True, limits=y),
        series,
        "What each method finds",
    )


def _profiles(found: Recovery) -> Panel:
    site = found.campaign
    top = 1.1 * found.heights[-1]

    def law(name: str, z0: float, d: float, style: Style) -> Series:
        z = d + np.geomspace(1.001 * z0, top - d, 24)
        shape = speeds("log-displaced", {"z0_m": z0, "d_m": d}, records(z, ustar=KAPPA), z)
        return Series("line", name, shape, z, style)

    series = [
        law(METHODS[key].name, one.z0, one.d, _STYLES[key])
        for key, one in found.answers.items()
        if np.isfinite(one.z0 + one.d)
    ]
    series.append(law("Truth", site.z0, site.d, _TRUTH))
    series.append(Series("markers", "Mean of the records", found.shape, found.heights, OBSERVED))
    x = Axis("κU/u∗", limits=from_zero(1.1 * found.shape))
    return Panel(x, Axis("Height z", "m", limits=(0, top)), series, "Their neutral profiles")


def figure(settings: RecoverySettings) -> Figure:
    found = recovery.outcome(settings)
    note = (
        f"Simulated: {found.campaign.days} days of half-hour records. The legend says what each "
        f"method gets back: {_RULE}."
    )
    return Figure([_answers(found), _profiles(found)], note)


def _tint(hits: Hits) -> str:
    if hits.z0 and hits.d:
        return _TINTS["both"]
    if hits.z0 or hits.d:
        return _TINTS["one"]
    return _TINTS["neither"]


def _noise_cell(hits: Hits, noise: int) -> Cell:
    """What a method gets back at this noise in %. A click on the cell sets that noise."""
    return Cell(_OUTCOMES[hits], tints=(_tint(hits),), sets={"truth-noise": f"{noise}"})


def table(settings: RecoverySettings) -> Table:
    found = recovery.outcome(settings)
    columns = [
        Column("Method", numeric=False),
        Column("Records"),
        Column("z₀", "m"),
        Column("d", "m"),
        Column("Gets back", help=f"{_RULE}."),
    ]

    def lengths(z0: float, d: float) -> list[Cell]:
        return [Cell(significant(z0, 2)), Cell(decimals(d, 1))]

    rows = [Row([Cell("Truth"), Cell(), *lengths(found.campaign.z0, found.campaign.d), Cell()])]
    for key, one in found.answers.items():
        name = Cell(METHODS[key].name, METHODS[key].how, line=_STYLES[key])
        gets_back = Cell(_OUTCOMES[found.hits(key)])
        cells = [name, Cell(f"{one.records:,}"), *lengths(one.z0, one.d), gets_back]
        remarks = [one.remark] if one.remark else []
        rows.append(Row(cells, remarks))
    note = (
        "The simulated wind follows similarity exactly, over level ground. Real terrain, and the "
        "layer just above roofs or trees, add errors that are not here."
    )
    return Table(columns, rows, note)


def noise_table(settings: RecoverySettings) -> Table:
    columns = [Column("Noise", "%", numeric=False), *(Column(one.name) for one in METHODS.values())]
    rows = []
    for noise in NOISES:
        found = recovery.outcome(settings, noise)
        cells = [_noise_cell(found.hits(key), noise) for key in METHODS]
        rows.append(Row([Cell(f"{noise}"), *cells]))
    note = "Your site and this one campaign, with other noise. Click a cell to set that noise."
    return Table(columns, rows, note)


LESSON = Lesson(
    tab="Your own site",
    source="",
    paper="No paper: these are the methods of the Profiles and Roughness pages.",
    question="When does a method get the true z₀ and d back?",
    story="At a real site nobody knows the answer. Here you choose it, and a simulated mast with "
    "five anemometers and one sonic measures the wind through day and night. Four methods then "
    "look for your z₀ and d. Noise scatters them, and air that is not neutral misleads those that "
    "ignore it.",
    equations=(
        equation(
            "U =",
            fraction("u_∗", "κ"),
            fenced(
                "ln ·",
                fraction("z − d", "z_0"),
                "− ψ_m",
                fenced(fraction("z − d", "L")),
                ends=("[", "]"),
            ),
        ),
    ),
    symbols="This is the simulated wind before its noise. ψₘ is Dyer’s, and 0 in neutral air.",
    settings=RecoverySettings,
    sliders={
        "The truth": [
            Slider("truth-z0", "z₀", "m", log=True),
            Slider("truth-d", "d", "m"),
            Slider("truth-noise", "Noise", "%"),
        ],
        "The campaign": [
            Slider("truth-clearance", "Above d", "m"),
            Slider("truth-days", "Days"),
            Slider("truth-zeta", "|z/L| up to", log=True),
            Slider("truth-seed", "Weather"),
        ],
    },
    try_this="Drag the noise to 0: two methods still miss. Narrow |z/L|, and they come nearer. "
    "Then reset the site, and lift the sensors to 100 m above d: z₀ survives, but d is lost.",
    onward=Onward("Estimate z₀ and d from your data", {"@": "/roughness"}, "on the Roughness page"),
    reset="Reset the site",
)
