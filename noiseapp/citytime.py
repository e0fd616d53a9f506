"""The city's time zone, for code that runs with or without Django."""

import os
import tempfile
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from noiseapp import folders
from noiseapp.phrases import PhraseError

_FILE = "time-zone"


def configured_zone() -> str:
    return os.environ.get("NOISEAPP_TIME_ZONE", "")


def chosen_zone() -> str:
    """What an administrator chose. It lies in the data folder, where commands with no database find it too."""
    try:
        return (folders.data_dir() / _FILE).read_text().strip()
    except (FileNotFoundError, NotADirectoryError, PermissionError):
        return ""


def choose_zone(name: str) -> None:
    with tempfile.NamedTemporaryFile("w", dir=folders.data_dir(), delete=False) as draft:
        draft.write(name)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(folders.data_dir() / _FILE)


def city_zone() -> ZoneInfo:
    name = configured_zone() or chosen_zone() or "America/Sao_Paulo"
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise PhraseError(
            "bad_time_zone", "NOISEAPP_TIME_ZONE: %(name)r is not a zone like America/Manaus.", name=name
        ) from None
