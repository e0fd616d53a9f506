"""The city's streets, buildings and addresses, from OpenStreetMap and from IBGE's address register."""
