"""The controls that describe the buildings, by typed figures or by a file and a site."""

from dash import html
from dash.development.base_component import Component

from ...analysis.buildings.morphometry import SITES, Buildings
from ...analysis.buildings.terrain_classes import ZONES, TerrainClasses
from ...analysis.buildings.wedges import Site
from ...analysis.physics.terrain import DAVENPORT
from ...analysis.text import quoted
from ...data.buildings import BuildingData
from ...data.buildings.units import NAMES
from ..controls import Form
from ..elements import Children, Static, action, attributes, row

_FIGURES = Form(Buildings)
_SITE = Form(Site)

# So many attributes of a file, with names so long, fit in the panel.
_MOST_ATTRIBUTES = 24
_LONGEST_NAME = 30

NO_FILE: dict[str, str | None] = dict.fromkeys(
    ["buildings", *(str(f.alias) for f in Site.model_fields.values())]
)
"""The changes that remove the file of buildings, and the options that go with it."""


def typed_figures() -> Component:
    """The fields of the buildings' figures, with the papers' sites as presets."""
    blank = NO_FILE | dict.fromkeys(str(field.alias) for field in Buildings.model_fields.values())
    sites = [action(name, blank | site.to_query()) for name, site in SITES.items()]
    return row(
        row(html.Span("Figures of"), *sites, kind="chips"),
        row(
            _FIGURES.number("mean-height", "H (m)"),
            _FIGURES.number("max-height", "Hmax (m)"),
            _FIGURES.number("height-sd", "σH (m)"),
        ),
        row(
            _FIGURES.number("plan-density", "λp"),
            _FIGURES.number("frontal-density", "λf", placeholder="from λp"),
            _FIGURES.number("z0-factor", "z₀/H"),
        ),
        _FIGURES.select(
            "array", "Macdonald’s array", {"staggered": "Staggered", "square": "Square"}
        ),
        kind="stack",
    )


def site_fields() -> list[Component]:
    return [
        _SITE.text("at", "Site (lat,lon)", "51.512,-0.123"),
        _SITE.number("radius", "Radius (m)"),
        _SITE.number("min-building-height", "Built above (m)"),
        _SITE.number("cell", "Cell (m)"),
        _SITE.text("crs", "Projection", "EPSG:27700"),
        _SITE.select("height-unit", "Unit of the heights", {"": "As stated"} | NAMES),
    ]


def class_fields() -> list[Component]:
    form = Form(TerrainClasses)
    none = {"": "None"}
    zones = {key: f"{key}: {zone.name}" for key, zone in ZONES.items()}
    classes = {str(one.number): f"{one.number}: {one.name}" for one in DAVENPORT}
    return [
        form.select("climate-zone", "Local climate zone", none | zones),
        form.select("davenport-class", "Davenport class", none | classes),
    ]


def building_file(data: BuildingData | None, site: Site) -> Children:
    """The file in use and the choice of its height attribute; or else a button to upload one."""
    if data is None:
        formats = (
            "Footprints as GeoJSON, shapefile or GeoPackage; or a surface and a ground "
            "model as GeoTIFF."
        )
        return Static(
            html.Button(
                "Upload buildings",
                type="button",
                className="upload",
                **attributes(data_help=formats),
            )
        )
    heading = row(
        html.Span(f"From {quoted(data.name)}"),
        action("Remove", NO_FILE, kind="link"),
        kind="side-heading note",
    )
    parts = [heading]
    if data.attributes:
        chosen = site.height_attribute or data.guessed_attribute
        chips = [
            action(name[:_LONGEST_NAME], {"height-attribute": name}, pressed=name == chosen)
            for name in data.attributes[:_MOST_ATTRIBUTES]
        ]
        label = _SITE.label("height-attribute", "Heights from")
        parts.append(row(label, row(*chips, kind="chips"), kind="field"))
    if not data.crs and not site.crs:
        parts.append(action("Its coordinates are plain metres", {"crs": "local"}))
    return Static(row(*parts, kind="stack"))
