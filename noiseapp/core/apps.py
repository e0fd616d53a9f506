from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.utils.module_loading import autodiscover_modules


def _without_jit(connection: Any, **_: Any) -> None:
    """In a large city PostgreSQL would spend seconds compiling queries that run in a tenth of one."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")


class CoreConfig(AppConfig):
    name = "noiseapp.core"

    def ready(self) -> None:
        connection_created.connect(_without_jit)
        import_module("noiseapp.core.heartbeats")
        import_module("noiseapp.core.mail")
        autodiscover_modules("jobs")  # each app's job handlers and event subscribers
