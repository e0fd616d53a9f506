"""Takes a resident's words out of sites and notes."""

import re
from collections.abc import Iterator

from django.db.models import Q, QuerySet

from complaints.models import Complaint, Contact
from noiseapp.cases.models import Filing, Merge, Note, Split
from noiseapp.core.records import save_record
from noiseapp.places import addresses
from noiseapp.places.models import Site

ERASED = "—"
_SHORTEST_NUMBER = 8


def forget(complaint: Complaint) -> None:
    """Call it in a transaction, before the complaint and its contact are blanked."""
    _strike_out(complaint, Note.objects.filter(case__site__in=_sites_passed(complaint)))
    words = Q(address=complaint.address, name=complaint.place_name, neighbourhood=complaint.neighbourhood)
    for site in Site.with_merged.select_for_update(no_key=True).filter(words, confirmed=False):
        others = list(_said_of(site).exclude(pk=complaint.pk))
        here = [each for each in others if addresses.key(each.address) == site.address_key]
        _word(site, next(iter(here or ([] if site.merged_into_id else others)), None))


def restate(site: Site) -> None:
    """An unconfirmed site is in the words of the oldest complaint that it has at its address."""
    if not site.confirmed:
        here = (each for each in _said_of(site) if addresses.key(each.address) == site.address_key)
        if said := next(here, None):
            _word(site, said)


def give_back(site: Site) -> None:
    """Once a merge is undone, a site loses the words that an erasure had it borrow from the other's complainants."""
    if site.confirmed or not Complaint.objects.filter(filing__case__site=site).exclude(erased_at=None).exists():
        return
    if not any(addresses.key(each.address) == site.address_key for each in _said_of(site)):
        _word(site, _said_of(site).first())


def _said_of(site: Site) -> QuerySet[Complaint]:
    return Complaint.objects.filter(filing__case__site=site.current).exclude(address="").order_by("pk")


def _word(site: Site, said: Complaint | None) -> None:
    name, address, district = (said.place_name, said.address, said.neighbourhood) if said else ("", ERASED, "")
    words = {"name": name, "address": address, "neighbourhood": district}
    save_record(site, words | {"address_key": addresses.key(address)})


def _sites_passed(complaint: Complaint) -> set[int]:
    """Its site, and all those to which a merge or a split may have taken it, though undone since."""
    found: set[int] = set()
    new = set(Filing.objects.filter(complaint=complaint).values_list("case__site", flat=True))
    moves = Split.objects.filter(filings__complaint=complaint).values_list("source__site", "target__site")
    new = new.union(*moves)
    while new:
        found |= new
        merges = Merge.objects.filter(Q(kept__in=new) | Q(duplicate__in=new)).values_list("kept", "duplicate")
        new = {site for pair in merges for site in pair} - found
    return found


def _spellings(contact: Contact) -> Iterator[str]:
    """Patterns. A resident may give "a" for a name, which must not take that word out of every note."""
    if contact.email:
        yield re.escape(contact.email)
    if len(names := contact.name.split()) > 1:
        yield r"\s+".join(map(re.escape, names))
    elif len(contact.name) > 2:
        yield f"(?-i:{re.escape(contact.name[0].upper())}){re.escape(contact.name[1:])}"
    digits = re.sub(r"[^0-9]", "", contact.phone)
    # With any punctuation, and with or without the codes of the country and the area.
    for start in range(len(digits) - _SHORTEST_NUMBER + 1):
        yield r"[(+]?" + r"[ ().-]{0,2}".join(digits[start:])


def _strike_out(complaint: Complaint, notes: QuerySet[Note]) -> None:
    """Staff are asked to keep contacts out of notes. This catches one that was copied."""
    contact = Contact.objects.filter(complaint=complaint).first()
    if contact and (given := "|".join(_spellings(contact))):
        pattern = re.compile(rf"(?<!\w)({given})(?!\w)", re.IGNORECASE)
        for note in notes.select_for_update(of=["self"]):
            if pattern.search(note.text):
                save_record(note, {"text": pattern.sub(ERASED, note.text)})
