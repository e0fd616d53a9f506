"""Loads a street file. The old file of its kind stays whole and in use until the new one's pack is complete."""

import os
import sqlite3
from collections.abc import Iterable
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.models import City, Counter
from noiseapp.base.files import services as stored_files, uploads
from noiseapp.base.forms.common import printable
from noiseapp.base.jobs import outbox
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import FileKind, Item, Progress, Remark, Town

#: The event of a file that was loaded or removed. It has no data.
LOADED = "streets.loaded"
CREDITS = {FileKind.OSM: "© OpenStreetMap", FileKind.CNEFE: "IBGE (CNEFE)"}


def load_file(path: Path, *, name: str = "", by: User | None = None, progress: Progress = float) -> StreetFile:
    """Load an OpenStreetMap extract or an address register, whichever its content shows it to be."""
    from noiseapp.registers.streets import files

    kind = files.kind_of(path)
    return install(kind, files.read(path, _town(kind), progress), name=name or _name_of(path), by=by)


def _name_of(path: Path) -> str:
    """Return a file's name as text, even if a Windows archive left it in another encoding."""
    return printable(os.fsencode(path.name).decode(errors="replace"))


def _town(kind: FileKind) -> Town:
    from shapely import box

    from noiseapp.registers.zoning import selectors as zoning

    city = City.current()
    extents = [zoning.bounds(timezone.localdate()), *(each.bounds for each in packs.current() if each.kind != kind)]
    return Town(city.name, city.state, tuple(box(*each) for each in extents if each))


def install(
    kind: FileKind, items: Iterable[Item | Remark], *, name: str = "", credit: str = "", by: User | None = None
) -> StreetFile:
    """Make a pack of the items, and put it in the place of the one of its kind."""
    from noiseapp.registers.streets import building

    with uploads.named_scratch_file() as built:
        try:
            summary = building.build(Path(built.name), kind, items)
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise
            words = _("The server's disk is full or failing. Make room, and load the file again.")
            raise ValidationError(words) from None
        if not (summary["streets"] or summary["addresses"]):
            raise ValidationError(_("This file has no named street and no address. Download the whole town's file."))
        pack = stored_files.written(File(built))  # before the transaction, as it may take seconds
    values = {"name": name[:200], "credit": credit or CREDITS[kind], "summary": summary}
    with transaction.atomic():
        pack.save()
        Counter.objects.select_for_update().get_or_create(series="streets", year=0)  # two loads may end together
        for older in StreetFile.objects.filter(kind=kind):
            older.delete()
            stored_files.remove(older.pack)
        loaded = StreetFile.objects.create(kind=kind, pack=pack, **values)
        audit.record("streets.loaded", loaded, by=by, kind=str(kind), addresses=summary["addresses"])
        outbox.publish(LOADED)
    return loaded


@transaction.atomic
def remove(loaded: StreetFile, *, by: User) -> None:
    """Unload a file, unless it has been removed or replaced since it was read."""
    if StreetFile.objects.filter(pk=loaded.pk).delete()[0]:
        stored_files.remove(loaded.pack)
        audit.record("streets.removed", loaded, by=by, kind=loaded.kind)
        outbox.publish(LOADED)
