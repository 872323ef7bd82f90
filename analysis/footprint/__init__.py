"""Where a measured flux comes from: footprint models, their reach, and the source area."""
