"""Takes a resident's words out of sites and notes.

An unconfirmed site has the name and address that one of its complainants typed. When that complaint is erased or moved,
the site takes another's.
"""

from django.db.models import Q, QuerySet

from complaints import mentions
from complaints.models import Complaint, Contact
from noiseapp.base.core.records import save_record
from noiseapp.cases.models import Filing, Merge, Note, Split
from noiseapp.lib import addresses
from noiseapp.registers.sites.models import NO_ADDRESS, Site

_STRUCK_OUT = "—"


def forget(complaint: Complaint) -> list[Site]:
    """Take a complaint's words out of unconfirmed sites, and its contact out of notes. Return those sites.

    Call it in a transaction, before the complaint is blanked.
    """
    passed = _sites_passed(complaint)
    _strike_out(complaint, passed)
    words = Q(address=complaint.address, name=complaint.place_name, neighbourhood=complaint.neighbourhood)
    if complaint.address == NO_ADDRESS:
        words &= Q(pk__in=passed)
    sites = list(Site.with_merged.select_for_update(no_key=True).filter(words, confirmed=False))
    for site in sites:
        _set_words(site, _source_of_words(site, _complaints_about(site).exclude(pk=complaint.pk)))
    return sites


def reword_site(site: Site) -> None:
    """Give an unconfirmed site, whose complaints have changed, the words of one that it still has."""
    if not site.confirmed and (complaint := _source_of_words(site, _complaints_about(site))):
        _set_words(site, complaint)


def drop_borrowed_words(site: Site) -> None:
    """Take from an unconfirmed site the words that it borrowed from the other site of a merge that is undone."""
    if site.confirmed:
        return
    if complaint := _source_of_words(site, _complaints_about(site)):
        if addresses.key(complaint.address) != site.address_key:
            _set_words(site, complaint)
    elif Complaint.objects.filter(filing__case__site=site, erased_at__isnull=False).exists():
        _set_words(site, None)


def _complaints_about(site: Site) -> QuerySet[Complaint]:
    return Complaint.objects.filter(filing__case__site=site.current).exclude(address="").order_by("pk")


def _source_of_words(site: Site, filed: QuerySet[Complaint]) -> Complaint | None:
    """Return the complaint whose words the site should have: the oldest at its address, or else the oldest.

    A merged site never takes the words of a complaint at another address.
    """
    if (oldest := filed.first()) is None or addresses.key(oldest.address) == site.address_key:
        return oldest
    spellings = filed.order_by().values_list("address", flat=True).distinct()
    here = filed.filter(address__in=[each for each in spellings if addresses.key(each) == site.address_key]).first()
    return here or (None if site.merged_into_id else oldest)


def _set_words(site: Site, given: Complaint | None) -> None:
    """Give a site the name and address in a complaint, or blank them if there is no complaint."""
    given = given or Complaint(address=NO_ADDRESS)
    words = {"name": given.place_name, "address": given.address, "neighbourhood": given.neighbourhood}
    save_record(site, words | {"address_key": addresses.key(given.address)})


def _sites_passed(complaint: Complaint) -> set[int]:
    """Return the ids of the complaint's site and of every site to which a merge or a move may have taken it.

    Merges and moves that were undone count too.
    """
    passed: set[int] = set()
    new = set(Filing.objects.filter(complaint=complaint).values_list("case__site", flat=True))
    moves = Split.objects.filter(filings__complaint=complaint).values_list("source__site", "target__site")
    new = new.union(*moves)
    while new:
        passed |= new
        merges = Merge.objects.filter(Q(kept__in=new) | Q(duplicate__in=new)).values_list("kept", "duplicate")
        new = {site for pair in merges for site in pair} - passed
    return passed


def _strike_out(complaint: Complaint, sites: set[int]) -> None:
    """Strike the complainant's contact out of the notes on these sites' cases.

    Staff are asked to keep contacts out of notes, and this catches one that was copied all the same.
    """
    if (contact := Contact.objects.filter(complaint=complaint).first()) is None:
        return
    for note in Note.objects.filter(case__site__in=sites).select_for_update(of=["self"]):
        text = note.text
        for start, end in reversed(mentions.find(text, [contact])):
            text = text[:start] + _STRUCK_OUT + text[end:]
        if text != note.text:
            save_record(note, {"text": text})
