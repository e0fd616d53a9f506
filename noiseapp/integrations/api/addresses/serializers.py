"""An address, as the look-up shows it."""

from rest_framework import serializers

from noiseapp.registers.streets.records import Precision


class FoundAddressSerializer(serializers.Serializer):
    street = serializers.CharField()
    number = serializers.CharField(help_text="Empty where only the street is meant.")
    neighbourhood = serializers.CharField(help_text="Empty where the street files give none.")
    lat = serializers.FloatField()
    lon = serializers.FloatField()
    precision = serializers.ChoiceField(
        [each.value for each in Precision],
        help_text="`number` is a known address, `interpolated` is estimated from other numbers, "
        "and `street` is some point of the street.",
    )


class AddressLookupSerializer(serializers.Serializer):
    results = FoundAddressSerializer(many=True, help_text="The best first. Empty where nothing is alike.")
