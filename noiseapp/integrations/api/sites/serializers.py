"""A site, as it is shown and as it is sent."""

from typing import Any

from rest_framework import serializers

from noiseapp.integrations.api import strict
from noiseapp.integrations.api.fields import Positioned, Text
from noiseapp.registers.sites import tax_ids
from noiseapp.registers.sites.models import LABELS, Site

_APPROXIMATE = ("approximate_lat", "approximate_lon")
_LOOKED_UP = "Looked up from the address while `lat` and `lon` are null. No verdict or document uses it."


class SiteSerializer(serializers.ModelSerializer):
    """Without `personal_data`, an unconfirmed site's details are null: they are a resident's words."""

    name = serializers.CharField(allow_null=True)
    address = serializers.CharField(allow_null=True)
    neighbourhood = serializers.CharField(allow_null=True)
    activity = serializers.CharField(allow_null=True)
    licence = serializers.CharField(allow_null=True)
    tax_id = serializers.CharField(
        allow_null=True, help_text="A CNPJ, or empty. A CPF is null, unless one site is read with `personal_data`."
    )
    approximate_lat = serializers.FloatField(read_only=True, allow_null=True, help_text=_LOOKED_UP)
    approximate_lon = serializers.FloatField(read_only=True, allow_null=True, help_text=_LOOKED_UP)

    class Meta:
        model = Site
        fields = ["id", "confirmed", "merged_into", *LABELS, *_APPROXIMATE, "updated_at"]

    def to_representation(self, instance: Site) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if tax_ids.is_cpf(instance.tax_id) and not self.context.get("cpf"):
            shown["tax_id"] = None
        if instance.confirmed or self.context["view"].sees_personal_data:
            return shown
        return shown | dict.fromkeys((*LABELS, *_APPROXIMATE))


class SiteDetailsSerializer(Positioned):
    """The name, address and position are printed in public reports. Leave out whatever points to who complained."""

    name = Text(120)
    address = Text(200, required=True)
    neighbourhood = Text(80)
    activity = Text(200)
    tax_id = Text(30, help_text="A CNPJ or a CPF, with or without punctuation.")
    licence = Text(60)
    licence_until = strict.Day(required=False, allow_null=True)
    small_business = serializers.BooleanField(required=False, allow_null=True, help_text="A MEI, ME or EPP.")

    def validate_tax_id(self, text: str) -> str:
        return text and tax_ids.parse(text)
