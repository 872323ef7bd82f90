"""What leaves the dashboard: figures and tables as files, recipes, and whole bundles."""
