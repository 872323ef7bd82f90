"""z0 and d from the buildings around a site, for the pages that use them."""
