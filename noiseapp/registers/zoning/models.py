"""Zoning maps with their zones and shapes, their imports, and the types of area saved by address."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.change_tracking import Tracked
from noiseapp.base.core.geometry import Position, position_of
from noiseapp.base.core.models import Record, StoredFile


class AreaType(models.TextChoices):
    """The rows of NBR 10151, Table 3."""

    RURAL_RESIDENTIAL = "rural_residential", _("Rural homes")
    URBAN_RESIDENTIAL = "urban_residential", _("Urban homes only, hospitals or schools")
    MIXED_RESIDENTIAL = "mixed_residential", _("Mixed, mainly homes")
    MIXED_COMMERCIAL = "mixed_commercial", _("Mixed, mainly commerce or offices")
    MIXED_LEISURE = "mixed_leisure", _("Mixed, mainly culture, leisure and tourism")
    INDUSTRIAL = "industrial", _("Mainly industry")


class Period(models.TextChoices):
    DAY = "day", _("Daytime")
    EVENING = "evening", _("Evening")
    NIGHT = "night", _("Night-time")


class Doubt(models.TextChoices):
    """Why the map gives a position no type of area."""

    NO_MAP = "no_map", _("No zoning map is in force.")
    OUTSIDE = "outside", _("The position lies outside the zoning map.")
    UNCLASSIFIED = "unclassified", _("The zone has no type of area yet.")
    OVERLAP = "overlap", _("Zones of different types overlap here.")
    BOUNDARY = "boundary", _("A zone's boundary lies within the position's error.")


class ZoningMap(models.Model):
    """One imported map. Its shapes never change, and a later map replaces it from that map's date."""

    name = models.CharField(max_length=120)
    valid_from = models.DateField()
    imported_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-valid_from", "-pk"]

    def __str__(self) -> str:
        return self.name


class Zone(Tracked):
    """All the land that has one code."""

    map = models.ForeignKey(ZoningMap, models.CASCADE, related_name="zones")
    code = models.CharField(max_length=80)
    area_type = models.CharField(max_length=20, choices=AreaType, blank=True)

    class Meta:
        ordering = ["code"]
        constraints = [models.UniqueConstraint(fields=["map", "code"], name="one_zone_a_code")]

    def __str__(self) -> str:
        return self.code


class Shape(Record):
    zone = models.ForeignKey(Zone, models.CASCADE, related_name="shapes")
    #: Well-known binary, in WGS 84 longitude and latitude.
    wkb = models.BinaryField()


class MapImport(Record):
    """A file that was sent from a page, on its way to becoming a map."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        REFUSED = "refused"
        LOADED = "loaded"

    #: Until it is loaded.
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=120)
    valid_from = models.DateField()
    attribute = models.CharField(max_length=100, blank=True)
    layer = models.CharField(max_length=200, blank=True)
    projection = models.PositiveIntegerField(null=True)
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    #: The sender's, in which a refusal is worded.
    language = models.CharField(max_length=10)

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    #: `refusals`, or `features`, `repaired_codes` and `skipped`.
    outcome = models.JSONField(default=dict)
    map = models.ForeignKey(ZoningMap, models.CASCADE, null=True, related_name="+")


class Address(Record):
    """The type of area at one address, for a town with no map."""

    address = models.CharField(max_length=200)
    key = models.CharField(max_length=200, db_index=True)
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    area_type = models.CharField(max_length=20, choices=AreaType)
    reason = models.TextField()

    class Meta:
        ordering = ["key", "pk"]

    @property
    def position(self) -> Position | None:
        return position_of(self.lat, self.lon)
