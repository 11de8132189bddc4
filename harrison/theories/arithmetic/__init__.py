"""Linear arithmetic over the reals and the integers. `theory` puts the parts together."""
