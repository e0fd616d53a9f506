"""Loads a street file. The old file of its kind stays whole and in use until the new one's pack is complete."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.models import City
from noiseapp.base.files import services as stored_files
from noiseapp.base.jobs import outbox
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import FileKind, Item, Progress, Town

#: The event of a file that was loaded or removed. It has no data.
LOADED = "streets.loaded"
CREDITS = {FileKind.OSM: "© OpenStreetMap", FileKind.CNEFE: "IBGE (CNEFE)"}


def load_file(path: Path, *, name: str = "", by: User | None = None, progress: Progress = float) -> StreetFile:
    """Load an OpenStreetMap extract or an address register, whichever its content shows it to be."""
    from noiseapp.registers.streets import files

    kind = files.kind_of(path)
    return install(kind, files.read(path, _town(kind), progress), name=name or path.name, by=by)


def _town(kind: FileKind) -> Town:
    from shapely import box

    city = City.current()
    return Town(city.name, city.state, tuple(box(*each.bounds) for each in packs.current() if each.kind != kind))


def install(
    kind: FileKind, items: Iterable[Item], *, name: str = "", credit: str = "", by: User | None = None
) -> StreetFile:
    """Make a pack of the items, and put it in the place of the one of its kind."""
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as folder:
        summary = packs.build(path := Path(folder, "pack"), kind, items)
        if not (summary["streets"] or summary["addresses"]):
            raise ValidationError(_("This file has no named street and no address. Download the whole town's file."))
        with path.open("rb") as built:
            pack = stored_files.written(File(built))  # before the transaction, as it may take seconds
    values = {"name": name[:200], "credit": credit or CREDITS[kind], "summary": summary, "loaded_at": timezone.now()}
    with transaction.atomic():
        pack.save()
        older = StreetFile.objects.select_for_update().filter(kind=kind).first()
        loaded, _new = StreetFile.objects.update_or_create(kind=kind, defaults=values | {"pack": pack})
        if older:
            stored_files.remove(older.pack)
        audit.record("streets.loaded", loaded, by=by, kind=str(kind), addresses=summary["addresses"])
        outbox.publish(LOADED)
    return loaded
