"""The one search by address or place, which every search box and the API use.

A text is tried in several ways, from the strictest, and the first that finds anything gives the answer.
"""

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

from django.db.models import Q, QuerySet
from stdnum.br import cnpj

from noiseapp.base.accounts.models import ApiKey, User
from noiseapp.lib import addresses
from noiseapp.lib.addresses.vocabulary import MONTHS, STATES
from noiseapp.registers.sites import selectors, words
from noiseapp.registers.sites.models import Site

#: Groups of words. A place must have one word of each.
Wanted = tuple[tuple[str, ...], ...]

_MOST_WORDS = 12
_DIGITS = re.compile(r"\d+")
#: The end of a protocol or of a document's number. Nobody writes a house's number so.
_PADDED = re.compile(r"0\d{2,}")


def sites(text: str, reader: User | ApiKey | None = None, *, within_words: bool = False) -> QuerySet[Site]:
    """Return the sites that a text finds among those that the reader may see, or all of those if it is empty.

    A merged site's words find the site that was kept. A CPF finds nothing, because searches end up in logs.
    `within_words` adds the sites that hold a text with no number inside their words, even if others match better.
    """
    visible = selectors.visible_to(reader)
    current = visible.filter(merged_into=None).order_by("address_key", "pk")
    if not (text := text.strip()):
        return current
    always = Q(licence=text)
    if text.isascii() and cnpj.is_valid(text):
        always |= Q(tax_id=cnpj.compact(text))
    if within_words and not any(map(str.isdigit, addresses.words(text))):
        always |= words.having(_parts(text))
    for attempt in _attempts(text):
        wanted = reduce(or_, map(words.having, attempt), always)
        merged = visible.filter(wanted).exclude(merged_into=None).select_related("merged_into")
        found = current.filter(wanted | Q(pk__in={each.current.pk for each in merged}))
        if found.exists():
            return found
    return current.none()


def among(text: str, places: Iterable[str]) -> list[str]:
    """Return those of some addresses or names that a text finds. It reads them all, so it is for short lists."""
    columns = {each: words.column(each, "") for each in places}
    for attempt in _attempts(text):
        if found := [each for each, own in columns.items() if any(words.holds(own, way) for way in attempt)]:
            return found
    return []


def _attempts(text: str) -> Iterator[set[Wanted]]:
    """Yield the attempts in order. Each is the alternative ways to read the text, and may have none."""
    if _PADDED.fullmatch(text):
        return
    address, tried = addresses.read(text), list[set[Wanted]]()
    street = f"{address.street}, {address.house or address.number}".rstrip(", ")
    pasted = address.street and (address.cep or (address.number and addresses.plain(text)[-1] in STATES))
    attempts = [] if pasted else [{_beginnings(text), _half_typed(text)}]
    if address.street and (address.kind or address.number or address.cep):
        # What follows the number is left out, and then the kind of street, which people confuse.
        attempts += [{_beginnings(f"{address.kind} {street}")}, {_beginnings(street)}]
    for attempt in (*attempts, {_parts(text)}):
        if (ways := attempt - {()}) not in tried:
            tried.append(ways)
            yield ways


def _beginnings(text: str) -> Wanted:
    """Ask for a word that begins with each of the text's words. Numbers match whole."""
    address, found = addresses.read(text), addresses.words(text)[:_MOST_WORDS]
    street = address.street.split()
    in_names = addresses.words(_DIGITS.sub(",", text))
    if address.kind or (address.number and street[:1] == found[:1]) or MONTHS.intersection(street):
        in_names += street
    groups: list[tuple[str, ...]] = []
    for word in found:
        if word.isdigit():
            spelt = addresses.in_full(word).split() if word in in_names else []
            groups += [(each,) for each in (word, *spelt)]
            if spelt and int(word) == address.house:
                groups.append((words.house_word(int(word)),))
        elif word == address.kind and street:
            groups.append((word, words.NO_KIND))
        elif word != "nossa" or "senhora" not in found:  # many leave it out of Nossa Senhora
            groups.append((f"{word}*",))
    return tuple(dict.fromkeys(groups))


def _half_typed(text: str) -> Wanted:
    """Take the last word as it was typed, since `dr` may be the start of Drummond, and `sete` that of Setembro."""
    before, last = addresses.unfinished(text)
    if not last or addresses.words(text)[-1:] == [last]:
        return ()
    return (*_beginnings(before), (f"{last}*",))


def _parts(text: str) -> Wanted:
    """Ask for the text's letters anywhere within words, and let a number at its end be half typed. No index helps."""
    typed = addresses.plain(re.sub(r"(?<=\d)\.(?=\d{3})", "", text))[:_MOST_WORDS]
    groups = [(f"*{each}*" if each.isalpha() else each,) for each in typed]
    if len(typed) > 1 and typed[-1].isdigit():
        groups[-1] = (f"{typed[-1]}*",)
    return tuple(groups)
