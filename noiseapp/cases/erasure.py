"""Takes a resident's words out of sites and notes."""

import re

from django.db.models import Q, QuerySet

from complaints.models import Complaint, Contact
from noiseapp.cases import selectors
from noiseapp.cases.models import Case, Note, Split
from noiseapp.core.records import save_record
from noiseapp.places import addresses
from noiseapp.places.models import Site

ERASED = "—"


def forget(complaint: Complaint) -> None:
    """Call it in a transaction, before the complaint and its contact are blanked."""
    own = list(Case.objects.filter(filings__complaint=complaint))
    splits = Split.objects.filter(filings__complaint=complaint).select_related("source", "target")
    cases = {each for case in own for each in selectors.with_joined(case)}
    cases |= {case for each in splits for case in (each.source, each.target)}
    _strike_out(complaint, Note.objects.filter(case__in=cases))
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


def _said_of(site: Site) -> QuerySet[Complaint]:
    return Complaint.objects.filter(filing__case__site=site.current).exclude(address="").order_by("pk")


def _word(site: Site, said: Complaint | None) -> None:
    name, address, district = (said.place_name, said.address, said.neighbourhood) if said else ("", ERASED, "")
    words = {"name": name, "address": address, "neighbourhood": district}
    save_record(site, words | {"address_key": addresses.key(address)})


def _strike_out(complaint: Complaint, notes: QuerySet[Note]) -> None:
    """Staff are asked to keep contacts out of notes. This catches one that was copied whole."""
    contact = Contact.objects.filter(complaint=complaint).first()
    if contact and (given := [re.escape(each) for each in (contact.email, contact.name, contact.phone) if each]):
        pattern = re.compile(rf"(?<!\w)({'|'.join(given)})(?!\w)", re.IGNORECASE)
        for note in notes:
            save_record(note, {"text": pattern.sub(ERASED, note.text)})
