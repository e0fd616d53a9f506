"""The views that the offline app calls, to get a ticket and to deliver a draft."""

import pydantic
from django.core.exceptions import RequestDataTooBig, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, public, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.files import services as files
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.offline import reach, tickets
from noiseapp.fieldwork.offline.drafts import Draft, Problem, RefusedError
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.staff.offline.replaying import replay
from noiseapp.staff.offline.syncing import Sync


@requires(May.INSPECT)
def ticket(request: StaffRequest, pk: int) -> HttpResponse:
    """Issue a new ticket, for a draft whose own is no longer valid."""
    case = get_object_or_404(Case, pk=pk)
    return JsonResponse({"owner": request.user.pk, "ticket": tickets.issue(request.user, case.pk)})


def _refusal(*problems: Problem) -> HttpResponse:
    return JsonResponse({"problems": [each._asdict() for each in problems]}, status=422)


@public
@csrf_exempt  # a cookie allows nothing here without the ticket
@require_POST
def deliver(request: HttpRequest) -> HttpResponse:
    """Save a phone's draft. Respond with 403 if the ticket does not fit, or with 422 if a whole draft is refused."""
    if (sender := tickets.read(request.headers.get("X-Ticket", ""))) is None:
        return JsonResponse({}, status=403)
    try:
        draft = Draft.model_validate_json(request.POST.get("draft", ""))
    except (RequestDataTooBig, TooManyFilesSent):
        return _refusal(Problem(_("This has too many files or too much text to send at once. Remove some.")))
    except pydantic.ValidationError:
        return _refusal(Problem(_("The server cannot read this. Keep it on the phone, and tell the administrator.")))
    if not reach.admits(sender, draft, logged_in=request.user.pk == sender.inspector.pk):
        return JsonResponse({}, status=403)
    photos.redraw_ahead(request.FILES)
    for name, sent in request.FILES.lists():
        for upload in sent if name.endswith("/uploads") else ():
            files.hash_ahead(upload)
    if draft.format == 2:
        return _sync(request, draft, sender)
    try:
        receipt = replay(draft, request.FILES, sender.inspector)
    except RefusedError as refusal:
        return _refusal(*refusal.problems)
    return JsonResponse({"received": draft.id, "address": _address(receipt.case_id, receipt.inspection_id)})


def _sync(request: HttpRequest, draft: Draft, sender: tickets.Ticket) -> HttpResponse:
    """Save what can be saved of a draft. The reply shows nothing of the visit, since a ticket outlives a logout."""
    by, on_patrol = sender.inspector, sender.case_id is None
    (sync := Sync(draft, request.FILES, by, on_patrol)).run()
    arrived = Receipt.objects.filter(draft=draft.id, inspector=by, case__isnull=False).values_list("case", "inspection")
    case, inspection = arrived.first() or (draft.case, None)
    reply = {
        "received": draft.id,
        "case": case,
        "inspection": inspection,
        # A ticket does not renew itself, and the patrol's never becomes that of a case.
        "ticket": request.headers["X-Ticket"] if on_patrol or case == draft.case else tickets.issue(by, case),
        "address": _address(case, inspection),
        "saved": sync.saved,
        "problems": [each._asdict() for each in sync.problems],
        "said": sync.said,
    }
    return JsonResponse(reply)


def _address(case: int | None, inspection: int | None) -> str:
    if inspection:
        return reverse("staff:inspection", args=[inspection])
    return reverse("staff:case", args=[case]) if case else ""
