"""Fields for tables that are pasted from a spreadsheet, or uploaded."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext, gettext_lazy

from noiseapp.base.forms.fields import LOUDEST_READING
from noiseapp.lib import pasted
from noiseapp.lib.phrases import Phrase

LEVELS = (-30, LOUDEST_READING)
_READ_AT_MOST = 2**21


class _Unread(str):
    """The typed text of a box whose uploaded file was refused, with the reason."""

    reason: Phrase


class SheetInput(forms.Textarea):
    """A text box with a file input under it. The file's text goes into the box, so an error loses neither."""

    template_name = "forms/sheet.html"
    needs_multipart_form = True

    def __init__(self, rows: int) -> None:
        super().__init__({"rows": rows, "class": "sheet", "wrap": "off", "spellcheck": "false"})

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> str:
        typed = str(data.get(name) or "")
        if (upload := files.get(f"{name}_file")) is None:
            return typed
        upload.seek(0)
        try:
            return pasted.to_text(upload.read(_READ_AT_MOST))
        except pasted.SheetError as error:
            unread = _Unread(typed)
            unread.reason = error.phrase
            return unread


class _PastedField(forms.Field):
    def __init__(self, label: Any, *, rows: int = 5, **options: Any) -> None:
        super().__init__(label=label, widget=SheetInput(rows), **options)

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def to_python(self, value: Any) -> Any:
        if isinstance(value, _Unread):
            raise ValidationError(value.reason.text(gettext))
        try:
            return self.read(value) if value and value.strip() else []
        except pasted.SheetError as error:
            raise ValidationError(error.phrase.text(gettext)) from None


class SheetField(_PastedField):
    """Gives what `read` makes of the text."""

    def __init__(self, label: Any, read: Callable[[str], Any], **options: Any) -> None:
        self._read = read
        super().__init__(label, **options)

    def read(self, text: str) -> Any:
        return self._read(text)


def has_unread_file(form: forms.BaseForm) -> bool:
    """Return whether a file that was uploaded for one of the form's tables was refused."""
    return any(isinstance(each.data, _Unread) for each in form)


def readings_field(
    label: Any, *choices: tuple[str, ...], between: tuple[float, float] = LEVELS, **options: Any
) -> SheetField:
    """Return a field whose value is groups of `{band: value}` readings."""
    return SheetField(label, lambda text: pasted.band_readings(text, *choices, between=between), **options)


class SpectrumField(_PastedField):
    """A pasted spectrum. Its value is one `{band: level}` reading, or an empty list."""

    #: Whether the form was told that the levels are weighted.
    weighted = False

    def __init__(self, label: Any, *choices: tuple[str, ...], **options: Any) -> None:
        self.band_sets = choices
        super().__init__(label, rows=3, **options)

    def read(self, text: str) -> dict[str, float] | list[None]:
        groups = pasted.band_readings(text, *self.band_sets, between=LEVELS, keep_extra=True, weighted=self.weighted)
        readings = [reading for group in groups for reading in group]
        if len(readings) > 1:
            raise ValidationError(gettext_lazy("There are several spectra here. Give just one."))
        return readings[0] if readings else []


def numbers_field(label: Any, *, holds: pasted.Holds = "readings", **options: Any) -> SheetField:
    """Return a field whose value is a list of levels, or else of counts or durations."""
    read = partial(pasted.marked_numbers, between=(0.001, 10**7) if holds == "counts" else LEVELS, holds=holds)
    return SheetField(label, lambda text: [number for number, _ in read(text)], rows=3, **options)
