from django.contrib.auth import SESSION_KEY
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from noiseapp.core.middleware import Respond
from noiseapp.meterfiles import MAX_BYTES

_OTHER_FIELDS_BYTES = 2**20
#: More than any public form takes.
_MOST_FROM_A_STRANGER = 128 * 2**20


def too_large() -> str:
    advice = _("Send at most %(size)s MiB at once. Export a shorter time, or fewer columns.")
    return advice % {"size": MAX_BYTES // 2**20}


def _is_public(request: HttpRequest) -> bool:
    try:
        return resolve(request.path_info).namespace == "portal"
    except Resolver404:
        return False


def _refusal(advice: str) -> HttpResponse:
    words = {"title": _("This request cannot be accepted"), "advice": advice}
    return HttpResponse(render_to_string("portal/error.html", words), status=413)


def refuse_oversized(respond: Respond) -> Respond:
    """Answers from the request's stated length, before any of it is written to the disk."""

    def middleware(request: HttpRequest) -> HttpResponse:
        stated = str(request.META.get("CONTENT_LENGTH", ""))
        length = float(stated) if stated.isdecimal() else 0
        if length > _MOST_FROM_A_STRANGER and _is_public(request):
            return _refusal(
                _("The files are too large, so nothing was sent. Go back to the form and choose fewer or smaller ones.")
            )
        if length > MAX_BYTES + _OTHER_FIELDS_BYTES:
            return _refusal(too_large())
        if length > _MOST_FROM_A_STRANGER and SESSION_KEY not in request.session:
            return redirect_to_login(request.path)
        return respond(request)

    return middleware
