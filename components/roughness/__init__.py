"""What the Roughness page shows."""
