"""A view’s groups, for every page that can compare some."""
