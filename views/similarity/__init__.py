"""Physics or self-correlation? The Flux–gradient page."""
