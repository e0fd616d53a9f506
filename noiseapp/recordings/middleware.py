from django.contrib.auth import SESSION_KEY
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from noiseapp.core.middleware import Respond
from noiseapp.meterfiles import MAX_BYTES

#: A meter's file, and a form's other fields.
MOST_IN_A_REQUEST = MAX_BYTES + 2**20
#: More than any public form takes.
_MOST_FROM_A_STRANGER = 128 * 2**20


def too_large() -> str:
    advice = _("Send at most %(size)s MiB at once. Export a shorter time, or fewer columns.")
    return advice % {"size": MAX_BYTES // 2**20}


def stated_length(request: HttpRequest) -> float:
    stated = str(request.META.get("CONTENT_LENGTH", ""))
    return float(stated) if stated.isdecimal() else 0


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
        if request.path_info.startswith("/api/"):  # it checks the key, and then the length, before reading
            return respond(request)
        length = stated_length(request)
        if length > _MOST_FROM_A_STRANGER and _is_public(request):
            return _refusal(
                _("The files are too large, so nothing was sent. Go back to the form and choose fewer or smaller ones.")
            )
        if length > MOST_IN_A_REQUEST:
            return _refusal(too_large())
        if length > _MOST_FROM_A_STRANGER and SESSION_KEY not in request.session:
            return redirect_to_login(request.path)
        return respond(request)

    return middleware
