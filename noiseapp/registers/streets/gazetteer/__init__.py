"""The packs' tables of streets and addresses, and the lookups in them."""
