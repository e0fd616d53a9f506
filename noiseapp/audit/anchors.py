"""Keeps the chain's heads where the database's owner cannot reach: in the storage, and in the log."""

import json
import logging
from collections.abc import Iterator
from datetime import UTC, datetime

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction

from noiseapp.audit.models import ANCHORS, Anchor
from noiseapp.core import canonical

log = logging.getLogger(__name__)


def write_promised() -> None:
    """Only after the chain's commit: an anchor of a chain that was rolled back would look like a cut."""
    for pk in Anchor.objects.filter(written=False).order_by("position").values_list("pk", flat=True):
        with transaction.atomic():
            if anchor := Anchor.objects.select_for_update().filter(pk=pk, written=False).first():
                log.info("The audit trail's head is %s", anchor)
                _write(anchor)
                Anchor.objects.filter(pk=pk).update(written=True)


def _write(anchor: Anchor) -> None:
    if default_storage.exists(anchor.path):
        if read(anchor.path):
            return
        default_storage.delete(anchor.path)  # a crash or a full disk cut it short
    values = {"position": anchor.position, "digest": anchor.digest, "complete": anchor.complete}
    text = canonical.text({**values, "at": anchor.at.astimezone(UTC).isoformat()})
    default_storage.save(anchor.path, ContentFile(f"{text}\n".encode()))


def paths() -> Iterator[str]:
    """Of every anchor in the storage, by position."""
    try:
        folders = default_storage.listdir(ANCHORS)[0]
    except FileNotFoundError:
        return
    for folder in sorted(folders):
        names = default_storage.listdir(f"{ANCHORS}/{folder}")[1]
        yield from (f"{ANCHORS}/{folder}/{name}" for name in sorted(names) if name.endswith(".json"))


def read(path: str) -> Anchor | None:
    """None if the file is not the anchor that its name says."""
    try:
        with default_storage.open(path) as stored:
            said = json.loads(stored.read(1000))
        at = datetime.fromisoformat(said["at"]).astimezone(UTC)
        anchor = Anchor(position=int(said["position"]), digest=str(said["digest"]), at=at, complete=said["complete"])
    except (FileNotFoundError, ValueError, KeyError, TypeError, OverflowError, RecursionError):
        return None
    return anchor if anchor.path == path else None
