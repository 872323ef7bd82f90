"""The shell and one module per page: layout and thin callbacks."""
