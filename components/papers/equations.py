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
    """A thin space, a number, a name or an operator."""
    if text == "·":
        return _THIN
    if re.fullmatch(r"−?[\d./]*\d", text):
        return _node("mn", text)
    if text.isalnum():
        return _node("mi", text)
    return _node("mo", text, stretchy="false")


def _symbol(text: str) -> Node:
    parts = _SYMBOL.fullmatch(text)
    assert parts, text
    base, low, high = parts.groups()
    if low and high:
        return _node("msubsup", _atom(base), _atom(low), _atom(high))
    if low:
        return _node("msub", _atom(base), _atom(low))
    if high:
        return _node("msup", _atom(base), _atom(high))
    return _atom(base)


def group(*parts: Part) -> Node:
    """The parts in a row. In a text, `·` is a thin space."""
    nodes = []
    for part in parts:
        if isinstance(part, str):
            nodes += [_symbol(text) for text in part.split()]
        else:
            nodes.append(part)
    return _node("mrow", *nodes)


def fraction(above: Part, below: Part) -> Node:
    return _node("mfrac", group(above), group(below))


def root(*parts: Part) -> Node:
    return _node("msqrt", group(*parts))


def power(base: Part, exponent: Part) -> Node:
    return _node("msup", group(base), group(exponent))


def fenced(*parts: Part, ends: tuple[str, str] = ("(", ")")) -> Node:
    """The parts between brackets that grow to their height."""
    opening, closing = ends
    return _node("mrow", _node("mo", opening), group(*parts), _node("mo", closing))


def equation(*parts: Part) -> Node:
    """A whole equation, as a tree that `Static` can draw."""
    return _node("math", group(*parts), displaystyle="true")


def log_law(above: Part, below: Part) -> Node:
    """The equation U = (u∗/κ) ln(above/below)."""
    return equation("U =", fraction("u_∗", "κ"), "· ln ·", fraction(above, below))
