"""Buildings as a map, tables and controls."""
