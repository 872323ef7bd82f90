"""The app factory and what it keeps: settings, datasets, cache and routes."""
