"""The position of an address, from the city's street files."""
