"""Each module here holds one subject's routes."""

from importlib import import_module
from pkgutil import iter_modules

from django.urls import URLPattern


def collected() -> list[URLPattern]:
    return [route for each in iter_modules(__path__) for route in import_module(f"{__name__}.{each.name}").urlpatterns]
