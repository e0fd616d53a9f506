"""All that happened at a site, as far as the reader may know. Of complaints, it shows only how many there were."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Count
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.core import records as core_records
from noiseapp.cases import timeline
from noiseapp.cases.models import Case
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.monitoring.campaigns.models import Campaign
from noiseapp.registers.sites import selectors
from noiseapp.registers.sites.models import LABELS, Site
from noiseapp.staff.pages import Link, link

_EDITS = ("site.saved", "site.imported", "site.merged", "site.unmerged")


class HistoryItem(NamedTuple):
    at: datetime
    #: With no address where the reader may not open it.
    what: Link
    details: tuple[Any, ...] = ()
    verdict: str = ""


def of_site(site: Site, reader: User) -> list[HistoryItem]:
    """Return a site's edits, cases, visits and reports that the reader may see, newest first."""
    history = list(_edits(site, reader))
    if reader.may(May.HANDLE_CASES):
        history += [*_cases(site), *_fieldwork(site, reader)]
    return sorted(history, key=lambda each: each.at)[::-1]


def _cases(site: Site) -> Iterator[HistoryItem]:
    cases = {core_records.reference(each): each for each in site.cases.annotate(filed=Count("filings"))}
    for case in cases.values():
        details = (case.get_status_display(), _("Complaints: %(count)s") % {"count": case.filed})
        yield HistoryItem(case.opened_at, link(_("Case %(id)s opened") % {"id": case.pk}, "case", case.pk), details)
    closed = _("Case %(id)s closed")
    titles = {"case.closed": closed, "case.joined": closed, "case.reopened": _("Case %(id)s reopened")}
    endings = dict(Case.Ending.choices)
    for entry, who in timeline.entries(list(cases), list(titles)):
        pk = cases[entry.subject].pk
        ending = Case.Ending.JOINED if entry.action == "case.joined" else json.loads(entry.details).get("ending")
        yield HistoryItem(entry.at, link(titles[entry.action] % {"id": pk}, "case", pk), (endings.get(ending), who))


def _fieldwork(site: Site, reader: User) -> Iterator[HistoryItem]:
    evidence = reader.may(May.SEE_EVIDENCE)
    visits = Inspection.objects.filter(case__site=site).select_related("inspector")
    campaigns = Campaign.objects.filter(site=site).select_related("author")
    for visit in visits:
        title = _("Correction of a report") if visit.corrects_id else _("Inspector's visit")
        what = Link(title, measuring_screen.or_closing(visit, reader) if evidence else "")
        yield HistoryItem(visit.started_at, what, (visit.get_status_display(), visit.inspector))
    for campaign in campaigns if evidence else ():
        details = (campaign.get_purpose_display(), campaign.author)
        yield HistoryItem(campaign.created_at, link(_("Monitoring campaign"), "campaign", campaign.pk), details)
    issued = [each.document_id for records in (visits, campaigns) for each in records if each.document_id]
    documents = Document.objects.filter(pk__in=issued).select_related("assessment", "issued_by")
    for each in documents.defer("assessment__text"):
        what = link(_("Report %(number)s") % {"number": each.number}, "report", each.number)
        withdrawn = _("Annulled") if each.annulled_at else _("Superseded") if each.superseded_at else ""
        status = withdrawn or (_("In doubt") if each.doubted_at else "")
        yield HistoryItem(each.issued_at, what, (each.issued_by, status), "" if withdrawn else each.assessment.verdict)


def _edits(site: Site, reader: User) -> Iterator[HistoryItem]:
    family = {core_records.reference(each): selectors.masked(each, reader) for each in selectors.family(site)}
    for entry, who in timeline.entries(list(family), list(_EDITS)):
        details, subject = json.loads(entry.details), family[entry.subject]
        changed = ", ".join(str(LABELS[name]) for name in details.get("changed", ()) if name in LABELS)
        source = _("From a spreadsheet") if entry.action == "site.imported" else ""
        former = _("As “%(site)s”") % {"site": subject} if subject != site else ""
        title = _edit_title(entry.action, details, reader)
        yield HistoryItem(entry.at, Link(title, ""), (former, source, changed, who))


def _edit_title(action: str, details: dict[str, Any], reader: User) -> str:
    if "other" in details:
        title = _("Merged with “%(site)s”") if action == "site.merged" else _("Parted from “%(site)s”")
        return title % {"site": selectors.masked(Site.with_merged.get(pk=details["other"]), reader)}
    if details.get("created"):
        return _("Site registered")
    return _("Site confirmed") if details.get("confirmed") else _("Site edited")
