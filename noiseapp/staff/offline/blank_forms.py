"""The parts' empty forms, and their rules as data, with which a phone names a slip before the server sees it.

The figures and the words are read off the forms, the services and the evaluation, so the script holds none of its own.
Nothing here comes from the database or the clock: the page is the same for everyone.
"""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.translation import gettext as _

from evaluation.bands import A_WEIGHTING
from evaluation.nbr10151 import rooms
from evaluation.nbr10151.conditions import OperatingRange
from evaluation.nbr10151.instruments import LARGEST_DRIFT
from evaluation.nbr10151.rating import DISTINCT_FROM
from evaluation.nbr10151.visit import CLOCK_TOLERANCE, LONGEST_PAUSE
from noiseapp.base.core import geometry
from noiseapp.base.forms.common import Form, PositionForm
from noiseapp.base.forms.fields import CLOCK_SLACK, EARLIEST_YEAR, LOUDEST_READING, MomentField, NumberField
from noiseapp.base.forms.looked_up import SAME_DEGREES, UNCONFIRMED, LookedUpField
from noiseapp.base.forms.pasted_fields import LEVELS, SpectrumField
from noiseapp.cases import site_texts
from noiseapp.fieldwork.inspections.distances import CRAMPED
from noiseapp.fieldwork.inspections.evidence import photos, points, readings
from noiseapp.fieldwork.inspections.forms.readings import DURATIONS, ReadingForm
from noiseapp.fieldwork.inspections.judging import periods, point_warnings
from noiseapp.fieldwork.inspections.models import Placement, Point
from noiseapp.fieldwork.inspections.services import LONGEST_SERIES
from noiseapp.fieldwork.recordings.forms import FilesField
from noiseapp.fieldwork.recordings.size_limits import too_large
from noiseapp.lib.pasted import uploads as sheets
from noiseapp.meterfiles import MAX_BYTES
from noiseapp.registers.instruments.fields import InstrumentField
from noiseapp.registers.sites import tax_ids
from noiseapp.registers.sites.bare_addresses import CONTACT
from noiseapp.registers.zoning.models import AreaType, Doubt
from noiseapp.registers.zoning.selectors import COVERED
from noiseapp.staff.offline.parts import PARTS


def parts() -> list[dict[str, Any]]:
    """Return each part's name, title, introduction and empty form."""
    return [{"name": name, **part._asdict(), "form": _blank(part.form)} for name, part in PARTS.items()]


def _blank(kind: type[forms.Form]) -> forms.Form:
    """Return an empty form. The screen adds its own box of addresses, as it may have no signal."""
    options = {"point": Point(placement=Placement.ROOM)} if issubclass(kind, ReadingForm) else {}
    form = kind(**options)  # type: ignore[arg-type]
    if isinstance(form, Form):
        form.suggests = False
    for field in form.fields.values():
        if callable(field.initial):
            field.initial = None
        if isinstance(field, InstrumentField):
            field.choices, field.help_text = [("", field.empty_label or "")], ""
    return form


def rules() -> dict[str, Any]:
    """Return what `static/js/visit/rules.js` reads: each part's fields and objections, and the figures of the rest."""
    return {
        "parts": {each["name"]: _form_rules(each["name"], each["form"]) for each in parts()},
        "brazil": geometry.BRAZIL,
        "metresPerDegree": geometry.METRES_PER_DEGREE,
        "covered": COVERED,
        "areas": dict(AreaType.choices),
        "doubts": dict(Doubt.choices),
        "cpf": tax_ids.CPF_IN_TEXT.pattern,
        "contact": CONTACT.pattern,
        "pointing": site_texts.POINTING.pattern,
        "aWeighting": A_WEIGHTING,
        "loudest": LOUDEST_READING,
        "durations": DURATIONS,
        "most": {"points": points.MOST_POINTS, "readings": readings.MOST_READINGS, "photos": photos.MOST_PHOTOS},
        "room": {"fewest": rooms.FEWEST_POINTS, "area": rooms.AREA_PER_POINT},
        "weather": OperatingRange().model_dump(),
        "drift": LARGEST_DRIFT,
        "louder": DISTINCT_FROM,
        "farFromSource": point_warnings.FAR_FROM_SOURCE_METRES,
        "seconds": {
            "series": LONGEST_SERIES.total_seconds(),
            "pause": LONGEST_PAUSE.total_seconds(),
            "tolerance": CLOCK_TOLERANCE.total_seconds(),
            "lateResidual": periods.RESIDUAL_FAR_IN_TIME.total_seconds(),
        },
    }


