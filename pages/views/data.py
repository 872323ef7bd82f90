"""What did I load, and can I trust it? The figures and tables of the Data page."""

from ...analysis.overview import Binning
from . import checks
from .page import Page

PAGE = Page(
    name="check",
    options=Binning,
    display=checks.CheckDisplay,
    results=lambda view: checks.inspection(view).to_dict(),
    exhibits=checks.EXHIBITS,
)
