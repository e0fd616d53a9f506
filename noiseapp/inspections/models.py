from datetime import datetime, timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from evaluation.nbr10151.visit import CLOCK_TOLERANCE
from noiseapp.cases.models import Case
from noiseapp.core.geometry import Position
from noiseapp.core.models import StoredFile
from noiseapp.core.vocabulary import NoiseKind
from noiseapp.inspections.photo_models import Photo as Photo  # Django finds it here
from noiseapp.instruments.models import Instrument
from noiseapp.places.models import Site
from noiseapp.recordings.models import Recording
from noiseapp.reports.models import Document
from noiseapp.zoning.models import AreaType


class Method(models.TextChoices):
    SIMPLIFIED = "simplified", _("Simplified method (8.1)")
    DETAILED = "detailed", _("Detailed method (8.2)")


class Objective(models.TextChoices):
    COMPLAINT = "complaint", _("To look into a noise complaint")
    ROUTINE = "routine", _("Routine enforcement")
    FOLLOW_UP = "follow_up", _("To check corrective measures")
    LICENCE = "licence", _("To support a licensing decision")


class Operation(models.TextChoices):
    CONTINUOUS = "continuous", _("Without stopping")
    INTERMITTENT = "intermittent", _("On and off")


class Precipitation(models.TextChoices):
    NONE = "none", _("No rain")
    RAIN = "rain", _("Rain or drizzle")
    THUNDERSTORM = "thunderstorm", _("Thunder")


class Setting(models.TextChoices):
    PUBLIC = "public", _("In a public place")
    HOME = "home", _("At a home or another neighbour's premises, or in front of it")


class Placement(models.TextChoices):
    GROUND = "ground", _("Outdoors (7.5.1)")
    FACADE = "facade", _("Outside a façade (7.5.2)")
    ROOM = "room", _("In a room (7.5.3)")


class Transmission(models.TextChoices):
    AIR = "air", _("Through the air, with the windows open")
    SEALED = "sealed", _("Through the air, but the windows cannot open")
    STRUCTURE = "structure", _("Through the walls or floor of the building")


class Sound(models.TextChoices):
    TOTAL = "total", _("Total sound")
    RESIDUAL = "residual", _("Residual sound")


#: A visit that is being made, as against one that came back from review or a correction.
FRESH = models.Q(status="open", corrects=None, reopened_at=None)
#: Leaves out the second record of a visit that a correction copied.
ONCE_A_VISIT = models.Q(document__superseded_at=None) & (
    models.Q(corrects=None) | models.Q(document__signed_at__isnull=False)
)


class Inspection(models.Model):
    """One visit: a series of measurements between two field checks. It is filled in step by step."""

    class Status(models.TextChoices):
        OPEN = "open", _("In progress")
        SUBMITTED = "submitted", _("Waiting for review")
        CONCLUDED = "concluded", _("Concluded")
        DISCARDED = "discarded", _("Discarded")

    case = models.ForeignKey(Case, models.PROTECT, related_name="inspections")
    inspector = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="inspections")
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    started_at = models.DateTimeField(default=timezone.now)
    document = models.OneToOneField(Document, models.PROTECT, null=True, related_name="inspection")
    #: When it last came back from review.
    reopened_at = models.DateTimeField(null=True)
    #: The report of the visit that this one is a copy of.
    corrects = models.ForeignKey(Document, models.PROTECT, null=True, related_name="corrections")
    correction_reason = models.TextField(blank=True, db_default="")

    meter = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    calibrator = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    #: Between the microphone and the meter (7.5.2).
    extension_cable = models.BooleanField(default=False)
    adjusted_at = models.DateTimeField(null=True)
    adjusted_to = models.FloatField(null=True)
    checked_at = models.DateTimeField(null=True)
    read_after = models.FloatField(null=True)

    windscreen = models.BooleanField(null=True)
    precipitation = models.CharField(max_length=20, choices=Precipitation, blank=True)
    strong_wind = models.BooleanField(default=False)
    wind_speed = models.FloatField(null=True)
    temperature = models.FloatField(null=True)
    humidity = models.FloatField(null=True)
    weather_justification = models.TextField(blank=True)

    objective = models.CharField(max_length=20, choices=Objective, blank=True)
    source_kind = models.CharField(max_length=20, choices=NoiseKind, blank=True)
    operation = models.CharField(max_length=20, choices=Operation, blank=True)
    source_description = models.TextField(blank=True)
    source_height = models.FloatField(default=1.5)
    tone_perceived = models.BooleanField(null=True)
    impulses_perceived = models.BooleanField(null=True)
    method = models.CharField(max_length=20, choices=Method, blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["case", "inspector"], condition=FRESH, name="one_open_inspection"),
            models.UniqueConstraint(
                fields=["corrects"], condition=~models.Q(status="discarded"), name="one_correction_a_report"
            ),
        ]

    def __str__(self) -> str:
        return f"inspection #{self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_fresh(self) -> bool:
        return self.is_open and self.corrects_id is None and self.reopened_at is None

    @property
    def is_submitted(self) -> bool:
        return self.status == self.Status.SUBMITTED


