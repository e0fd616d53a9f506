"""Records and edits a visit as the measuring screen does, with drafts in format 2 and the view of the visit."""

import json
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from noiseapp.fieldwork.offline import tickets
from noiseapp.fieldwork.offline.drafts import site_version
from tests.support.city import SOURCE


def position(east=0, north=0):
    return {name: f"{value:.6f}" for name, value in SOURCE.moved(east, north)._asdict().items()}


class Screen:
    """One phone's working copy of one visit: to a `case`, of an `inspection`, or with neither, on patrol.

    screen = Screen(city, case).enter("weather", windscreen=True, precipitation="none").save()
    Screen(city, inspection=visit).edit(reading, laeq="60").save()
    Screen(city, inspection=visit).enter("residual", parent=point, laeq="583").refused() == {"laeq": ..., ...}
    """

    def __init__(self, city, case=None, *, inspection=None, login="inspector", **draft):
        self.city, self.login, self.user = city, login, city.staff[login]
        case = case or (inspection and inspection.case)
        self.draft = {"format": 2, "id": str(uuid4()), "owner": self.user.pk, "accepted": [], "case": None}
        if case:
            self.draft |= {"case": case.pk, "site": case.site_id, "site_version": site_version(case.site)}
        self.draft |= {"inspection": inspection and inspection.pk} | draft
        self.ticket = tickets.issue(self.user, self.draft["case"])
        self.waiting, self.files, self.known = {}, {}, {}
        if inspection:
            self.view()

    def view(self):
        """Fetch the view, on whose entries later edits are based."""
        reply = self.city.client(self.login).get(f"/staff/offline/visits/{self.draft['inspection']}/")
        assert reply.status_code == 200
        self.known = {each["key"]: each for each in reply.json()["entries"]}
        return reply.json()

    def key(self, thing):
        """The key of a point, a reading or a photo. A key stays as it is."""
        if isinstance(thing, str):
            return thing
        name = f"{thing._meta.model_name}-{thing.pk}"
        return next((key for key, each in self.known.items() if each.get("record") == name), name)

    def enter(self, part, key=None, parent="", files=None, **values):
        """Confirm an entry, over the values that it had. `files` has `(name, bytes)`, or a list of them, by field."""
        parent = self.key(parent)
        key = self.key(key or (f"{parent}-{part}" if parent else part))
        known = self.known.get(key, {})
        blank = {"key": key, "parent": known.get("parent", parent), "values": known.get("values", {}), "files": {}}
        entry = self.waiting.setdefault(key, blank | {"base": known.get("version", "")})
        entry |= {"part": part, "values": entry["values"] | {name: str(each) for name, each in values.items()}}
        for field, chosen in (files or {}).items():
            self.files[f"{key}/{field}"] = chosen = chosen if isinstance(chosen, list) else [chosen]
            entry["files"][field] = [{"id": str(uuid4()), "name": name} for name, _data in chosen]
        return self

    def edit(self, thing, part=None, **values):
        """Change some values of an entry, given by its key or its record. Another `part` swaps a reading."""
        key = self.key(thing)
        return self.enter(part or (self.waiting.get(key) or self.known[key])["part"], key, **values)

    def remove(self, thing):
        self.edit(thing).waiting[self.key(thing)]["removed"] = True
        return self

    def steps(self):
        """Enter the four steps that come before the first point."""
        chosen = {kind: self.city.instruments[kind].pk for kind in ("meter", "calibrator")}
        self.enter("site", name="Bar", address="Rua Dois, 2", **position())
        self.enter("instruments", adjusted_to="94", adjusted_at="2026-03-02T23:40", **chosen)
        self.enter("weather", windscreen=True, precipitation="none")
        self.enter("source", source_kind="music", operation="continuous", source_description="A band.")
        self.enter("source", source_height="1,5", objective="complaint", method="simplified")
        return self.enter("source", tone_perceived=False, impulses_perceived=False)

    def point(self, key="p", east=20, **values):
        usual = {"setting": "public", "description": "Pavement", "height": "1,3", "wall_distance": 3}
        return self.enter("ground", key, **usual | position(east) | values)

    def visit(self):
        """Enter a whole visit that exceeds its limit. Its point is `p`, with `p-total` and `p-residual`."""
        self.steps().point()
        self.enter("total", parent="p", started_at="2026-03-02T23:58:00", minutes=5, laeq="58,3")
        self.enter("residual", parent="p", started_at="2026-03-03T00:10:00", minutes=5, laeq="45")
        return self.enter("check", read_after="94,1", checked_at="2026-03-03T00:30")

    def post(self, **changes):
        """Post what waits, with no cookie, and take no notice of the response: the reply is lost."""
        body = {field: [SimpleUploadedFile(*each) for each in chosen] for field, chosen in self.files.items()}
        draft = self.draft | {"entries": list(self.waiting.values())} | changes
        client = Client(enforce_csrf_checks=True, headers={"Accept-Language": "en", "X-Ticket": self.ticket})
        return client.post("/offline/drafts/", body | {"draft": json.dumps(draft)})

    def send(self):
        """Post what waits, and return the reply. What was not saved goes on waiting."""
        reply = self.post()
        assert reply.status_code == 200, reply.content
        reply = reply.json()
        self.ticket = reply["ticket"]
        self.draft |= {"case": reply["case"], "inspection": reply["inspection"] or self.draft["inspection"]}
        for key in reply["saved"]:
            entry = self.waiting.pop(key)
            self.known[key] = self.known.get(key, {}) | entry
            self.files = {field: each for field, each in self.files.items() if not field.startswith(f"{key}/")}
        return reply

    def save(self):
        """Send what waits, all of which must be saved."""
        reply = self.send()
        assert (reply["problems"], self.waiting) == ([], {}), reply
        return self

    def refused(self):
        """Send what waits, and return its problems' messages by field, or under "" where they have none."""
        problems = self.send()["problems"]
        assert problems
        return {each["field"]: each["message"] for each in problems}

    def overrule(self):
        """Send what waits, and accept each of its problems, as "Send anyway" does. Return their codes' first words."""
        codes = [each["code"] for each in self.send()["problems"]]
        self.draft["accepted"] = [*self.draft["accepted"], *codes]
        return [each.partition(":")[0] for each in codes]

    @property
    def inspection(self):
        return self.user.inspections.get(pk=self.draft["inspection"])
