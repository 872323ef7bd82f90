"""The figures and tables of groups side by side."""
