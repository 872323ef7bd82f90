"""Which heights and records an analysis runs on."""
