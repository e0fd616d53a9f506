"""Shows which street files are loaded, takes a new one, and follows the worker that loads it."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.registers.sites import placing
from noiseapp.registers.streets import imports, loading, packs
from noiseapp.registers.streets.models import StreetFile, StreetImport
from noiseapp.staff.pages import attempt, confirmation, editor, link
from noiseapp.staff.streets.forms import StreetFileForm

_TITLE = _("Streets and addresses")
_DOWNLOADS = {
    "osm": "https://download.geofabrik.de/south-america/brazil.html",
    "cnefe": "https://ftp.ibge.gov.br/Cadastro_Nacional_de_Enderecos_para_Fins_Estatisticos/Censo_Demografico_2022/"
    "Arquivos_CNEFE/CSV/Municipio/",
}


@requires(May.MANAGE_REGISTERS)
def streets(request: StaffRequest) -> HttpResponse:
    def save(values: dict[str, Any]) -> None:
        imports.send(values["file"], by=request.user)

    sent = list(StreetImport.objects.order_by("pk"))
    waiting = [each for each in sent if each.status == StreetImport.Status.WAITING]
    if request.method == "GET" and not waiting:  # a waiting page is fetched every second
        packs.mark_damaged()
    context = {
        "loaded": {each.kind: each for each in StreetFile.objects.all()},
        "usable": [each.kind for each in packs.current()],
        "waiting": waiting,
        "stalled": waiting and not imports.has_worker(),
        "refused": [each for each in sent if each.status == StreetImport.Status.REFUSED],
        "downloads": _DOWNLOADS,
        "sites": placing.counts(),
        "read_at": imports.READ_AT_PERCENT,
    }
    back = link("", "streets")
    return editor(
        request, StreetFileForm, save, title=_TITLE, back=back, template="staff/streets/streets.html", context=context
    )


@requires(May.MANAGE_REGISTERS)
@require_POST
def discard(request: StaffRequest, pk: int) -> HttpResponse:
    return attempt(request, lambda: imports.discard(pk), reverse("staff:streets"))


@requires(May.MANAGE_REGISTERS)
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    loaded = get_object_or_404(StreetFile, pk=pk)
    return confirmation(
        request,
        lambda: loading.remove(loaded, by=request.user),
        title=_("Remove %(name)s?") % {"name": loaded.name},
        intro=_("Its streets leave the maps and the suggestions. Protected places and issued reports do not change."),
        back=link(_TITLE, "streets"),
    )
