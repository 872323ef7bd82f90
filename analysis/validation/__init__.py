"""How well does a lidar, a sodar or a model match the mast? Errors are candidate − reference."""
