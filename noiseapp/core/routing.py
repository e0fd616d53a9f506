from importlib import import_module
from pkgutil import iter_modules

from django.urls import URLPattern


def collected(package: str) -> list[URLPattern]:
    """The routes of a package in which each module holds one subject's."""
    names = [each.name for each in iter_modules(import_module(package).__path__)]
    return [route for name in names for route in import_module(f"{package}.{name}").urlpatterns]
