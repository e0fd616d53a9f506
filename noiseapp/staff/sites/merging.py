"""Duplicate sites: finding them, merging them, and undoing that."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.forms.common import Form
from noiseapp.cases import merging
from noiseapp.cases.models import Case, Merge
from noiseapp.registers.sites import duplicates, searching, services
from noiseapp.registers.sites.models import Site
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.pages import editor, link, page_of, searched
from noiseapp.staff.sites.forms import NEITHER, MergeForm


@requires(May.HANDLE_CASES)
def listing(request: StaffRequest) -> HttpResponse:
    page = page_of(request, duplicates.all_pairs())
    sites = Site.with_merged.in_bulk([pk for pair in page for pk in (pair.one, pair.other)])
    pairs = [(sites[pair.one], sites[pair.other], pair.reason) for pair in page]
    return render(request, "staff/sites/duplicates.html", {"page": page, "pairs": pairs})


@requires(May.HANDLE_CASES)
def choose(request: StaffRequest, pk: int) -> HttpResponse:
    site, text = get_object_or_404(Site, pk=pk).current, searched(request)
    context = {"site": site, "text": text, "page": page_of(request, searching.sites(text).exclude(pk=site.pk))}
    return render(request, "staff/sites/choose.html", context)


@requires(May.HANDLE_CASES)
def merge(request: StaffRequest, pk: int, other: int) -> HttpResponse:
    one, two = sites = [get_object_or_404(Site, pk=each).current for each in (pk, other)]
    if one == two:
        return redirect("staff:site", one.pk)

    def save(values: dict[str, Any]) -> str | None:
        if values["keep"] == NEITHER:
            services.tell_apart(one, two, by=request.user)
            return None
        kept, duplicate = (one, two) if values["keep"] == str(one.pk) else (two, one)
        merging.merge(duplicate, kept, by=request.user)
        messages.success(request, _("The sites were merged. You can undo it on this page."))
        return link("", "site", kept.pk).address

    return editor(
        request,
        MergeForm,
        save,
        title=_("Compare two sites"),
        intro=_(
            "The site that you keep takes the other's cases and campaigns, and fills its own gaps from confirmed "
            "details. Two open cases become one. Issued reports do not change, and a merge can be undone."
        ),
        back=link(str(one), "site", one.pk),
        template="staff/sites/merge.html",
        context={"compared": [(each, each.cases.exclude(status=Case.Status.CLOSED).first()) for each in sites]},
        sites=sites,
    )


@requires(May.HANDLE_CASES)
def undo(request: StaffRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Merge, pk=pk)
    case = record.joined["going_on"] if record.joined and request.GET.get("from") == "case" else None

    def save(values: dict[str, Any]) -> str | None:
        merging.undo(record, by=request.user)
        messages.success(request, _("The merge was undone."))
        return None if case else link("", "site", record.duplicate_id).address

    intro = _(
        "“%(duplicate)s” becomes a site of its own again, with its cases, complaints and campaigns. A case or "
        "campaign that got a report since the merge stays with “%(kept)s”, which that report names."
    ) % {"duplicate": record.duplicate, "kept": record.kept}
    title, back = _("Undo the merge"), case_link(case) if case else link(str(record.kept), "site", record.kept_id)
    return editor(request, Form, save, title=title, intro=intro, button=title, back=back)
