"""Frozen options. One definition gives the validation, the link's key, the flag and the cache key.

`values` has the text form of an option's value, `roles` what an option declares about itself, and
`effects` the notices that follow from that.
"""

from .base import EntryError, OptionError, Options, Query, option_of
from .roles import BY_ANALYSIS, ModelInUse, Need, Role, Scope, Setting, Situation, need, option
from .values import Numbered, Range, Several, Span, one_of, split_list, written

__all__ = [
    "BY_ANALYSIS",
    "EntryError",
    "ModelInUse",
    "Need",
    "Numbered",
    "OptionError",
    "Options",
    "Query",
    "Range",
    "Role",
    "Scope",
    "Setting",
    "Several",
    "Situation",
    "Span",
    "need",
    "one_of",
    "option",
    "option_of",
    "split_list",
    "written",
]
