"""Drives stations through the API."""

from datetime import datetime, timedelta

from tests.support.city import SOURCE, at
from tests.support.routes import program

PLACE = {"name": "Praça Um", **SOURCE._asdict(), "area_type": "mixed_residential"}


class Logger:
    def __init__(self, **settings):
        self.client = program("stations_write")
        reply = self.client.post("/api/v1/stations/", PLACE | settings, "application/json")
        assert reply.status_code == 201, reply.json()
        self.pk = reply.json()["id"]
        self.address, self.page = f"/api/v1/stations/{self.pk}/", f"/staff/stations/{self.pk}/"

    def post(self, route, **body):
        return self.client.post(f"{self.address}{route}/", body, "application/json")

    def send(self, start, levels, interval=60):
        return self.post("samples", start=_stated(start), interval_s=interval, laeq=levels)

    def weather(self, start, interval=3600, **lists):
        return self.post("weather", start=_stated(start), interval_s=interval, **lists)

    def check(self, adjusted, checked=None, read=94):
        closing = {"checked_at": _stated(checked), "read_after": read} if checked else {}
        return self.post("checks", adjusted_at=_stated(adjusted), adjusted_to=94, **closing)

    def days(self, first, last=None):
        reply = self.client.get(f"{self.address}days/", {"from": first, "to": last or first})
        assert reply.status_code == 200, reply.json()
        return reply.json()

    def period(self, on, name="day"):
        return self.days(on)["days"][0][name]

    def alerts(self):
        return self.client.get(f"{self.address}alerts/").json()["results"][::-1]


def _stated(moment):
    return (moment if isinstance(moment, datetime) else at(moment)).isoformat()


def busy_station(**settings):
    """Two dates over their limits, from 20 February, with one closed check."""
    logger = Logger(**settings)
    logger.send("2026-02-20T07:00", [60 + n % 7 / 10 for n in range(300)], 600)
    logger.check("2026-02-20T07:00", at("2026-02-20T07:00") + timedelta(hours=50))
    return logger
