"""The pages of docs/, as HTML for the help inside the app."""

import re
from functools import cache
from html import unescape
from pathlib import Path

from flask import Blueprint, abort
from flask.typing import ResponseReturnValue

routes = Blueprint("manual", __name__)

_DOCS = Path(__file__).parent.parent / "docs"


def _with_id(heading: re.Match[str]) -> str:
    """The id that GitHub gives a heading, so that one link serves both."""
    level, title = heading.groups()
    words = re.sub(r"[^\w\- ]", "", unescape(re.sub("<.*?>", "", title)).lower())
    return f'<h{level} data-anchor="{words.replace(" ", "-")}">{title}</h{level}>'


@cache
def manual() -> dict[str, str]:
    """Each page's HTML by its name. README is the table of contents."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    pages = {path.stem: markdown.render(path.read_text("utf-8")) for path in _DOCS.glob("*.md")}
    return {name: re.sub(r"<h(\d)>(.*?)</h\d>", _with_id, html) for name, html in pages.items()}


@routes.get("/help/<name>")
def help_page(name: str) -> ResponseReturnValue:
    html = manual().get(name)
    if not html:
        abort(404)
    return {"html": html}
