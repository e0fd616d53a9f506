"""The queue of cases, and the same as a spreadsheet. The file never holds a resident's words."""

from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.web import exports
from noiseapp.cases import deadlines, queue_counters, selectors
from noiseapp.cases.models import Case
from noiseapp.documents.reports.models import Document
from noiseapp.registers.sites import selectors as places
from noiseapp.staff.cases.forms import CaseFilter, unread
from noiseapp.staff.pages import EXPORT_BATCH, PAGE_SIZE, refused_filter, searched


def _tabs() -> dict[str, object]:
    return {selectors.OPEN: _("All open"), **dict(Case.Status.choices), selectors.ALL: _("All cases")}


def _status(request: StaffRequest) -> str:
    """Return the chosen tab. Where none is chosen, a search looks at all cases."""
    usual = selectors.ALL if searched(request) else selectors.OPEN
    return asked if (asked := request.GET.get("status", "")) in _tabs() else usual


def _narrowed(request: StaffRequest, form: CaseFilter) -> QuerySet[Case]:
    return form.narrow(selectors.found_by(searched(request)))


def _counts(cases: QuerySet[Case] | None, counters: queue_counters.Counters) -> dict[str, int]:
    """Return the count on each tab, of these cases or else of all, and the counts of overdue cases and proposals."""
    counts = counters.statuses if cases is None else queue_counters.by_status(cases)
    total = sum(counts.values())
    counts = counts | {selectors.ALL: total, selectors.OPEN: total - counts[Case.Status.CLOSED]}
    return counts | {"overdue": counters.overdue, "proposals": counters.proposals}


@requires(May.HANDLE_CASES)
def queue(request: StaffRequest) -> HttpResponse:
    form = CaseFilter(request.GET)
    counters, with_unread = queue_counters.current(form.days), set(unread().values_list("case", flat=True))
    cases, status = _narrowed(request, form), _status(request)
    counts = _counts(cases if form.chosen or searched(request) else None, counters)
    pages = Paginator(selectors.queue(status, cases).values_list("pk", flat=True), PAGE_SIZE)
    vars(pages)["count"] = counts[status]
    page: Any = pages.get_page(request.GET.get("page"))
    page.object_list = selectors.as_listed(list(page))
    for each in page:
        each.kind = each.kind and NoiseKind(each.kind).label
    context = {
        "status": status,
        "text": searched(request),
        "tabs": [(code, name, counts[code]) for code, name in _tabs().items()],
        "filter": form,
        "page": page,
        "rows": [
            (each, deadlines.due(each, form.days), each.site_id in counters.proposed_sites, each.pk in with_unread)
            for each in page
        ],
        "in_doubt": _in_doubt(list(page)),
        "as_of": counters.as_of,
        "today": timezone.localdate(),
        "counts": counts | {"unread": len(with_unread)},
    }
    return render(request, "staff/cases/queue.html", context)


def _in_doubt(cases: list[Case]) -> set[int]:
    """Return the ids of the cases whose verdict comes from a report that its instruments put in doubt."""
    giving = Document.objects.filter(
        inspection__case__in=[each.pk for each in cases if each.verdict],
        assessment__verdict=F("inspection__case__verdict"),
        signed_at__isnull=False,
        superseded_at=None,
        annulled_at=None,
    )
    latest = dict(giving.order_by("issued_at").values_list("inspection__case", "doubted_at"))
    return {case for case, doubted_at in latest.items() if doubted_at}


@requires(May.HANDLE_CASES)
def cases_csv(request: StaffRequest) -> HttpResponseBase:
    if not (form := CaseFilter(request.GET)).is_valid():
        return refused_filter(request, "staff:queue")
    headings = [
        *(_("Case"), _("Status"), _("Priority"), _("Name of the place"), _("Address"), _("Neighbourhood"), "CNPJ"),
        *(_("Kind of noise"), _("Complaints"), _("Assigned to"), _("Opened"), _("Visit by"), _("Overdue")),
        *(_("Verdict"), _("Closed"), _("Reason for closing")),
    ]
    audit.record("cases.exported", request.user, by=request.user, filters=sorted(form.chosen))
    cases = selectors.queue(_status(request), _narrowed(request, form))
    return exports.download(_("Cases"), headings, _case_rows(cases, form.days))


def _case_rows(cases: QuerySet[Case], days: dict[int, int]) -> Iterator[list[object]]:
    for case in cases.annotate(**deadlines.visited_annotation()).iterator(chunk_size=EXPORT_BATCH):
        site, filed, due = places.masked(case.site), case.complaints.all(), deadlines.due(case, days)
        yield [
            *(case.pk, case.get_status_display(), case.get_priority_display()),
            *(site.name, site.address, site.neighbourhood, exports.Code(site.cnpj)),
            *(" / ".join(sorted({each.get_kind_display() for each in filed})), len(filed), case.assignee),
            *(case.opened_at, due, bool(due and due < timezone.localdate())),
            *(case.get_verdict_display(), case.closed_at, case.get_ending_display()),
        ]
