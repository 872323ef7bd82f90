"""From columns to a Dataset."""
