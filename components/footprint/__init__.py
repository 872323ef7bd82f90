"""Footprints as a map, figures, tables and controls."""
