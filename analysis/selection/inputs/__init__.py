"""Whether a mast can give the L, u∗ and shear that an analysis takes from it."""
