"""The science, on arrays. Nothing here reads a file or knows of a page."""
