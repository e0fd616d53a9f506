"""What the office's resources share."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.db.models import Model
from django.utils import timezone
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied

from noiseapp.accounts.models import ApiKey, User
from noiseapp.accounts.roles import May
from noiseapp.api import strict
from noiseapp.core.fields import CLOCK_SLACK
from noiseapp.core.forms import printable


class Text(serializers.CharField):
    """Cleaned as the pages clean it."""

    def __init__(self, most: int, *, required: bool = False, **options: Any) -> None:
        super().__init__(max_length=most, required=required, allow_blank=not required, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        if not (text := printable(data.replace("\r\n", "\n"))) and not self.allow_blank:
            self.fail("blank")
        return text


class Id(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=2**63 - 1, **options)


class PastMoment(strict.Moment):
    def to_internal_value(self, value: Any) -> Any:
        if (moment := super().to_internal_value(value)) > timezone.now() + CLOCK_SLACK:
            raise serializers.ValidationError("That is in the future. Check the date, the time and its offset.")
        return moment


class Code(serializers.ChoiceField):
    """For an answer: null where the record has none."""

    def __init__(self, choices: Any, **options: Any) -> None:
        super().__init__(choices, allow_null=True, **options)

    def to_representation(self, value: Any) -> Any:
        return value or None


class Positioned(strict.Strict):
    lat = serializers.FloatField(min_value=-85, max_value=85, required=False, allow_null=True)
    lon = serializers.FloatField(min_value=-180, max_value=180, required=False, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name, other in (("lat", "lon"), ("lon", "lat")):
            if (other in attrs and name not in attrs) or (attrs.get(name) is None and attrs.get(other) is not None):
                raise serializers.ValidationError({name: "Give both lat and lon, or neither."})
        return attrs


def actor(key: ApiKey, permission: May) -> User | ApiKey:
    """Who makes a write that needs no person. A key that is bound to an account can do no more than it."""
    if key.account and not key.account.may(permission):
        raise PermissionDenied(f"This key acts as {key.account.username}, who lacks the permission {permission}.")
    return key.account or key


def named(model: Any, field: str, **lookup: Any) -> Any:
    """The record that a body's field names."""
    if (found := model._default_manager.filter(**lookup).first()) is None:
        raise serializers.ValidationError({field: f"There is no such {field}. Check it."})
    return found


def through_form(page: type[forms.Form], record: Model, sent: Mapping[str, Any], **options: Any) -> dict[str, Any]:
    """What the page would save if it were opened on this record, and these answers were changed."""
    data: dict[str, Any] = {}
    form = page(data=data, **options)
    if strays := dict.fromkeys(sent.keys() - form.fields, "This kind of record has no such field. Leave it out."):
        raise serializers.ValidationError(strays)
    for name, field in form.fields.items():
        held = record.serializable_value(name) if record.pk and hasattr(record, name) else None
        value = sent.get(name, field.initial if held is None else held)
        data[name] = value if isinstance(value, list) else "" if value is None else str(value)
    if not form.is_valid():
        raise serializers.ValidationError({name: list(map(str, said)) for name, said in form.errors.items()})
    return dict(form.cleaned_data)
