"""The figures and tables of the Climate page."""
