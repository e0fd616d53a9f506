"""A resident complains, and follows the case."""

import secrets
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.csrf import csrf_exempt

from complaints import selectors as complaints
from complaints.forms import ComplaintForm
from noiseapp.accounts.access import public
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.core import links
from noiseapp.core.forms import form_page
from noiseapp.reports.selectors import withdrawn


@public
@csrf_exempt  # there is no login to abuse, and a resident who blocks cookies must be able to complain
def complain(request: HttpRequest) -> HttpResponse:
    def save(answers: dict[str, Any]) -> HttpResponse:
        token = cases.receive_complaint(answers.pop("nonce") or secrets.token_urlsafe(16), **answers)
        return redirect("portal:track", token)

    return form_page(request, ComplaintForm, save, "portal/complain.html", {})


@public
def track(request: HttpRequest, token: str) -> HttpResponse:
    if (complaint := complaints.by_link(token)) is None:
        raise Http404
    endings = dict(Case.Ending.choices)
    updates = [(each, endings.get(each.details.get("ending"))) for each in complaint.updates.reverse()]
    fallen = withdrawn(each.details["number"] for each, _ending in updates if "number" in each.details)
    rows = [(each, ending, fallen.get(each.details.get("number", ""))) for each, ending in updates]
    context = {"complaint": complaint, "updates": rows, "link": links.absolute(request, request.path)}
    return render(request, "portal/track.html", context)
