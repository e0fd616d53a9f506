"""The page that loads the city's streets and addresses."""
