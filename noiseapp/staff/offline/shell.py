"""The measuring screen's one page, its manifest and its service worker, which are the same for all and hold no data."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

from django import forms
from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language, gettext as _

from noiseapp.base.accounts.access import public
from noiseapp.base.core.models import City
from noiseapp.base.forms.common import Form
from noiseapp.base.forms.fields import NumberField
from noiseapp.fieldwork.inspections.forms.readings import ReadingForm
from noiseapp.fieldwork.inspections.models import Placement, Point
from noiseapp.registers.instruments.fields import InstrumentField
from noiseapp.staff.offline.labels import LABELS
from noiseapp.staff.offline.parts import PARTS, Step

_SCRIPTS = ("js/offline", "js/visit", "js/map")
_FONTS = ("fonts/SourceSansPro-Regular.ttf", "fonts/SourceSansPro-Semibold.ttf")


def _blank(part: Step) -> forms.Form:
    """Return a part's empty form, with nothing from the database or the clock.

    Number fields carry their range, so that the phone can catch a mistyped number. No address is looked up with no
    signal, so every position in a draft is the inspector's own.
    """
    options = {"point": Point(placement=Placement.ROOM)} if issubclass(part.form, ReadingForm) else {}
    form = part.form(**options)  # type: ignore[arg-type]
    if isinstance(form, Form):
        form.suggests = False
    for name in ("looked_up", "position_confirmed"):
        form.fields.pop(name, None)
    for field in form.fields.values():
        if callable(field.initial):
            field.initial = None
        if isinstance(field, InstrumentField):
            field.choices, field.help_text = [("", field.empty_label or "")], ""
        if isinstance(field, NumberField):
            field.widget.attrs["data-number"] = json.dumps([*field.between, field.places])
    return form


@cache
def _page(language: str) -> str:
    parts = [{"name": name, **part._asdict(), "form": _blank(part)} for name, part in PARTS.items()]
    page: str = render_to_string("staff/offline/app.html", {"parts": parts, "words": LABELS})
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
        "shortcuts": [{"name": _("Visits on this phone"), "url": reverse("offline:app")}],
    }
    return JsonResponse(described, content_type="application/manifest+json")
