"""The lessons of the Papers page, one module each."""
