"""Searches protocols, cases, documents and sites from one box. It never searches what residents wrote of themselves."""

import re
from dataclasses import dataclass, field

from django.db.models import OuterRef, Q, Subquery
from django.db.models.functions import Substr
from stdnum.br import cnpj

from complaints.models import Complaint
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.cases.models import Case
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.defences.models import Plea
from noiseapp.lib import addresses
from noiseapp.registers.sites import searching
from noiseapp.registers.sites.models import Site

MOST = 30

_LABEL = re.compile(r"^(?:(?:protocolo?|cnpj|caso|case)\b)?\s*(?:n[.º°o]{1,2}(?![a-z])|#|:)?\s*", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(?P<series>[A-Z]{3})?[ -]*(?P<year>20\d\d)(?:[ ./-]+|(?=\d{5}))(?P<n>\d{1,9})", re.ASCII)
_YEAR_LAST = re.compile(r"(?P<series>[A-Z]{3})?[ -]*(?P<n>\d{1,9})/(?P<year>20\d\d)", re.ASCII)


@dataclass
class Found:
    """The results of one search, by kind of record."""

    complaints: list[Complaint] = field(default_factory=list)
    cases: list[Case] = field(default_factory=list)
    documents: list[Document] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    #: Whether more sites match than are listed.
    more: bool = False
    #: The records whose whole number, name or address was typed.
    exact: list[Complaint | Case | Document | Plea | Site] = field(default_factory=list)


def find(text: str, reader: User) -> Found:
    """Return the records that match a typed number, CNPJ, name or address, among those that the reader may see."""
    found, bare = Found(), _LABEL.sub("", text).upper()
    if reader.may(May.HANDLE_CASES):
        if re.fullmatch(r"\d{1,15}", bare, re.ASCII):
            found.cases = list(Case.objects.filter(pk=int(bare)).select_related("site"))
        if numbered := _YEAR_FIRST.fullmatch(bare) or _YEAR_LAST.fullmatch(bare):
            _add_numbered(found, numbered["series"], numbered["year"], int(numbered["n"]), written=bare)
    by_cnpj = bare.isascii() and cnpj.is_valid(bare)
    if text.strip() and not found.exact:
        sites = _sites(bare if by_cnpj else text, reader)
        found.sites = sorted(sites[:MOST], key=lambda each: (not each.confirmed, each.address_key, each.pk))
        found.more = len(sites) > MOST
    if by_cnpj or (len(found.sites) == 1 and _is_named(found.sites[0], text)):
        found.exact += found.sites
    found.exact += found.cases
    return found


def _add_numbered(found: Found, series: str | None, year: str, number: int, *, written: str) -> None:
    """Add the complaints, documents and pleas with this number, whose zeros and letters may be left out.

    A text that is `written` exactly as a protocol is printed finds no document.
    """
    protocol, ending = f"{year}-{number:06}", f"-{year}-{number:05}"
    if not series:
        filed = Complaint.objects.filter(protocol=protocol, filing__isnull=False)
        found.complaints = list(filed.select_related("filing__case__site"))
    if written not in (protocol, protocol.replace("-", "")):
        numbered = Document.objects.alias(ending=Substr("number", 4))
        documents = numbered.filter(Q(number=series + ending) if series else Q(ending=ending))
        found.documents = list(documents.select_related("notice").order_by("-pk"))
    if series:
        found.exact += Plea.objects.filter(protocol=series + ending)
    found.exact += [*found.complaints, *found.documents]


def _is_named(site: Site, text: str) -> bool:
    """Return whether a text is a site's whole address or its whole name."""
    key, name = addresses.key(text), addresses.name_key(text)
    return bool(key and key == addresses.key(site.address)) or bool(name and name == addresses.name_key(site.name))


def _sites(text: str, reader: User) -> list[Site]:
    """Return the matching sites that the reader may see, and one more than `MOST` if there are too many.

    Confirmed sites are taken first, and then the newest.
    """
    sites = searching.sites(text, reader)
    if reader.may(May.HANDLE_CASES):
        open_cases = Case.objects.filter(site=OuterRef("pk")).exclude(status=Case.Status.CLOSED)
        sites = sites.annotate(open_case=Subquery(open_cases.values("pk")))
    return list(sites.order_by("-confirmed", "-pk")[: MOST + 1])
