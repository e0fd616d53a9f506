"""A city's own law, which outranks Table 3 of NBR 10151."""
