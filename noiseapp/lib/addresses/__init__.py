"""The one reader of Brazilian addresses, as people type and paste them.

What `key`, `read` and `words` return is stored, in sites, saved addresses and street packs. A change to it needs a
migration.
"""

from noiseapp.lib.addresses.address import Address, from_key
from noiseapp.lib.addresses.comparing import (
    District,
    abbreviate_alike,
    district,
    district_key,
    district_words,
    other_units,
    same,
    same_district,
    spelt_alike,
)
from noiseapp.lib.addresses.numerals import in_full, numbers_beginning
from noiseapp.lib.addresses.reading import key, names_one_building, read, readings
from noiseapp.lib.addresses.remainder import is_town
from noiseapp.lib.addresses.spelling import spelt
from noiseapp.lib.addresses.tokens import name_key, plain, unfinished, words
from noiseapp.lib.addresses.vocabulary import KINDS

__all__ = [
    "KINDS",
    "Address",
    "District",
    "abbreviate_alike",
    "district",
    "district_key",
    "district_words",
    "from_key",
    "in_full",
    "is_town",
    "key",
    "name_key",
    "names_one_building",
    "numbers_beginning",
    "other_units",
    "plain",
    "read",
    "readings",
    "same",
    "same_district",
    "spelt",
    "spelt_alike",
    "unfinished",
    "words",
]
