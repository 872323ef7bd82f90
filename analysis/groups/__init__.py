"""Groups side by side: how a selection is split, and whether the groups differ."""
