"""The box that finds a position by its address, for the pages of several subjects."""
