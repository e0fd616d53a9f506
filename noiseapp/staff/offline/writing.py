"""Saves or removes one entry of a draft, through the forms and services that the API uses too."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.records import save_record
from noiseapp.base.forms import json_forms
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import photos, points, readings, uploads
from noiseapp.fieldwork.inspections.forms.readings import OctavesForm, ReadingForm, TypedForm
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Placement, Point, Reading
from noiseapp.fieldwork.offline.drafts import Entry, Problem, RefusedError
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.fieldwork.recordings import intake
from noiseapp.fieldwork.recordings.models import Delivery
from noiseapp.registers.instruments.models import Instrument
from noiseapp.staff.offline.parts import EXTRAS, PARTS, POINTS, STEPS, UPLOADS
from noiseapp.staff.offline.stored import Record

_POINT_FIELDS = {name for each in POINTS.values() for name in each.form.base_fields}


def stray(entry: Entry) -> RefusedError:
    return RefusedError(Problem(_("This does not belong in this visit. Remove it."), entry.key))


def twin(point: Entry) -> RefusedError:
    label = str(PARTS[point.part].form.base_fields["description"].label)
    message = _("Another point is just like this one. Tell them apart.")
    return RefusedError(Problem(message, point.key, "description", label))


def refused(entry: Entry, refusal: ValidationError, form: forms.Form | None) -> RefusedError:
    """Turn a refusal into the entry's problems, each at the field of the form that it blames."""
    problems = []
    for name, errors in refusal.update_error_dict({}).items():
        field = (name, str(form.fields[name].label)) if form and name in form.fields else ()
        problems.append(Problem(" ".join(ValidationError(errors).messages), entry.key, *field))
    return RefusedError(*problems)


@contextmanager
def refusing(entry: Entry, form: forms.Form | None = None) -> Iterator[None]:
    """Undo a block that raises `ValidationError`, and raise the entry's problems instead."""
    try:
        with transaction.atomic():
            yield
    except ValidationError as refusal:
        raise refused(entry, refusal, form) from None


@contextmanager
def checked(entry: Entry, form: forms.Form) -> Iterator[dict[str, Any]]:
    """Give a form's values to a block that saves them. Whatever the form or the block refuses is a problem."""
    with refusing(entry, form):
        for name, named in entry.files.items():
            if len(form.files.getlist(name)) != len(named):
                field = name if name in form.fields else NON_FIELD_ERRORS
                form.errors.pop(field, None)
                form.add_error(field, _("The phone lost this file. Choose it again."))
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        yield dict(form.cleaned_data)


def fill(kind: type[forms.Form], entry: Entry, files: MultiValueDict, **options: Any) -> forms.Form:
    """Return a form that is bound to an entry's values and files."""
    own = {name: sent for name in entry.files if (sent := files.getlist(f"{entry.key}/{name}"))}
    return json_forms.fill(kind, entry.values | own, **options)


