"""A plan with streets and buildings, to scale and north up, that can be read in black and white."""
