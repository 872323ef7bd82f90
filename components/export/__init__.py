"""Figures and tables as files for a paper. Matplotlib is imported only by `drawing`."""
