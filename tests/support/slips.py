"""Runs the measuring screen's checks in Chromium, on the server's own rules and pack, with no server and no screen."""

from django.conf import settings
from django.utils.html import json_script

from noiseapp.base.core.models import City
from noiseapp.fieldwork.offline import packing
from noiseapp.fieldwork.offline.briefing import Briefing
from noiseapp.staff.offline import blank_forms
from noiseapp.staff.offline.labels import LABELS

_LOAD = """async () => {
  const modules = await Promise.all(["slips", "needs", "limits"].map((name) => import(`/js/visit/${name}.js`)));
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
        briefing = Briefing(City.current())
        pack |= briefing.for_pack()
        stop |= briefing.for_stop(case and case.site, stop["around"])
        text = json_script({"pack": pack, "stop": stop}).partition(">")[2].removesuffix("</script>")
        self.page.evaluate("(text) => void (window.held = JSON.parse(text))", text)
        return self

    def each(self, name, calls):
        """Call a function once for each `[visit, *arguments]`."""
        return self.page.evaluate(_CALL, [name, [list(each) for each in calls]])

    def call(self, name, entries, *arguments, **visit):
        return self.each(name, [[{"entries": entries, **visit}, *arguments]])[0]
