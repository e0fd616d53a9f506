"""The pages that join cases which are about one place, and move complaints which are not."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.cases import merging, proposals, queue_counters, splitting
from noiseapp.cases.models import Case, Split
from noiseapp.oversight.privacy import shows
from noiseapp.registers.sites import searching, services
from noiseapp.registers.sites.models import Site
from noiseapp.staff.cases.forms import SplitForm
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.pages import attempt, editor, link, page_of, searched

_MOST_SITES = 15


@requires(May.SEE_COMPLAINANT)
def listing(request: StaffRequest) -> HttpResponse:
    """List the pairs of open cases that may be about one place."""
    if stored := queue_counters.cached_pairs():
        page = page_of(request, proposals.undecided(stored.figures))
        shown = proposals.with_reasons(list(page))
    else:
        page = page_of(request, proposals.all_pairs())
        shown = list(page)
    rows = Case.objects.filter(site__in=[pk for pair in shown for pk in pair[:2]]).exclude(status=Case.Status.CLOSED)
    cases = {each.site_id: each for each in rows.select_related("site").prefetch_related("complaints")}
    pairs = [(cases[one], cases[other], reason) for one, other, reason in shown if {one, other} <= cases.keys()]
    context = {"page": page, "pairs": pairs, "as_of": stored and stored.counted_at}
    return render(request, "staff/cases/proposals.html", context)


@requires(May.HANDLE_CASES)
@require_POST
def decide(request: StaffRequest, pk: int, other: int) -> HttpResponse:
    """Merge a proposal's two sites, or mark them as distinct.

    The confirmed site is kept, or else the older. Between two confirmed sites, staff choose on the merge page.
    """
    sites = own, _other = [get_object_or_404(Site, pk=each).current for each in (pk, other)]
    kept, duplicate = sorted(sites, key=lambda each: (not each.confirmed, each.pk))

    def back(site: Site) -> str:
        case = site.cases.exclude(status=Case.Status.CLOSED).first()
        if case and request.GET.get("from") == "case":
            return case_link(case.pk).address
        return reverse("staff:case_proposals", query={"page": page} if (page := request.GET.get("page")) else None)

    def act() -> str:
        if kept == duplicate:
            return back(kept)
        if "dismiss" in request.POST:
            services.tell_apart(kept, duplicate, by=request.user)
            messages.success(request, _("They stay apart, and will not be proposed again."))
            return back(own)
        if "join" not in request.POST or duplicate.confirmed:
            return link("", "merge_sites", kept.pk, duplicate.pk).address
        merging.merge(duplicate, kept, by=request.user)
        messages.success(request, _("They are now one case. You can undo it on the case's page."))
        return back(kept)

    return attempt(request, act, back(own))


@requires(May.SEE_COMPLAINANT)
@shows.complaints_words
def split(request: StaffRequest, pk: int) -> HttpResponse:
    """Show the form that moves some of a case's complaints to another site."""
    case, text = get_object_or_404(Case.objects.select_related("site"), pk=pk), searched(request)
    same_address = Site.objects.filter(address_key=case.site.address_key).exclude(address_key="").order_by("pk")
    sites = list((searching.sites(text) if text else same_address).exclude(pk=case.site_id)[:_MOST_SITES])

    def save(values: dict[str, Any]) -> str:
        chosen = list(case.complaints.filter(pk__in=values["complaints"]))
        if len(chosen) != len(set(values["complaints"])):
            raise ValidationError(_("Some of these complaints are no longer in this case. Open it again."))
        to = next((each for each in sites if str(each.pk) == values["to"]), None)
        record = splitting.split(case, chosen, to, by=request.user)
        messages.success(request, _("The complaints were moved to this case. You can undo it on this page."))
        return case_link(record.target_id).address

    title = _("Move complaints")
    return editor(
        request,
        SplitForm,
        save,
        title=title,
        button=title,
        back=case_link(pk),
        template="staff/cases/split.html",
        context={"text": text, "none_found": text and not sites},
        case=case,
        sites=sites,
    )


@requires(May.HANDLE_CASES)
@require_POST
def undo_split(request: StaffRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Split, pk=pk)

    def act() -> str:
        home = splitting.undo(record, by=request.user)
        messages.success(request, _("The complaints were moved back."))
        return case_link(home.pk).address

    return attempt(request, act, case_link(record.target_id).address)
