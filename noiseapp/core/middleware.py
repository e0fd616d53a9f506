from collections.abc import Callable
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from noiseapp.core.localtime import city_time

Respond = Callable[[HttpRequest], HttpResponse]


def protective_headers(respond: Respond) -> Respond:
    """Only the application's own scripts run, and no shared cache or phone keeps a page."""
    tiles = urlsplit(settings.TILE_URL.replace("{s}", "*"))
    images = f" {tiles.scheme}://{tiles.netloc}" if tiles.netloc else ""
    policy = (
        f"default-src 'self'; img-src 'self' data:{images}; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    )

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware


def in_city_time(respond: Respond) -> Respond:
    def middleware(request: HttpRequest) -> HttpResponse:
        with city_time():
            return respond(request)

    return middleware
