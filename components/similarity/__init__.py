"""What the Flux–gradient page shows."""
