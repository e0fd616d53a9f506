"""The pages of a site's guidance visits, and the question on which they depend: is it a small business?"""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import day
from noiseapp.fieldwork.inspections import guidance, services
from noiseapp.fieldwork.inspections.models import GuidanceVisit
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from noiseapp.staff.inspections.access import inspection_link
from noiseapp.staff.inspections.forms import GuidanceForm
from noiseapp.staff.pages import Link, attempt, confirmation, editor, link


def _came_from(request: StaffRequest) -> str:
    """Return the page of ours that the query's `then` names, or an empty string."""
    then = request.GET.get("then", "")
    return then if then.startswith("/") and url_has_allowed_host_and_scheme(then, None) else ""


@requires(May.SEE_EVIDENCE)
def visits(request: StaffRequest, pk: int) -> HttpResponse:
    """List a site's guidance visits, with the form that records one."""
    site = get_object_or_404(Site, pk=pk).current
    going_on = request.user.inspections.filter(case__site=site, status__in=services.UNFINISHED).first()

    def save(values: dict[str, Any]) -> None:
        guidance.record(site, by=request.user, **values)
        messages.success(request, _("The guidance visit is recorded."))

    back = inspection_link(going_on) if going_on else link(str(site), "site", site.pk)
    recorded = site.guidance_visits.select_related("given_by")
    return editor(
        request,
        GuidanceForm,
        save,
        title=_("Guidance visits"),
        intro=_("A small business may be fined only after a guidance visit (Lei Complementar 123/2006, art. 55)."),
        button=_("Record the visit"),
        back=Link(_("Back"), then) if (then := _came_from(request)) else back,
        template="staff/inspections/guidance.html",
        context={"site": site, "visits": [(each, guidance.may_remove(each, request.user)) for each in recorded]},
        initial={"given_by": request.user.pk},
    )


@requires(May.SEE_EVIDENCE)
@require_POST
def small_business(request: StaffRequest, pk: int) -> HttpResponse:
    """Record whether a site is a small business, unless someone has answered otherwise since the page was opened."""
    site = get_object_or_404(Site, pk=pk).current
    answer = {"True": True, "False": False}.get(request.POST.get("small_business", ""))

    @transaction.atomic
    def save() -> None:
        now = sites.lock(site.pk)
        if answer is None:
            raise ValidationError(_("Is this a small business?"))
        if not now.confirmed:
            raise ValidationError(_("The site's name and address are still a resident's words. Confirm them first."))
        if str(now.small_business) not in (request.POST.get("was"), str(answer)):
            raise ValidationError(_("Someone answered that after you opened the page. Check their answer."))
        sites.save_site(now, by=request.user, small_business=answer)

    return attempt(request, save, _came_from(request) or link("", "guidance", site.pk).address)


@requires(May.SEE_EVIDENCE)
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    visit = get_object_or_404(GuidanceVisit, pk=pk)
    if not guidance.may_remove(visit, request.user):
        raise PermissionDenied
    return confirmation(
        request,
        lambda: guidance.remove(visit, by=request.user),
        title=_("Remove this guidance visit?"),
        intro=f"{day(visit.visited_on)} · {visit.given_by}",
        back=link(_("Guidance visits"), "guidance", visit.site_id),
    )
