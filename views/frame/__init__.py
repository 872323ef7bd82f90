"""What all pages share: a view with its cases, the keeping of results, and what a page declares."""
