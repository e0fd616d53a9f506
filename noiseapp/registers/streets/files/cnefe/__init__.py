"""Reads IBGE's address register of 2022, the CNEFE, in constant memory."""
