"""Brazil's time zones, and the one that an administrator chose while the server was running."""

from contextlib import AbstractContextManager, nullcontext

from django.utils import timezone

from noiseapp import citytime

#: By hours from UTC. Brazil has had no summer time since 2019.
ZONES = {-2: "America/Noronha", -3: "America/Sao_Paulo", -4: "America/Manaus", -5: "America/Rio_Branco"}


def city_time() -> AbstractContextManager[object]:
    """Around each request and job, so that no process needs a restart."""
    return timezone.override(citytime.city_zone()) if citytime.chosen_zone() else nullcontext()
