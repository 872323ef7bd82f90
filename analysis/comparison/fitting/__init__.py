"""Least-squares fits of a model: one general route, and the quicker ones that a model declares."""
