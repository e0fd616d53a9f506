"""Plans what a spreadsheet would do to the register of sites, and applies all of that or none."""

from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit.models import Entry
from noiseapp.base.core import canonical, records
from noiseapp.base.core.models import Counter
from noiseapp.registers.sites import matching, placing, spreadsheet
from noiseapp.registers.sites.models import LABELS, PLACED_BY, UNPLACED, Site, Upload

KEPT_FOR = timedelta(hours=1)
#: The decimal places of an exported coordinate.
PLACES = 7
_BATCH = 500


class Change(NamedTuple):
    """What one row does to one site."""

    line: int
    #: As it would be saved.
    site: Site
    #: The present values of the fields that would change.
    before: dict[str, Any]
    confirms: bool = False
    #: Made from the row alone, for a reader who must not learn that the site is a resident's words.
    disguise: "Change | None" = None


@dataclass
class Plan:
    """What an import would do. `ignored` holds the headings of the columns that are not read."""

    faults: list[spreadsheet.Fault]
    ignored: list[str]
    created: list[Change] = field(default_factory=list)
    updated: list[Change] = field(default_factory=list)
    #: Rows of sites that have been merged into others, and are left alone.
    merged: list[Change] = field(default_factory=list)
    unchanged: int = 0

    def digest(self) -> str:
        """Return a hash that differs if the import would do anything else.

        It is keyed, so that guesses cannot be tried.
        """
        changes = (
            (each.site.pk, each.before, [getattr(each.site, name) for name in LABELS])
            for each in self.created + self.updated
        )
        return salted_hmac("site import", repr(list(changes)), algorithm="sha256").hexdigest()

    def shown_to(self, reader: User) -> "Plan":
        """Return the plan as a reader may see it.

        For one who may not see complainants, an unconfirmed site shows as new, which hides where people have
        complained.
        """
        if reader.may(May.SEE_COMPLAINANT):
            return self
        as_new = [each.disguise for each in self.updated if each.disguise]
        return replace(
            self,
            created=sorted(self.created + as_new, key=lambda each: each.line),
            updated=[each for each in self.updated if not each.disguise],
            merged=[each.disguise or each for each in self.merged],
        )


def plan(data: bytes) -> Plan:
    """Return what importing a file would do, and save nothing."""
    return _plan(spreadsheet.read(data), Site.with_merged.all())


def _plan(sheet: spreadsheet.Sheet, sites: QuerySet[Site]) -> Plan:
    rows, faults = matching.match(sheet.records, sites.order_by("pk"))
    planned = Plan(sorted(sheet.faults + faults, key=lambda each: each.line), sheet.ignored)
    for row in rows:
        if (site := row.site) is None:
            planned.created.append(_as_new(row))
        elif site.merged_into_id:
            alone = Change(row.line, Site(address=row.values["address"]), {})
            planned.merged.append(Change(row.line, site, {}, disguise=alone))
        else:
            # An empty cell erases nothing but a resident's words, which must not become confirmed.
            values = row.values if site.confirmed else {"name": "", "neighbourhood": ""} | row.values
            if site.position and all(values.get(name) == round(getattr(site, name), PLACES) for name in ("lat", "lon")):
                values = values | site.position._asdict()  # its own position, as the export rounded it
            before = {name: getattr(site, name) for name in values if values[name] != getattr(site, name)}
            if before or not site.confirmed:
                disguise = None if site.confirmed else _as_new(row)
                planned.updated.append(Change(row.line, site, before, confirms=not site.confirmed, disguise=disguise))
                vars(site).update(values, confirmed=True)
            else:
                planned.unchanged += 1
    return planned


def _as_new(row: matching.Match) -> Change:
    return Change(row.line, Site(**row.values, address_key=row.address_key, confirmed=True), {})


@transaction.atomic
def store_upload(data: bytes, *, by: User) -> None:
    """Keep a file for its preview, in place of this person's last one."""
    forget_abandoned()
    Upload.objects.update_or_create(sent_by=by, defaults={"data": data, "sent_at": timezone.now()})


def stored_upload(by: User) -> bytes | None:
    """Return the file that this person sent for a preview, unless it has expired."""
    upload = Upload.objects.filter(sent_by=by, sent_at__gte=timezone.now() - KEPT_FOR).first()
    return bytes(upload.data) if upload else None


def delete_upload(by: User) -> None:
    """Delete the file that this person sent for a preview."""
    Upload.objects.filter(sent_by=by).delete()


def forget_abandoned() -> None:
    Upload.objects.filter(sent_at__lt=timezone.now() - KEPT_FOR).delete()


def apply(data: bytes, *, by: User, seen: str) -> Plan:
    """Do what the preview whose digest is `seen` showed."""
    sheet = spreadsheet.read(data)
    with transaction.atomic():
        # Two imports at once would each create the same sites.
        Counter.objects.select_for_update().get_or_create(series="site_import", year=0)
        planned = _plan(sheet, Site.with_merged.select_for_update(no_key=True))
        if planned.faults or planned.digest() != seen:
            raise ValidationError(_("The sites or the file changed after the preview. Nothing was saved: check again."))
        Site.objects.bulk_create([each.site for each in planned.created], _BATCH)
        _update(planned.updated)
        entries = [_entry(each, by, created=True) for each in planned.created]
        Entry.objects.bulk_create(entries + [_entry(each, by, created=False) for each in planned.updated], _BATCH)
        delete_upload(by)
        placing.place_later()
    return planned


def _update(changes: list[Change]) -> None:
    """Save the changed sites by an upsert, because `bulk_update` takes minutes over tens of thousands of rows."""
    sites, names = [each.site for each in changes], [*LABELS, *UNPLACED, "confirmed", "words", "updated_at"]
    for each in changes:
        each.site.updated_at = timezone.now()
        if PLACED_BY.intersection(each.before):
            vars(each.site).update(UNPLACED)
    Site.objects.bulk_create(sites, _BATCH, update_conflicts=True, update_fields=names, unique_fields=["pk"])


def _entry(change: Change, by: User, *, created: bool) -> Entry:
    details = canonical.text({"created": created, "confirmed": change.confirms, "changed": list(change.before)})
    return Entry(
        actor=records.reference(by), action="site.imported", subject=records.reference(change.site), details=details
    )
