"""The measuring screen's one page, its manifest and its service worker, which are the same for all and hold no data."""

import hashlib
import json
import posixpath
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

_WORKER = "js/offline/worker.js"
#: The files of the closing screen and the door's, since the signal can go between a page and its scripts.
_NEXT_SCREENS = (
    *(f"js/{name}.js" for name in ("page", "needs-signal", "closing", "offline/companion", "door/kept", "door/screen")),
    *(f"css/{name}.css" for name in ("closing", "notices", "door")),
)
_IMPORT = re.compile(r'"(\.\.?/[\w./-]+\.js)"')
_FONTS = ("fonts/SourceSansPro-Regular.ttf", "fonts/SourceSansPro-Semibold.ttf")


@cache
def _page(language: str) -> str:
    context = {"parts": blank_forms.parts(), "rules": blank_forms.rules(), "words": LABELS}
    page: str = render_to_string("staff/offline/app.html", context)
    # The app has its own clock, and loads the map's files once, in its head.
    head, end, body = page.partition("</head>")
    body = re.sub(r"<(script|link)[^>]*/(leaflet|js/map|css/map)[^>]*>(</script>)?", "", body)
    return head + end + re.sub(r'data-now="[^"]*"', "data-now", body)


def _file(name: str) -> Path:
    return Path(str(finders.find(name)))


def _with_imports(names: list[str]) -> set[str]:
    """Return these static files and every module that they import. One missing module would stop them all."""
    found, waiting = set[str](), list(names)
    while waiting:
        if (name := waiting.pop()) not in found and name.startswith("js/"):
            imported = _IMPORT.findall(_file(name).read_text("utf-8"))
            waiting += (posixpath.normpath(f"{name}/../{each}") for each in imported)
        found.add(name)
    return found


@cache
def _worker(language: str) -> str:
    """Return the service worker's script.

    It changes with the page and the page's files, which is how a phone learns of an update.
    """
    page = _page(language)
    linked = re.findall(rf'"{settings.STATIC_URL}([^"]+)"', page)
    names = sorted(_with_imports([*linked, _WORKER, *_NEXT_SCREENS, *_FONTS]))
    digest = hashlib.sha256(page.encode())
    for name in names:
        digest.update(_file(name).read_bytes())
    release = {"version": digest.hexdigest()[:16], "files": [static(name) for name in names]}
    return f'import {{ serve }} from "{static(_WORKER)}";\nserve({json.dumps(release)});\n'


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
