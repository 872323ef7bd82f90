"""z0 and d from the wind, and beside those from the buildings."""
