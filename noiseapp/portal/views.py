"""The city's crest, and the choice of language."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import url_has_allowed_host_and_scheme

from noiseapp.base.accounts.access import public
from noiseapp.base.core.models import Crest


@public
def crest(request: HttpRequest) -> HttpResponse:
    """Serve the city's crest. Pages add the picture's hash to the address, so a browser may cache it."""
    if (file := Crest.latest()) is None:
        raise Http404
    caching = {"Cache-Control": "public, max-age=31536000"} if request.GET.get("v") == file.sha256 else {}
    return HttpResponse(file.read(), content_type="image/png", headers=caching)


@public
def language(request: HttpRequest, code: str) -> HttpResponse:
    """Store the chosen language in a cookie, and go back to `next` if that is a page of this site."""
    if code not in dict(settings.LANGUAGES):
        raise Http404
    back = request.GET.get("next", "")
    local = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    response = HttpResponseRedirect(back[:2000] if local else "/")
    response.set_cookie(settings.LANGUAGE_COOKIE_NAME, code, max_age=settings.LANGUAGE_COOKIE_AGE, samesite="Lax")
    return response
