"""The controls of the footprint."""

from dash.development.base_component import Component

from ...analysis.footprint.models import MODELS
from ...analysis.footprint.options import Case, FootprintOptions, SurfaceLengths
from ..controls import Form
from ..elements import download, fold, row

_MODEL, _SURFACE, _CASE = Form(FootprintOptions), Form(SurfaceLengths), Form(Case)


def sensor_fields(place: str) -> list[Component]:
    form = Form(FootprintOptions, place=place)
    names = {key: model.name for key, model in MODELS.items()}
    return [
        form.select("footprint-model", "Footprint model", names),
        form.number("sensor-height", "Sensor height (m)"),
    ]


def footprint_controls() -> Component:
    case = row(
        _CASE.number("friction-velocity", "u∗ (m/s)"),
        _CASE.number("obukhov-length", "L (m)"),
        _CASE.number("speed", "U (m/s)"),
        kind="toolbar",
    )
    inputs = row(
        *sensor_fields("footprint"),
        _SURFACE.number("displacement", "d (m)"),
        _SURFACE.number("z0", "z₀ (m)"),
        _MODEL.number("sigma-v", "σv (m/s)"),
        _MODEL.number("zi", "zᵢ (m)"),
        download("Every record (CSV)", "footprints"),
        kind="toolbar",
    )
    return row(inputs, fold("Type the wind of one case", case), kind="footprint-controls")
