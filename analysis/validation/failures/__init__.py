"""A candidate that fails for a part of the time. It is doubted, and stays as it was read."""
