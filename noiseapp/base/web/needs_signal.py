"""The server's half of `static/js/needs-signal.js`, which sends a form without leaving its page."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, HttpResponseRedirect

_Respond = Callable[[HttpRequest], HttpResponse]


def leave_redirect_to_script(respond: _Respond) -> _Respond:
    """Middleware that answers the script's form with 204 and a `Location`, in place of a redirect.

    `fetch` would follow a redirect unseen, and so use up the messages that are meant for the next page.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if "X-Needs-Signal" in request.headers and isinstance(response, HttpResponseRedirect):
            response.status_code = 204
        return response

    return middleware
