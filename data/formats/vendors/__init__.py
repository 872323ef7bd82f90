"""Instruments’ and networks’ own formats, each a short definition over the common reader."""
