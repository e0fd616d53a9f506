"""The steps of a fictional inspection, from the complaint to the report."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.localtime import this_minute
from noiseapp.cases.models import Case
from noiseapp.cli.demo import clock, recordings
from noiseapp.fieldwork.inspections import checklist, services as inspections
from noiseapp.fieldwork.inspections.evidence import points, readings, uploads
from noiseapp.fieldwork.inspections.judging.verdict import judge
from noiseapp.fieldwork.inspections.models import Inspection, Point, Reading
from noiseapp.registers.instruments.models import Instrument

#: From the inspector's arrival to the end of the visit.
LASTS = timedelta(hours=1)


def check_address(address: str) -> Callable[[str], str]:
    """Return the function that gives the address at which a document's code is confirmed."""
    return lambda code: address + reverse("portal:check", args=[code])


@dataclass
class Visits:
    """One inspector's way of measuring."""

    inspector: User
    instruments: dict[str, Instrument]
    #: Where the demo is served.
    address: str

    def begin(self, case: Case, kind: str, source: str, meter: str = "meter", **more: Any) -> Inspection:
        """Start an inspection at this minute, in fair weather."""
        inspection, arrived = inspections.start(case, by=self.inspector), this_minute()
        values = {
            "started_at": arrived,
            **{"meter": self.instruments[meter], "calibrator": self.instruments["calibrator"]},
            **{"adjusted_at": arrived + timedelta(minutes=4), "adjusted_to": 93.8},
            **{"windscreen": True, "precipitation": "none", "wind_speed": 1.2, "temperature": 21.5, "humidity": 68},
            **{"objective": "complaint", "source_kind": kind, "source_description": source},
            **{"operation": "continuous", "method": "simplified", "tone_perceived": False, "impulses_perceived": False},
        }
        return inspections.record(inspection, by=self.inspector, **values | more)

    def point(self, inspection: Inspection, description: str, at: Position, **more: Any) -> Point:
        values = {"setting": "public", "description": description, "height": 1.3, "wall_distance": 2.5, **more}
        return points.add_point(inspection, by=self.inspector, **at._asdict(), **values)

    def type_reading(
        self, point: Point, sound: str, minute: int, laeq: float | None, seconds: int = 300, **more: Any
    ) -> None:
        """Type in a reading that began `minute` minutes into the visit."""
        start = point.inspection.started_at + timedelta(minutes=minute)
        reading = Reading(point=point, sound=sound)
        readings.save_typed(reading, by=self.inspector, started_at=start, seconds=seconds, laeq=laeq, **more)

    def upload(self, point: Point, sound: str, minute: int, laeq: float, **more: Any) -> None:
        """Upload a synthetic log that began `minute` minutes into the visit."""
        start = timezone.localtime(point.inspection.started_at + timedelta(minutes=minute))
        log = recordings.synthetic_log(start, 300 if sound == "total" else 180, laeq, seed=minute, **more)
        uploads.send(point, sound, by=self.inspector, uploads=[ContentFile(log, f"ficticio-{point}-{sound}.csv")])

    def measure(self, inspection: Inspection, description: str, at: Position, total: float, residual: float) -> None:
        """Type in both sounds at one point, and conclude."""
        point = self.point(inspection, description, at)
        self.type_reading(point, "total", 10, total)
        self.type_reading(point, "residual", 22, residual)
        self.conclude(inspection)

    def conclude(self, inspection: Inspection) -> None:
        """Issue the report and have it signed."""
        finished = inspection.started_at + timedelta(minutes=50)
        inspection = inspections.record(inspection, by=self.inspector, checked_at=finished, read_after=93.9)
        outcome = judge(inspection)
        assert outcome.assessment
        report = inspections.conclude(
            inspection,
            by=self.inspector,
            seen=outcome.assessment.sha256,
            acknowledged=checklist.tokens(inspection, outcome),
            check_url=check_address(self.address),
        )
        clock.sign_now(report)
