"""Sites, and the spreadsheets that wait to be imported."""

import logging
from typing import Any, ClassVar

from django.conf import settings
from django.db import DatabaseError, models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core import logs
from noiseapp.base.core.change_tracking import Tracked, TrackedManager, TrackedRows
from noiseapp.base.core.geometry import Position, position_of
from noiseapp.base.core.models import Record
from noiseapp.registers.sites import tax_ids
from noiseapp.registers.sites.words import SOURCES, WordsField
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from noiseapp.registers.streets.records import Precision

log = logging.getLogger(__name__)

#: What staff record of a site, as pages name it.
LABELS = {
    "name": _("Name of the place"),
    "address": _("Address"),
    "neighbourhood": _("Neighbourhood"),
    "lat": _("Latitude"),
    "lon": _("Longitude"),
    "activity": _("Activity"),
    "tax_id": _("CNPJ or CPF"),
    "licence": _("Licence number"),
    "licence_until": _("Licence valid until"),
    "small_business": _("Small business"),
}
#: Stands for the address where only a pin was given, or where the resident's words were erased.
NO_ADDRESS = "—"
#: The columns of a site that has no approximate position.
UNPLACED: dict[str, Any] = {"approximate_lat": None, "approximate_lon": None, "approximate_by": ""}
#: The fields from which an approximate position follows.
PLACED_BY = frozenset({"address", "neighbourhood", "lat", "lon"})


class _Unmerged(TrackedManager["Site"]):
    def get_queryset(self) -> TrackedRows["Site"]:
        return super().get_queryset().filter(merged_into=None)


class _All(TrackedManager["Site"]):
    """All sites, merged ones included. django-stubs needs a subclass to know that the rows are sites."""


class Site(Tracked):
    """A place that makes noise."""

    name = models.CharField(max_length=120, blank=True)
    address = models.CharField(max_length=200)
    neighbourhood = models.CharField(max_length=80, blank=True)
    address_key = models.CharField(max_length=200, db_index=True)
    words = WordsField(default="", db_default="", editable=False)
    #: The position that a person gave. No other may reach a verdict, a document or a comparison of sites.
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    #: Where the street files put the address, kept only while no person has given a position.
    approximate_lat = models.FloatField(null=True, editable=False)
    approximate_lon = models.FloatField(null=True, editable=False)
    #: How that was found, as a `Precision`, or empty.
    approximate_by = models.CharField(max_length=12, default="", db_default="", editable=False)
    #: False while the words are a resident's, which may give them away and must not reach a report.
    confirmed = models.BooleanField(default=False)

    activity = models.CharField(max_length=200, blank=True)
    #: A CNPJ or a CPF, without punctuation. A CPF is personal data.
    tax_id = models.CharField(max_length=14, blank=True, db_index=True)
    licence = models.CharField(max_length=60, blank=True)
    licence_until = models.DateField(null=True)
    #: A MEI, ME or EPP of Lei Complementar 123/2006. None where nobody has found out.
    small_business = models.BooleanField(null=True)

    #: A merged site stays as it was, so that its address and links still lead somewhere and it can come back.
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    #: Sites that look like this one, and that staff know to be others.
    distinct_from = models.ManyToManyField("self")

    objects: ClassVar[TrackedManager["Site"]] = _Unmerged()
    with_merged: ClassVar[TrackedManager["Site"]] = _All()

    class Meta:
        default_manager_name = "with_merged"
        indexes = [
            models.Index(fields=["lat", "lon"], name="sites_by_position"),
            models.Index(fields=["confirmed", "id"], name="sites_as_found"),
            models.Index(fields=["licence"], name="sites_by_licence"),
        ]

    def __str__(self) -> str:
        if not self.name and self.address == NO_ADDRESS:
            return _("Place with no address, no. %(id)s") % {"id": self.pk}
        return self.name or self.address

    def save(self, **options: Any) -> None:
        """Save the site with its words and its approximate position, so that no caller can leave an old one."""
        names = options.get("update_fields")
        if names is None or PLACED_BY.intersection(names):
            self._place()
            if names:
                options["update_fields"] = {*names, *UNPLACED}
        if set(names or ()) & set(SOURCES):
            options["update_fields"] = {*options["update_fields"], "words"}
        super().save(**options)

    def _place(self) -> None:
        """Set the approximate position. Whatever is wrong with a street file, a complaint must still be taken."""
        try:
            vars(self).update(self.look_up())
        except DatabaseError:  # the city's own database, whose transaction cannot go on
            raise
        except Exception as error:
            log.error("A site's address could not be looked up (%s). Load the street files again.", logs.kind(error))
            vars(self).update(UNPLACED)

    def look_up(self) -> dict[str, Any]:
        """Return what the columns of the approximate position should hold, by the street files now loaded."""
        if self.position or self.address == NO_ADDRESS:
            return UNPLACED
        if (found := gazetteer.locate(self.address, self.neighbourhood)) is None:
            return UNPLACED
        return {"approximate_lat": found.lat, "approximate_lon": found.lon, "approximate_by": found.precision.value}

    @property
    def position(self) -> Position | None:
        return position_of(self.lat, self.lon)

    @property
    def approximate_position(self) -> Position | None:
        """The position that was looked up from the address. It helps to get there, and decides nothing."""
        return None if self.position else position_of(self.approximate_lat, self.approximate_lon)

    @property
    def rough_position(self) -> Position | None:
        """Where to draw the site on the staff's maps: at a person's position, or else at the approximate one."""
        return self.position or self.approximate_position

    def position_before(self, pin: Position | None) -> Position | None:
        """Return the rough position, unless it is only a street's and a resident's pin says more."""
        return None if pin and self.approximate_by == Precision.STREET else self.rough_position

    @property
    def cnpj(self) -> str:
        """The formatted CNPJ, or an empty text if the site has none. It never gives a CPF."""
        return "" if tax_ids.is_cpf(self.tax_id) else tax_ids.formatted(self.tax_id)

    @property
    def masked_tax_id(self) -> str:
        return tax_ids.masked(self.tax_id)

    @property
    def licence_expired(self) -> bool:
        return self.licence_until is not None and self.licence_until < timezone.localdate()

    @property
    def current(self) -> "Site":
        """This site, or the one that stands for it since a merge."""
        return self.merged_into.current if self.merged_into else self


class Upload(Record):
    """A spreadsheet between its preview and its import. It may hold CPFs, so it is not kept."""

    sent_by = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    data = models.BinaryField()
