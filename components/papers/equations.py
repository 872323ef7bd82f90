"""Equations as MathML, which a browser sets by itself.

A part is a tree, or a text of symbols between spaces: `u_∗` has a subscript, `V_X^2` both scripts.
One letter is italic, and a word such as ln is upright.
"""

import re
from typing import Any

Node = dict[str, Any]
Part = Node | str

_SYMBOL = re.compile(r"([^_^]+)(?:_([^_^]+))?(?:\^(.+))?")
_THIN = {"type": "mspace", "props": {"width": "0.17em"}}


def _node(tag: str, *children: Any, **attributes: str) -> Node:
    return {"type": tag, "props": {"children": list(children), **attributes}}


def _atom(text: str) -> Node:
    if text == "·":
        return _THIN
    if re.fullmatch(r"−?[\d./]*\d", text):
        return _node("mn", text)
    return _node("mi", text) if text.isalnum() else _node("mo", text, stretchy="false")


def _symbol(text: str) -> Node:
    parts = _SYMBOL.fullmatch(text)
    assert parts, text
    base, low, high = parts.groups()
    scripts = [_atom(script) for script in (low, high) if script]
    tag = "msubsup" if low and high else "msub" if low else "msup"
    return _node(tag, _atom(base), *scripts) if scripts else _atom(base)


def group(*parts: Part) -> Node:
    """`·` is a thin space."""
    nodes = ([*map(_symbol, part.split())] if isinstance(part, str) else [part] for part in parts)
    return _node("mrow", *(node for several in nodes for node in several))


def fraction(above: Part, below: Part) -> Node:
    return _node("mfrac", group(above), group(below))


def root(*parts: Part) -> Node:
    return _node("msqrt", group(*parts))


def power(base: Part, exponent: Part) -> Node:
    return _node("msup", group(base), group(exponent))


def fenced(*parts: Part, ends: str = "()") -> Node:
    """Between brackets that grow with it."""
    return _node("mrow", _node("mo", ends[0]), group(*parts), _node("mo", ends[1]))


def equation(*parts: Part) -> Node:
    """For `Static` to draw."""
    return _node("math", group(*parts), displaystyle="true")


def log_law(above: Part, below: Part) -> Node:
    return equation("U =", fraction("u_∗", "κ"), "· ln ·", fraction(above, below))
