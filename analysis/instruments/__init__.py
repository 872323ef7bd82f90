"""Can the instruments be trusted? Checks of each against the others."""
