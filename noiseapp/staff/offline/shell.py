"""The measuring screen's one page, its manifest and its service worker, which are the same for all and hold no data."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language, gettext as _

from noiseapp.base.accounts.access import public
from noiseapp.base.core.models import City
from noiseapp.staff.offline import blank_forms
from noiseapp.staff.offline.labels import LABELS

_SCRIPTS = ("js/offline", "js/visit", "js/map")
_FONTS = ("fonts/SourceSansPro-Regular.ttf", "fonts/SourceSansPro-Semibold.ttf")


@cache
def _page(language: str) -> str:
    context = {"parts": blank_forms.parts(), "rules": blank_forms.rules(), "words": LABELS}
    page: str = render_to_string("staff/offline/app.html", context)
    # The app has its own clock, and loads the map's files once, in its head.
    head, end, body = page.partition("</head>")
    body = re.sub(r"<(script|link)[^>]*/(leaflet|js/map|css/map)[^>]*>(</script>)?", "", body)
    return head + end + re.sub(r'data-now="[^"]*"', "data-now", body)


@cache
def _worker(language: str) -> str:
    """Return the service worker's script.

    It changes with the page and the page's files, which is how a phone learns of an update.
    """
    page = _page(language)
    modules = [f"{folder}/{each.name}" for folder in _SCRIPTS for each in (settings.STATIC_DIR / folder).glob("*.js")]
    names = sorted({*re.findall(rf'"{settings.STATIC_URL}([^"]+)"', page), *modules, *_FONTS})
    digest = hashlib.sha256(page.encode())
    for name in names:
        digest.update(Path(str(finders.find(name))).read_bytes())
    release = {"version": digest.hexdigest()[:16], "files": [static(name) for name in names]}
    return f'import {{ serve }} from "{static("js/offline/worker.js")}";\nserve({json.dumps(release)});\n'


@public
def app(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_page(get_language()))


@public
def worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_worker(get_language()), "text/javascript", headers={"Service-Worker-Allowed": "/"})


@public
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"icons/{size}.png"), "sizes": f"{size}x{size}", "type": "image/png", "purpose": purpose}
        for size in (192, 512)
        for purpose in ("any", "maskable")
    ]
    described = {
        "id": reverse("staff:home"),
        "name": " · ".join(filter(None, (_("Noise enforcement"), City.current().name))),
        "short_name": _("Noise"),
        "lang": get_language(),
        "start_url": reverse("staff:home"),
        "scope": "/",
        "display": "standalone",
        "background_color": "#12394e",
        "theme_color": "#12394e",
        "icons": icons,
        "shortcuts": [{"name": _("Inspect here"), "url": f"{reverse('offline:app')}#here"}],
    }
    return JsonResponse(described, content_type="application/manifest+json")
