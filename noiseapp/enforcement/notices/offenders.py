"""Decides which business a notice names, and whether two documents are about one business."""

import re

from noiseapp.documents.reports.models import Document
from noiseapp.documents.reports.shapes import Address
from noiseapp.enforcement.notices.shapes import Place
from noiseapp.fieldwork.inspections.report_parts.shapes import InspectionFacts
from noiseapp.lib import addresses
from noiseapp.registers.sites.models import Site
from noiseapp.registers.sites.selectors import family


def recorded(site: Site) -> Place:
    """Return the place as the site's record names it today."""
    return {"name": site.name, "address": site.address, "neighbourhood": site.neighbourhood, "cnpj": site.cnpj}


def reported(report: Document) -> Address:
    """Return the place as an inspection's report names it."""
    return report.assessment.facts(InspectionFacts)["site"]


def place_to_name(site: Site, report: Document | None) -> Place:
    """Return the place for a notice to name.

    That is the site's record, but with the report's name or address where the record has changed since.
    """
    place = recorded(site)
    if report is None:
        return place
    measured = reported(report)
    if not _one_name(measured["name"], site.name, site):
        place |= {"name": measured["name"], "cnpj": ""}
    if not any(addresses.same(measured["address"], each.address) for each in family(site)):
        place |= {"address": measured["address"], "neighbourhood": measured["neighbourhood"]}
    return place


def same_business(one: Place, other: Place, site: Site) -> bool:
    """Return whether two places are one business, by their CNPJs or, where one has none, by their names.

    Nobody answers for whoever had the place before.
    """
    if one["cnpj"] and other["cnpj"]:
        return not other_company(one, other)
    return _one_name(one["name"], other["name"], site)


def other_company(one: Place, other: Place) -> bool:
    """Return whether two CNPJs are of different companies. The first eight characters name the company."""
    return len({re.sub(r"\W", "", each["cnpj"])[:8] for each in (one, other) if each["cnpj"]}) > 1


def same_words(one: Address, other: Address) -> bool:
    """Return whether two names and addresses differ in nothing but spelling."""
    same_name = addresses.name_key(one["name"]) == addresses.name_key(other["name"])
    return same_name and addresses.same(one["address"], other["address"])


def _one_name(one: str, other: str, site: Site) -> bool:
    """Return whether one name shortens the other, or staff merged sites that bore the two."""
    if _shortens(one, other):
        return True
    merged = [each.name for each in family(site) if each.name]
    return all(any(_shortens(name, each) for each in merged) for name in (one, other))


def _shortens(one: str, other: str) -> bool:
    words, other_words = (set(addresses.name_key(name).split()) for name in (one, other))
    return words <= other_words or other_words <= words
