"""What does the wind do here? The Climate page."""
