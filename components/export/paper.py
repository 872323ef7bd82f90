"""The size and kind of an exported figure."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ...analysis.options import Options

WIDTHS = {"column": 84.0, "page": 174.0, "slide": 254.0}
IMAGE_FORMATS = {"pdf": "application/pdf", "svg": "image/svg+xml", "png": "image/png"}
_SLIDE_FROM_MM = 230
"""Wider than any journal's page."""


def _named_width(value: Any) -> Any:
    return WIDTHS.get(value, value) if isinstance(value, str) else value


class Paper(Options):
    width: Annotated[float, BeforeValidator(_named_width), Field(ge=50, le=400)] = Field(
        174.0, description="The figure’s width in mm, or column (84), page (174) or slide (254)."
    )
    dpi: int = Field(300, ge=50, le=1200, description="Dots per inch of a PNG.")
    grey: bool = Field(False, description="Draw the figure in greyscale.")

    @property
    def is_slide(self) -> bool:
        """Whether it is for a slide, which has larger lettering and is no taller than 16:9."""
        return self.width >= _SLIDE_FROM_MM
