"""From a table to what each of its columns is."""