class Submission(models.Model):
    """One round of a supervisor's review."""

    class Outcome(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        RETURNED = "returned"
        WITHDRAWN = "withdrawn"

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="submissions")
    #: Of the assessment that the inspector saw.
    sha256 = models.CharField(max_length=64)
    submitted_at = models.DateTimeField(default=timezone.now)
    outcome = models.CharField(max_length=20, choices=Outcome, default=Outcome.WAITING)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["inspection"], condition=models.Q(outcome="waiting"), name="one_waiting_submission"
            )
        ]

    def __str__(self) -> str:
        return f"submission #{self.pk}"


class GuidanceVisit(models.Model):
    """The visit that must come before a small business is fined (Lei Complementar 123/2006, art. 55)."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="guidance_visits")
    visited_on = models.DateField()
    given_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-visited_on", "-pk"]

    def __str__(self) -> str:
        return f"guidance visit #{self.pk}"


class Point(models.Model):
    """A place that is judged alone. A room is one point, with several microphone positions."""

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="points")
    number = models.PositiveSmallIntegerField()
    placement = models.CharField(max_length=20, choices=Placement, default=Placement.GROUND)
    setting = models.CharField(max_length=20, choices=Setting)
    description = models.CharField(max_length=200)
    lat = models.FloatField()
    lon = models.FloatField()
    #: How many metres the position may be off, where that is known.
    position_error = models.FloatField(null=True)
    floor = models.PositiveSmallIntegerField(null=True)
    height = models.FloatField(null=True)
    wall_distance = models.FloatField(null=True)
    placement_note = models.TextField(blank=True)
    #: The inspector's choice. It counts only where the map gives no area type.
    area_type = models.CharField(max_length=20, choices=AreaType, blank=True)
    area_reason = models.TextField(blank=True)

    area_m2 = models.FloatField(null=True)
    transmission = models.CharField(max_length=20, choices=Transmission, blank=True)
    furnished = models.BooleanField(null=True)
    reverberation_time = models.FloatField(null=True)
    facade_difference = models.FloatField(null=True)
    #: Why the source is not the building's own service equipment, which clause 1 leaves out.
    equipment_reason = models.TextField(blank=True)

    # Where the residual was measured, if not here (9.2.2).
    residual_place = models.CharField(max_length=200, blank=True)
    residual_lat = models.FloatField(null=True)
    residual_lon = models.FloatField(null=True)
    residual_height = models.FloatField(null=True)
    residual_reason = models.TextField(blank=True)

    impulse_lafmax = models.FloatField(null=True)
    impulse_laeq = models.FloatField(null=True)
    impulse_seconds = models.FloatField(null=True)
    impulse_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["inspection", "number"], name="one_point_a_number")]

    def __str__(self) -> str:
        return f"P{self.number}"

    @property
    def position(self) -> Position:
        return Position(self.lat, self.lon)

    @property
    def residual_position(self) -> Position | None:
        if self.residual_lat is None or self.residual_lon is None:
            return None
        return Position(self.residual_lat, self.residual_lon)

    @property
    def is_room(self) -> bool:
        return self.placement == Placement.ROOM

    @property
    def by_nc_curves(self) -> bool:
        """9.6: through the structure, or where the windows cannot open."""
        return self.is_room and self.transmission != Transmission.AIR


class Reading(models.Model):
    """A typed level, or a stretch of a meter's file. It has an LAeq, a spectrum or both."""

    point = models.ForeignKey(Point, models.CASCADE, related_name="readings")
    sound = models.CharField(max_length=20, choices=Sound)
    #: The microphone's position in a room, from 1.
    position = models.PositiveSmallIntegerField(default=1)
    started_at = models.DateTimeField()
    #: From its start to its end. `seconds` leaves out gaps and intrusive sounds.
    span = models.FloatField()
    seconds = models.FloatField()
    laeq = models.FloatField(null=True)
    lafmax = models.FloatField(null=True)
    #: Z-weighted third octaves, or octaves for the NC curves.
    bands = models.JSONField(default=dict)

    #: Of the display that a typed level was read from. It may show a home, so it stays out of the public copy.
    photo = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    recording = models.ForeignKey(Recording, models.PROTECT, null=True, related_name="+")
    interval = models.FloatField(null=True)
    #: Seconds added to the meter's clock to give `started_at`.
    clock_offset = models.FloatField(default=0)
    trace = models.JSONField(default=list)
    #: What its levels leave out: `[{"id", "offset", "span", "trace"}]`, in seconds from its start.
    excluded = models.JSONField(default=list)

    class Meta:
        ordering = ["started_at", "pk"]

    def __str__(self) -> str:
        return f"reading #{self.pk}"

    @property
    def ended_at(self) -> datetime:
        return self.started_at + timedelta(seconds=self.span)

    @property
    def started_on_meter(self) -> datetime:
        return self.started_at - timedelta(seconds=self.clock_offset)

    def overlaps(self, other: "Reading") -> bool:
        return self.started_at < other.ended_at and other.started_at < self.ended_at

    def repeats(self, other: "Reading") -> bool:
        """Whether they claim the same time twice. A log and its own spectrum file do not."""
        both_levels = self.laeq is not None and other.laeq is not None
        return self.overlaps(other) and (
            (self.sound, self.position) != (other.sound, other.position)
            or both_levels
            or bool(self.bands and other.bands)
        )

    def clashes(self, other: "Reading") -> bool:
        """A typed start may be a minute off, so an overlap that so small a shift would undo is none."""
        shift = min(self.ended_at - other.started_at, other.ended_at - self.started_at)
        return self.repeats(other) and (shift > CLOCK_TOLERANCE or self.started_at == other.started_at)


