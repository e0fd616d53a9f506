"""Packs: the read-only SQLite files that hold a loaded file's addresses, shapes, schools and hospitals.

A pack lies outside the city's database, so that loading millions of addresses locks nothing there.
"""

import hashlib
import logging
import shutil
import sqlite3
import threading
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import DatabaseError
from django.http import Http404
from filelock import FileLock

from noiseapp.base.core.models import DamagedFileError, StoredFile
from noiseapp.lib.storage import bucket
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import Amenity, FileKind

log = logging.getLogger(__name__)
_thread = threading.local()
_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")


class Pack(NamedTuple):
    kind: FileKind
    #: The start of the pack's hash.
    version: str
    credit: str
    #: West, south, east and north.
    bounds: tuple[float, ...]
    #: This thread's connection.
    db: sqlite3.Connection


def current() -> list[Pack]:
    """Return the loaded packs, OpenStreetMap's first. One that is lost or damaged is left out, and stops no work."""
    whole = StreetFile.objects.filter(damaged=False).order_by("-kind")
    rows = whole.values_list("kind", "credit", "summary", "pack__path", "pack__sha256")
    known: dict[str, sqlite3.Connection] = getattr(_thread, "connections", {})
    packs, _thread.connections = [], {}
    for kind, credit, summary, path, sha256 in rows:
        try:
            db = known.get(path) or _open(_local_copy(StoredFile(path=path, sha256=sha256), kind))
        except (OSError, DamagedFileError, sqlite3.Error):
            log.error("The pack of streets %s cannot be opened. Load its file again.", path)
            continue
        _thread.connections[path] = db
        packs.append(Pack(FileKind(kind), sha256[:12], credit, tuple(summary["bounds"]), db))
    return packs


def mark_damaged() -> bool:
    """Check each pack against its hash, note the result for every process, and tell whether any is damaged."""
    found = False
    for loaded in StreetFile.objects.select_related("pack"):
        try:
            with _local_copy(loaded.pack, loaded.kind).open("rb") as file:
                damaged = hashlib.file_digest(file, "sha256").hexdigest() != loaded.pack.sha256
        except (OSError, DamagedFileError):
            continue  # `current` leaves it out for as long as it cannot be opened
        if damaged != loaded.damaged:
            StreetFile.objects.filter(pk=loaded.pk).update(damaged=damaged)
        if damaged:
            log.error("The pack of streets %s is damaged. Load its file again.", loaded.pack.path)
            found = True
    return found


def despite_damage(read: Callable[_Given, _Result]) -> Callable[_Given, _Result]:
    """Decorate a function that reads `current` packs, so that it runs again without one that turns out damaged.

    Opening a pack reads only its start, and spoilt bytes further on can raise any error.
    """

    @wraps(read)
    def reading(*given: _Given.args, **options: _Given.kwargs) -> _Result:
        try:
            return read(*given, **options)
        except (Http404, DatabaseError):
            raise
        except Exception:
            if not mark_damaged():
                raise
        return read(*given, **options)

    return reading


def _open(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1&mode=ro", uri=True)
    db.execute("PRAGMA cache_size = -256")  # KiB. Every thread has a connection, and the system caches the file once
    db.execute("SELECT 1 FROM amenities LIMIT 1")
    return db


def _local_copy(file: StoredFile, kind: str) -> Path:
    """Return where a pack lies on this host. From a bucket it is fetched once, and replaces the copy of its kind."""
    if not bucket.configured():
        return Path(default_storage.path(file.path))
    folder = Path(settings.DATA_DIR, "streets")
    folder.mkdir(mode=0o700, exist_ok=True)
    copy = folder / f"{kind}-{file.sha256}"
    with FileLock(folder / f"{kind}.lock"):
        if not copy.exists():
            for older in folder.glob(f"{kind}-*"):
                older.unlink()
            with file.open() as stored, (draft := copy.with_suffix(".tmp")).open("wb") as written:
                shutil.copyfileobj(stored, written)
            draft.rename(copy)
    return copy


@despite_damage
def amenities() -> list[Amenity]:
    """Return the schools and hospitals of every pack."""
    return [Amenity(*row) for pack in current() for row in pack.db.execute("SELECT * FROM amenities")]


def credit() -> str:
    """Return the credit of the loaded street files, which is empty if there is none."""
    return ", ".join(dict.fromkeys(each.credit for each in current()))
