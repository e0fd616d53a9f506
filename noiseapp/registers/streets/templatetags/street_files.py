from django import template

from noiseapp.registers.streets.models import StreetFile

register = template.Library()


@register.simple_tag
def has_damaged_streets() -> bool:
    return StreetFile.objects.filter(damaged=True).exists()