class Track(models.Model):
    """A recording at a point. Its stretches that are marked as total or residual sound are readings."""

    point = models.ForeignKey(Point, models.CASCADE, related_name="tracks")
    recording = models.ForeignKey(Recording, models.PROTECT, related_name="+")
    started_on_meter = models.DateTimeField()
    #: Seconds added to the meter's clock, the same as in its readings.
    clock_offset = models.FloatField(default=0)
    #: What an FFT found and the inspector chose to report: `[{"frequency", "prominence", "start", "seconds"}]`.
    tones = models.JSONField(default=list)

    class Meta:
        ordering = ["started_on_meter", "pk"]
        constraints = [models.UniqueConstraint(fields=["point", "recording"], name="one_track_a_recording")]

    def __str__(self) -> str:
        return f"track #{self.pk}"

    @property
    def offset(self) -> timedelta:
        return timedelta(seconds=self.clock_offset)

    @property
    def started_at(self) -> datetime:
        return self.started_on_meter + self.offset

    @property
    def readings(self) -> models.QuerySet[Reading]:
        return Reading.objects.filter(point=self.point_id, recording=self.recording_id)


class Exclusion(models.Model):
    """An intrusive sound (7.4, 9.2). Its time is left out of every file reading at its point."""

    class Reason(models.TextChoices):
        VEHICLE = "vehicle", _("A passing vehicle")
        AIRCRAFT = "aircraft", _("An aircraft")
        SIREN = "siren", _("A horn, siren or alarm")
        VOICES = "voices", _("Voices near the microphone")
        ANIMAL = "animal", _("An animal")
        WEATHER = "weather", _("A gust, rain or thunder")
        HANDLING = "handling", _("Handling or calibrating the meter")
        OTHER = "other", _("Another sound")

    track = models.ForeignKey(Track, models.CASCADE, related_name="exclusions")
    started_on_meter = models.DateTimeField()
    span = models.FloatField()
    reason = models.CharField(max_length=20, choices=Reason)
    #: Typed, so it stays out of the public copy.
    note = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["started_on_meter", "pk"]

    def __str__(self) -> str:
        return f"exclusion #{self.pk}"

    @property
    def started_at(self) -> datetime:
        return self.started_on_meter + self.track.offset

    @property
    def ended_at(self) -> datetime:
        return self.started_at + timedelta(seconds=self.span)
