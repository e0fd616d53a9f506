"""The list of sites, the same as a spreadsheet, and each site's page. The file never holds a resident's words."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.forms.common import values_of
from noiseapp.base.web import exports
from noiseapp.cases import selectors as cases, site_texts
from noiseapp.cases.models import Case
from noiseapp.registers.sites import duplicates, searching, selectors, services, tax_ids
from noiseapp.registers.sites.importing import PLACES
from noiseapp.registers.sites.models import LABELS, Site
from noiseapp.staff import placement
from noiseapp.staff.pages import EXPORT_BATCH, editor, link, page_of, refused_filter, searched
from noiseapp.staff.sites import history
from noiseapp.staff.sites.forms import RegisterForm, SiteFilter, SiteForm

_MOST_DUPLICATES = 10
SITE_ADVICE = _(
    "This is printed in the public copy of every report. Describe only the place that makes the noise, "
    "and leave out anything that points to who complained."
)
_REGISTER_ADVICE = _(
    "The name, address and position are printed in the public copy of every report. "
    "Leave out anything that points to who complained."
)


def _form_options(site: Site) -> dict[str, Any]:
    """Return the options of `editor` that fill a site's form.

    A resident's words are quoted beside empty fields, so that they cannot be confirmed unread.
    """
    options: dict[str, Any] = {"initial": {}, "around": site.approximate_position}
    if site.confirmed or not site.pk:
        options["initial"] = values_of(site, RegisterForm) | {"tax_id": tax_ids.formatted(site.tax_id)}
        return options
    words = " · ".join(filter(None, (site.name, site.address, site.neighbourhood)))
    return options | {"context": {"notice": _("The resident wrote: “%(words)s”") % {"words": words}}}


@requires(May.MANAGE_SITES)
def detail(request: StaffRequest, pk: int) -> HttpResponse:
    reader = request.user
    site = get_object_or_404(selectors.visible_to(reader), pk=pk)
    if site.merged_into_id:
        return _to_kept(request, site)
    merges = site.merges.filter(undone_at=None).select_related("duplicate").order_by("-pk")
    alike = [pair for pair in duplicates.of_site(site) if pair[0].confirmed or reader.may(May.SEE_COMPLAINANT)]
    context = {
        "site": site,
        "placement": placement.of(request, site),
        "history": page_of(request, history.of_site(site, request.user)),
        "open_case": site.cases.exclude(status=Case.Status.CLOSED).first(),
        "duplicates": alike[:_MOST_DUPLICATES],
        "merges": [(each, selectors.masked(each.duplicate, reader)) for each in merges],
    }
    return render(request, "staff/sites/site.html", context)


def _to_kept(request: StaffRequest, site: Site) -> HttpResponse:
    messages.info(request, _("“%(site)s” was merged into this site.") % {"site": site})
    return redirect("staff:site", site.current.pk)


@requires(May.MANAGE_SITES)
def edit(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    site = Site() if pk is None else get_object_or_404(selectors.visible_to(request.user), pk=pk)
    if request.method != "POST":
        if site.merged_into_id:
            return _to_kept(request, site)
        if tax_ids.is_cpf(site.tax_id):
            audit.record("site.cpf_seen", site, by=request.user)

    def save(values: dict[str, Any]) -> str:
        # A form that lacks the business's fields leaves them as they are.
        sent = {name: value for name, value in values.items() if name in request.POST or name in SiteForm.base_fields}
        site_texts.check(site, sent, by=request.user)
        return link("", "site", services.save_site(site, by=request.user, **sent).pk).address

    return editor(
        request,
        RegisterForm,
        save,
        title=_("Edit the site") if site.pk else _("Add a site"),
        intro=_REGISTER_ADVICE,
        back=link(str(site), "site", site.pk) if site.pk else link(_("Sites"), "sites"),
        **_form_options(site),
        near=cases.reported_position(site) if site.pk and request.user.may(May.HANDLE_CASES) else None,
    )


def _sites(request: StaffRequest) -> tuple[SiteFilter, QuerySet[Site]]:
    form = SiteFilter(request.GET, casework=request.user.may(May.HANDLE_CASES))
    return form, form.narrow(searching.sites(searched(request), request.user))


@requires(May.MANAGE_SITES)
def listing(request: StaffRequest) -> HttpResponse:
    form, sites = _sites(request)
    context = {"text": searched(request), "filter": form, "page": page_of(request, sites)}
    return render(request, "staff/sites/sites.html", context)


@requires(May.MANAGE_SITES)
def sites_csv(request: StaffRequest) -> HttpResponseBase:
    form, sites = _sites(request)
    if not form.is_valid():
        return refused_filter(request, "staff:sites")
    rows = (
        [exports.Code(site.cnpj) if name == "tax_id" else _site_cell(site, name) for name in LABELS]
        for site in map(selectors.masked, sites.iterator(chunk_size=EXPORT_BATCH))
    )
    audit.record("sites.exported", request.user, by=request.user, filters=sorted(form.chosen))
    return exports.download(str(_("Sites")), (LABELS | {"tax_id": "CNPJ"}).values(), rows)


def _site_cell(site: Site, name: str) -> object:
    value = getattr(site, name)
    return exports.Code(value) if name == "licence" else round(value, PLACES) if isinstance(value, float) else value
