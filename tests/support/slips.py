"""Runs the measuring screen's checks in Chromium, on the server's own rules and pack, with no server and no screen."""

from django.conf import settings
from django.utils.html import json_script

from noiseapp.fieldwork.offline import packing
from noiseapp.registers.sites import services as sites
from noiseapp.staff.offline import blank_forms
from noiseapp.staff.offline.labels import LABELS
from tests.fieldwork.offline.phone import assigned
from tests.support.city import SOURCE
from tests.support.phone import position

SPECTRUM = " ".join(["50"] * 24)
ROOM = {"description": "Bedroom", "transmission": "air", "equipment_reason": "It is next door.", "area_m2": "12"}
ROOM |= {"furnished": "True", "positions": "Three, 1 m apart.", "positions_kept": "True", **position(20)}
_OUTSIDE = {"description": "Corner", "height": "1,3", "wall_distance": "3", **position(20)}
_SOURCE = {"source_kind": "music", "operation": "continuous", "source_description": "A band.", "source_height": "1,5"}
_SOURCE |= {"objective": "complaint", "method": "simplified", "tone_perceived": "False", "impulses_perceived": "False"}
_TIMED = {"started_at": "2026-03-03T00:10:00", "minutes": "5"}
_IMPULSES = {"impulse_lafmax": "75", "impulse_laeq": "60", "impulse_seconds": "10", "impulse_reason": "Two blows."}
#: Each part's values with no slip in them. The instruments lack the meter and the calibrator.
USUAL = {
    "site": {"name": "Bar", "address": "Rua Dois, 2", **position()},
    "instruments": {"adjusted_to": "94", "adjusted_at": "2026-03-02T23:40"},
    "weather": {"windscreen": "True", "precipitation": "none"},
    "source": _SOURCE,
    "check": {"read_after": "94,1", "checked_at": "2026-03-03T00:30"},
    "ground": _OUTSIDE | {"setting": "public"},
    "facade": _OUTSIDE | {"floor": "2", "height": "6"},
    "room": ROOM | {"description": "Kitchen"},
    "total": _TIMED | {"laeq": "58,3"},
    "residual": _TIMED | {"laeq": "45"},
    "total-octaves": _TIMED | {"bands": "60 55 50 45 40 35 30 25"},
    "elsewhere": {
        "residual_place": "Next street",
        "residual_height": "1,3",
        "residual_reason": "Alike.",
        **position(90),
    },
    "impulses": _IMPULSES | {"from_source": "on"},
    "louder": {"louder_residual_reason": "A bus idled."},
    "photo": {"subject": "source"},
    "total-file": {},
    "recording": {},
}

_LOAD = """async () => {
  const names = ["slips", "needs", "limits", "gathered"];
  const modules = await Promise.all(names.map((name) => import(`/js/visit/${name}.js`)));
  window.checks = Object.assign({}, ...modules);
}"""
_CALL = """([name, calls]) => calls.map(([visit, ...rest]) => {
  const pack = { ...held.pack, skew: held.pack.now - Date.now() };
  return checks[name]({ pack, stop: held.stop, view: null, problems: [], ...visit }, ...rest);
})"""


def entry(part, key=None, parent="", state="waiting", files=None, **values):
    """An entry as `readVisit` gives it. `files` has `(name, size, type)`, or a list of them, by field."""
    chosen = {field: each if isinstance(each, list) else [each] for field, each in (files or {}).items()}
    return {
        "key": key or (f"{parent}-{part}" if parent else part),
        "part": part,
        "parent": parent,
        "state": state,
        "recorded": state != "typing",
        "values": {name: str(each) for name, each in values.items()},
        "files": {
            field: [dict(zip(("name", "size", "type"), each, strict=True)) for each in some]
            for field, some in chosen.items()
        },
    }


class Script:
    """The modules `slips.js`, `needs.js` and `limits.js`, in a page that holds only their words and rules."""

    def __init__(self, page, language="en"):
        self.page = page
        titles = "".join(
            f'<template id="part-{each["name"]}" data-title="{each["title"]}"></template>'
            for each in blank_forms.parts()
        )
        scripts = json_script(LABELS, "words") + json_script(blank_forms.rules(), "rules")
        html = f'<!doctype html><html lang="{language}"><meta charset="utf-8">{scripts}{titles}'
        page.route("**/*", lambda route: route.fulfill(body=html, content_type="text/html"))
        page.route(
            "**/*.js", lambda route: route.fulfill(path=settings.STATIC_DIR / route.request.url.split("/", 3)[3])
        )
        page.goto("http://localhost/")
        page.evaluate(_LOAD)

    def pack(self, city, case=None):
        """Give the script the inspector's pack as it is now, and this case's stop, or else the one for a patrol."""
        pack = packing.pack(city.inspector)
        stop = next(each for each in pack["visits"] if each["case"] == case.pk) if case else pack["patrol"]
        text = json_script({"pack": pack, "stop": stop}).partition(">")[2].removesuffix("</script>")
        self.page.evaluate("(text) => void (window.held = JSON.parse(text))", text)
        return self

    def each(self, name, calls):
        """Call a function once for each `[visit, *arguments]`."""
        return self.page.evaluate(_CALL, [name, [list(each) for each in calls]])

    def call(self, name, entries, *arguments, **visit):
        return self.each(name, [[{"entries": entries, **visit}, *arguments]])[0]


def placed(city, east=0, north=0):
    """A case that is assigned to the inspector, at a confirmed site."""
    case = assigned(city)
    sites.save_site(case.site, by=city.inspector, address="Rua Dois, 2", **SOURCE.moved(east, north)._asdict())
    return case


def opened(view):
    """A visit as `readVisit` gives it when the phone holds nothing but the server's view."""
    return {
        "view": view,
        "entries": [each | {"files": {}, "state": "saved", "recorded": True} for each in view["entries"]],
    }
