"""What the Profiles page shows."""
