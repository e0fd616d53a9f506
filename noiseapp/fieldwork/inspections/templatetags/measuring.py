"""Filters that link a page to the measuring screen."""

from django import template

from noiseapp.fieldwork.inspections import measuring_screen

register = template.Library()
register.filter("measuring_screen", measuring_screen.of_case)
register.filter("visit_address", measuring_screen.or_closing)
