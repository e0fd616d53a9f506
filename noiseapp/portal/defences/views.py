"""The pages of a notice's recipient."""

from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.files import services as files
from noiseapp.base.forms.common import form_page
from noiseapp.documents.reports.models import Copy
from noiseapp.enforcement.defences import dossiers, selectors, services
from noiseapp.enforcement.defences.forms import PleaForm
from noiseapp.enforcement.defences.models import Decision
from noiseapp.enforcement.notices.models import Notice, Plea as Kind
from noiseapp.enforcement.notices.selectors import next_plea, open_plea
from noiseapp.portal.defences.access import with_code


def _home(notice: Notice, part: str = "") -> str:
    return reverse("portal:notice", args=[notice.code]) + part


def _plea_context(notice: Notice) -> dict[str, Any]:
    """Return the template context that says which plea can be filed next, and whether it would be late."""
    kind = next_plea(notice)
    shown = {"notice": notice.as_told, "kind": kind, "late": kind and not open_plea(notice)}
    return shown | {"after_late_defence": kind == Kind.APPEAL and not notice.came_in_time(Kind.DEFENCE)}


def _unread_decision(notice: Notice) -> Decision | None:
    """Return a decision on the notice that has not been made known to its recipient, if there is one."""
    return next((each.decision for each in selectors.not_made_known().filter(notice=notice).reverse()), None)


@with_code
def notice_page(request: HttpRequest, notice: Notice) -> HttpResponse:
    report = selectors.report_in_force(notice)
    shown = {"report": report, "dossier": getattr(report, "dossier", None), "unread": _unread_decision(notice)}
    shown["pleas"] = selectors.pleas().filter(notice=notice).reverse()
    return render(request, "portal/defences/notice.html", _plea_context(notice) | shown)


@with_code
def notice_file(request: HttpRequest, notice: Notice) -> HttpResponse:
    copy = notice.document.copies.defer("text").get(audience=Copy.Audience.FULL)
    if copy.file is None:  # it was served at the door, and is still being signed
        return redirect(_home(notice))
    return files.download(copy.file, copy.file_name, "application/pdf")


@with_code
def report_file(request: HttpRequest, notice: Notice) -> HttpResponse:
    report = selectors.report_in_force(notice)
    copy = report.public_copy if report else None
    if copy is None or copy.file is None:
        raise Http404
    return files.download(copy.file, copy.file_name, "application/pdf")


@with_code
def dossier(request: HttpRequest, notice: Notice) -> HttpResponse | FileResponse:
    """Ask for the dossier on a POST, and download it on a GET."""
    if request.method == "POST" and (report := selectors.report_in_force(notice)):
        dossiers.ask_for(report)
    elif ready := dossiers.download(notice, by=None):
        return ready
    return redirect(_home(notice, "#dossier"))


@with_code
def read_decision(request: HttpRequest, notice: Notice) -> HttpResponse:
    """Record that the recipient has read the decision.

    It takes a button, since a mail scanner or a glance at the page must start no deadline.
    """
    if request.method == "POST" and (decision := _unread_decision(notice)):
        services.make_known(decision, how=Decision.Telling.ONLINE)
    return redirect(_home(notice))


@with_code
def file_plea(request: HttpRequest, notice: Notice) -> HttpResponse:
    context = _plea_context(notice)
    if request.method != "POST" and (not context["kind"] or _unread_decision(notice)):
        return redirect(_home(notice))

    def save(values: dict[str, Any]) -> HttpResponse:
        return redirect("portal:plea_receipt", notice.code, services.file_plea(notice, **values).protocol)

    is_appeal = request.POST.get("kind", context["kind"]) == Kind.APPEAL
    context["title"] = _("File an appeal") if is_appeal else _("File a defence")
    context["back"] = {"words": notice.number, "address": _home(notice)}
    initial = {"kind": context["kind"], "name": notice.recipient}
    return form_page(request, PleaForm, save, "portal/defences/file.html", context, initial=initial)


@with_code
def receipt(request: HttpRequest, notice: Notice, protocol: str) -> HttpResponse:
    plea = get_object_or_404(notice.pleas, protocol=protocol)
    back = {"words": notice.number, "address": _home(notice)}
    return render(request, "portal/defences/receipt.html", {"plea": plea, "back": back})
