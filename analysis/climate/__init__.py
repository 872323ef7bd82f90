"""What the wind does at a site: shear, stability, veer, jets, and the speed at other heights."""
