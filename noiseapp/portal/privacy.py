"""What the city does with a resident's data, and their rights over it."""

from django import forms
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt

from complaints import selectors as complaints
from complaints.models import Complaint
from noiseapp.accounts.access import public
from noiseapp.core.forms import Form, form_page
from noiseapp.portal.tracking import unlisted
from noiseapp.privacy import erasing, exporting, looks
from noiseapp.privacy.models import Policy

_LOOKS_A_PAGE = 20


class EraseForm(Form):
    sure = forms.BooleanField(
        label=_("I understand that this cannot be undone, and that my private link will stop working"),
        error_messages={"required": _("Tick the box to erase your data.")},
    )


def _complaint(token: str) -> Complaint:
    if (complaint := complaints.by_link(token)) is None:
        raise Http404
    return complaint


@public
def policy(request: HttpRequest) -> HttpResponse:
    return render(request, "privacy/policy.html", {"policy": Policy.current()})


@public
def my_data(request: HttpRequest, token: str) -> HttpResponse:
    complaint = _complaint(token)
    page = Paginator(looks.entries(complaint), _LOOKS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "token": token,
        "page": page,
        "looks": looks.described(page),
        "policy": Policy.current(),
        "due": erasing.date_due(complaint),
        "back": {"words": _("Your complaint"), "address": reverse("portal:track", args=[token])},
    }
    return unlisted(render(request, "privacy/my_data.html", context))


@public
def export(request: HttpRequest, token: str) -> HttpResponseBase:
    return exporting.download(_complaint(token), by=None)


@public
@csrf_exempt  # the link is the secret, and a resident may block cookies
def erase(request: HttpRequest, token: str) -> HttpResponse:
    if request.method == "POST" and complaints.by_link(token) is None:
        return redirect("portal:erased")  # a second tap
    complaint = _complaint(token)

    def save(values: dict[str, object]) -> HttpResponse:
        erasing.erase(complaint, erasing.Cause.RESIDENT)
        return redirect("portal:erased")

    back = {"words": _("Your data"), "address": reverse("portal:my_data", args=[token])}
    return unlisted(form_page(request, EraseForm, save, "privacy/erase.html", {"token": token, "back": back}))


@public
def erased(request: HttpRequest) -> HttpResponse:
    return render(request, "privacy/erased.html")