def _form_rules(part: str, form: forms.Form) -> dict[str, Any]:
    objections = [*(form.objections() if isinstance(form, Form) else ()), *CRAMPED.get(part, ())]
    fields = {
        name: _field_rules(field) | ({"required": field.error_messages["required"]} if field.required else {})
        for name, field in form.fields.items()
    }
    return {
        "fields": fields,
        "objections": [each._asdict() for each in objections],
        "addressBox": form.address_box if isinstance(form, PositionForm) else None,
    }


def _said(field: forms.Field, wrong: object) -> str:
    """Return the words with which a field refuses a wrong value."""
    try:
        field.clean(wrong)
    except ValidationError as refusal:
        return " ".join(refusal.messages)
    raise AssertionError(f"{field.label} takes {wrong!r}")


def _field_rules(field: forms.Field) -> dict[str, Any]:  # noqa: C901
    """Describe one field. A kind that the script does not know is an error, so that no rule is left out unnoticed."""
    match field:
        case NumberField(between=between):
            return _range_rules(field, *between) | {"kind": "number", "places": field.places}
        case forms.IntegerField(min_value=int(lowest), max_value=int(highest)):
            return _range_rules(field, lowest, highest) | {"kind": "whole"}
        case forms.CharField(max_length=int(most)):
            long = _said(field, "x" * (most + 1)).replace(str(most + 1), "{count}")
            return {"kind": "text", "most": most, "long": long, "null": _said(field, "\0")}
        case forms.BooleanField():
            return {"kind": "tick"}
        case LookedUpField():
            return {"kind": "lookup", "same": SAME_DEGREES, "unconfirmed": UNCONFIRMED}
        case InstrumentField():
            return {"kind": "instrument", "invalid": field.error_messages["invalid_choice"]}
        case forms.ChoiceField():
            choices = [str(value) for value, _label in field.widget.choices]
            return {"kind": "choice", "choices": choices, "invalid": _said(field, "{value}")}
        case MomentField():
            years = (EARLIEST_YEAR, EARLIEST_YEAR + 100)
            words = {"invalid": "x", "implausible": f"{years[0] - 1}-06-01", "future": f"{years[1]}-06-01"}
            said = {name: _said(field, wrong) for name, wrong in words.items()}
            return {"kind": "moment", "years": years, "slack": CLOCK_SLACK.total_seconds(), **said}
        case forms.TimeField():
            return {"kind": "time", "invalid": _said(field, "x")}
        case SpectrumField():
            return {"kind": "spectrum", "sets": field.band_sets, "between": LEVELS, "bytes": sheets.MAX_BYTES}
        case FilesField():
            many = _said(field, [SimpleUploadedFile("log", b"x")] * (field.most + 1))
            return _file_rules(field, MAX_BYTES, too_large()) | {"kind": "files", "most": field.most, "many": many}
        case forms.FileField():
            large = _("The photo is too large. Take it at a lower resolution.")
            return _file_rules(field, photos.MOST_BYTES, large) | {"kind": "photo"}
    raise NotImplementedError(type(field))


def _range_rules(field: forms.Field, lowest: float, highest: float) -> dict[str, Any]:
    low, high = (_said(field, str(each)) for each in (round(lowest - 1), round(highest + 1)))
    return {"between": (lowest, highest), "invalid": _said(field, "x"), "low": low, "high": high}


def _file_rules(field: forms.Field, most_bytes: int, large: str) -> dict[str, Any]:
    return {"bytes": most_bytes, "large": large, "empty": field.error_messages["empty"]}
