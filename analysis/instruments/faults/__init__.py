"""Sensors that fail: dead, stuck, iced or dragging.

`examination.py` runs the checks in their order, and `cleaning.py` sets aside what they find.
docs/instruments.md has the rules in words.
"""
