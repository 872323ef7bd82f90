"""The five papers: what they print, and what can be computed again from it."""
