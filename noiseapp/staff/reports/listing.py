"""The list of reports, on screen and for a spreadsheet."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.web import exports
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.registers.sites import searching
from noiseapp.staff.pages import page_of
from noiseapp.staff.reports.forms import KINDS, STATUSES, FilterForm


def _found_by(text: str, reader: User) -> Q:
    """Match reports by their number or their place.

    A campaign's or a study's place may be a home, so it is searched only for those who may see it in the list.
    """
    visits = Inspection.objects.filter(case__site__in=searching.sites(text, reader))
    found = Q(number__icontains=text) | Q(pk__in=visits.values("document"))
    if not reader.may(May.SEE_EVIDENCE):
        return found
    others = Q(kind__in=KINDS.keys() - {Document.Kind.INSPECTION})
    places = Document.objects.filter(others).values_list("subject", flat=True).distinct()
    return found | (others & Q(subject__in=searching.among(text, places)))


def _chosen(form: FilterForm, reader: User) -> QuerySet[Document]:
    documents = Document.objects.select_related("assessment", "issued_by").defer("assessment__text").order_by("-pk")
    if not form.is_valid():
        return documents.none()
    values = form.cleaned_data
    lookups = {
        "kind": values["kind"],
        "assessment__verdict": values["verdict"],
        "issued_at__date__gte": values["since"],
        "issued_at__date__lte": values["until"],
    }
    if values["q"]:
        documents = documents.filter(_found_by(values["q"], reader))
    status = STATUSES[values["standing"]][1] if values["standing"] else Q()
    return documents.filter(status, kind__in=KINDS, **{name: value for name, value in lookups.items() if value})


@requires(May.HANDLE_CASES)
def listing(request: StaffRequest) -> HttpResponse:
    form = FilterForm(request.GET)
    context = {"form": form, "page": page_of(request, _chosen(form, request.user))}
    return render(request, "staff/reports/reports.html", context)


@requires(May.HANDLE_CASES)
def export(request: StaffRequest) -> HttpResponseBase:
    if not (form := FilterForm(request.GET)).is_valid():
        return listing(request)
    headings = [_("Number"), _("Kind of report"), _("Subject"), _("Result"), _("Status"), _("Issued by"), _("Date")]
    rows = _rows(_chosen(form, request.user), sees_evidence=request.user.may(May.SEE_EVIDENCE))
    return exports.download(str(_("Reports")), headings, rows)


def _rows(documents: QuerySet[Document], *, sees_evidence: bool) -> Iterator[list[object]]:
    """Yield a spreadsheet row for each report.

    An inspection's subject is the source. Any other may be a resident's home, so it needs `sees_evidence`.
    """
    for report in documents.iterator(chunk_size=500):
        status = report.standing
        if status == "in_force":
            status = "pending" if not report.signed_at else "in_doubt" if report.doubted_at else status
        yield [
            exports.Code(report.number),
            KINDS[Document.Kind(report.kind)],
            report.subject if sees_evidence or report.kind == Document.Kind.INSPECTION else "",
            report.assessment.get_verdict_display(),
            STATUSES[status][0],
            report.issued_by,
            report.issued_at,
        ]
