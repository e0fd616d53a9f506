"""The city's time zone, for code that runs with or without Django."""

import os
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from noiseapp.phrases import PhraseError


def city_zone() -> ZoneInfo:
    name = os.environ.get("NOISEAPP_TIME_ZONE") or "America/Sao_Paulo"
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise PhraseError(
            "bad_time_zone", "NOISEAPP_TIME_ZONE: %(name)r is not a zone like America/Manaus.", name=name
        ) from None
