"""z0 and d from the geometry of buildings."""
