"""Tells a form's address box whether there is anything to suggest."""

from django import template

from noiseapp.registers.streets import packs

register = template.Library()


@register.simple_tag
def address_sources() -> str:
    return packs.credit()
