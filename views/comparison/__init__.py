"""Which model fits? The Profiles page."""
