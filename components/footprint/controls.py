"""The controls of the footprint, and of weighting the buildings by it."""

from dash.development.base_component import Component

from ...analysis.buildings.wedges import Site
from ...analysis.footprint.models import MODELS
from ...analysis.footprint.options import CaseWind, FootprintOptions, SurfaceLengths
from ..controls import Form
from ..elements import download, fold, row

_MODEL = Form(FootprintOptions)
_SURFACE = Form(SurfaceLengths)
_CASE = Form(CaseWind)
_SITE = Form(Site)


def _sensor_fields(place: str) -> list[Component]:
    """The model and the sensor's height. They stand in two tabs, which `place` tells apart."""
    form = Form(FootprintOptions, place=place)
    names = {key: model.name for key, model in MODELS.items()}
    return [
        form.select("footprint-model", "Footprint model", names),
        form.number("sensor-height", "Sensor height (m)"),
    ]


def weighting_fields() -> list[Component]:
    choices = {"area": "Area", "footprint": "The footprint"}
    return [_SITE.select("weighting", "Weight by", choices), *_sensor_fields("buildings")]


def footprint_controls() -> Component:
    case = row(
        _CASE.number("friction-velocity", "u∗ (m/s)"),
        _CASE.number("obukhov-length", "L (m)"),
        _CASE.number("speed", "U (m/s)"),
        kind="toolbar",
    )
    inputs = row(
        *_sensor_fields("footprint"),
        _SURFACE.number("displacement", "d (m)"),
        _SURFACE.number("z0", "z₀ (m)"),
        _MODEL.number("sigma-v", "σv (m/s)"),
        _MODEL.number("zi", "zᵢ (m)"),
        download("Every record (CSV)", "footprints"),
        kind="toolbar",
    )
    return row(inputs, fold("Type the wind of one case", case), kind="footprint-controls")