class Writer:
    """Writes entries into an open inspection. `point` is an entry's parent, and `record` what it became before."""

    def __init__(self, inspection: Inspection, files: MultiValueDict, by: User) -> None:
        self.inspection, self.files, self.by = inspection, files, by

    def save(self, entry: Entry, point: Point | None, record: Record | None = None) -> Record | None:
        """Save an entry and return its record, or raise `RefusedError`."""
        with checked(entry, self._form(entry, point, record)) as values:
            if entry.part in STEPS:
                self._save_step(entry.part, values)
                return None
            if entry.part in POINTS:
                return self._save_point(entry.part, values, record)
            if point is None:
                return self._save_photo(values, record)
            if entry.part in EXTRAS:
                points.change_point(point, by=self.by, **values)
                return None
            if entry.part in UPLOADS:
                return self._upload(point, entry.sound, values, record)
            if isinstance(record, Reading):
                readings.set_sound(record, entry.sound, by=self.by)
                return readings.save_typed(record, by=self.by, **values)
            return readings.save_typed(Reading(point=point, sound=entry.sound), by=self.by, **values)

    def remove(self, entry: Entry, point: Point | None, record: Record | None) -> None:
        """Remove what an entry recorded. A visit needs its steps, so of those only the final check can go."""
        with refusing(entry):
            if record:
                self._remove(record)
            elif entry.part in EXTRAS and point:
                self.save(Entry(key=entry.key, part=entry.part), point)
            elif entry.part == "check":
                self.inspection = inspections.record(self.inspection, by=self.by, checked_at=None, read_after=None)

    def _form(self, entry: Entry, point: Point | None, record: Record | None) -> forms.Form:
        kind, options = PARTS[entry.part].form, dict[str, Any]()
        if point and issubclass(kind, ReadingForm):
            options["point"] = point
            if issubclass(kind, TypedForm):  # the room may have been edited since
                kind = OctavesForm if point.by_nc_curves else TypedForm
                options["initial"] = {"photo": isinstance(record, Reading) and record.photo_id}
        if entry.part == "instruments":  # one that has left service since is still the one that was used
            options["initial"] = {name: _instrument(entry.values.get(name, "")) for name in ("meter", "calibrator")}
        form = fill(kind, entry, self.files, **options)
        if isinstance(record, Photo) and "photo" not in form.files:  # it keeps its picture
            del form.fields["photo"]
        return form

    def _save_step(self, part: str, values: dict[str, Any]) -> None:
        if part == "site":
            self.inspection = inspections.record_site(self.inspection, by=self.by, **values)
            return
        was_dated_back = self.inspection.started_at == self.inspection.adjusted_at
        self.inspection = visit = inspections.record(self.inspection, by=self.by, **values)
        if part == "instruments" and not visit.corrects_id:  # it began before it arrived
            first = Receipt.objects.filter(inspection=visit).order_by("pk").first()
            arrived = (first.received_at if first else timezone.now()) if was_dated_back else visit.started_at
            save_record(visit, {"started_at": min(arrived, values["adjusted_at"])})

    def _save_point(self, placement: str, values: dict[str, Any], point: Record | None) -> Point:
        if not isinstance(point, Point):
            return points.add_point(self.inspection, by=self.by, placement=placement, **values)
        if placement != point.placement:
            if Placement.ROOM in (placement, point.placement) and (point.readings.exists() or point.tracks.exists()):
                raise ValidationError(_("A room is measured in another way. Add a new point, and remove this one."))
            values = {name: getattr(Point(), name) for name in _POINT_FIELDS} | values
        return points.change_point(point, by=self.by, placement=placement, **values)

    def _save_photo(self, values: dict[str, Any], photo: Record | None) -> Photo:
        upload = values.pop("photo", None)
        if isinstance(photo, Photo) and not upload:
            photos.describe_photo(photo, by=self.by, **values)
            return photo
        if photo:
            self._remove(photo)
        return photos.add_photo(self.inspection, by=self.by, data=photos.redraw_upload(upload), **values)

    def _upload(self, point: Point, sound: str, values: dict[str, Any], replaced: Record | None) -> Record:
        """Send a meter's files. Return their reading if they gave just one at once, or else the upload."""
        if replaced:
            self._remove(replaced)
        before = list(point.readings.values_list("pk", flat=True))
        delivery = uploads.send(point, sound, by=self.by, in_a_transaction=True, **values)
        added = list(point.readings.exclude(pk__in=before))
        return added[0] if len(added) == 1 else delivery

    def _remove(self, record: Record) -> None:
        if isinstance(record, Point):
            points.remove_point(record, by=self.by)
        elif isinstance(record, Reading):
            readings.remove_reading(record, by=self.by)
        elif isinstance(record, Photo):
            photos.remove_photo(record, by=self.by)
        elif record.status == Delivery.Status.DONE:
            raise ValidationError(_("This file has already been read. Change it under its point, with a signal."))
        else:  # afterwards, as a worker locks a delivery before the inspection
            transaction.on_commit(partial(intake.discard, record))


def _instrument(typed: str) -> Instrument | None:
    return Instrument.objects.filter(pk=typed).first() if typed.isdecimal() and len(typed) < 19 else None
