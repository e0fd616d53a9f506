"""Drafts as a phone builds and sends them."""

import json
from uuid import uuid4

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from noiseapp.cases import services as cases
from noiseapp.fieldwork.offline import tickets
from tests.support.phone import position


def assigned(city, **answers):
    case = city.complain(**answers).filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    case.refresh_from_db()
    return case


class Phone:
    """Holds one draft in format 1. Phones store that format: when it changes, this must go on working."""

    def __init__(self, city, case=None):
        self.city, self.case = city, case or assigned(city)
        self.id, self.ticket = str(uuid4()), tickets.issue(city.inspector, self.case.pk)
        self.entries, self.files, self.accepted = {}, {}, []

    def enter(self, part, key=None, parent="", files=None, **values):
        key = key or part
        entry = self.entries.setdefault(key, {"key": key, "part": part, "parent": parent, "values": {}, "files": {}})
        entry["values"] |= {name: str(value) for name, value in values.items()}
        for field, (name, data) in (files or {}).items():
            entry["files"][field] = [{"id": str(uuid4()), "name": name}]
            self.files[f"{key}/{field}"] = (name, data)
        return self

    def visit(self):
        chosen = {kind: self.city.instruments[kind].pk for kind in ("meter", "calibrator")}
        self.enter("site", name="Bar", address="Rua Dois, 2", **position(0))
        self.enter("instruments", adjusted_to="94", adjusted_at="2026-03-02T23:40", **chosen)
        self.enter("weather", windscreen="True", precipitation="none")
        self.enter("source", source_kind="music", operation="continuous", source_description="A band.")
        self.enter("source", source_height="1,5", objective="complaint", method="simplified")
        self.enter("source", tone_perceived="False", impulses_perceived="False")
        self.enter("ground", "p", setting="public", description="Pavement", height="1,3", wall_distance=3)
        self.enter("ground", "p", position_error=5, **position(20))
        self.enter("total", parent="p", started_at="2026-03-02T23:58:00", minutes=5, laeq="58,3")
        self.enter("residual", parent="p", started_at="2026-03-03T00:10:00", minutes=5, laeq="45")
        return self.enter("check", read_after="94,1", checked_at="2026-03-03T00:30")

    def send(self, **changes):
        """With no cookie at all."""
        draft = {"format": 1, "id": self.id, "owner": self.city.inspector.pk, "case": self.case.pk}
        draft |= {"site": self.case.site_id, "entries": list(self.entries.values()), "accepted": self.accepted}
        body = {field: SimpleUploadedFile(*file) for field, file in self.files.items()}
        client = Client(enforce_csrf_checks=True, headers={"Accept-Language": "en", "X-Ticket": self.ticket})
        return client.post("/offline/drafts/", body | {"draft": json.dumps(draft | changes)})

    def problems(self):
        reply = self.send()
        assert reply.status_code == 422
        return reply.json()["problems"]
