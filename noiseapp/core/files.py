"""Stores bytes with their hash, and hands them out again."""

import hashlib
import uuid
from contextlib import suppress
from functools import partial

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import ProtectedError
from django.http import FileResponse, HttpResponse
from django.utils.http import content_disposition_header

from noiseapp.core.models import StoredFile

_SENT_WHOLE_BYTES = 4 * 2**20
_BLOCK_BYTES = 2**20


def store(data: bytes | File) -> StoredFile:
    """An upload is never held in memory: it is hashed in blocks, and moved into place."""
    content, digest, size = ContentFile(data) if isinstance(data, bytes) else data, hashlib.sha256(), 0
    for block in content.chunks(_BLOCK_BYTES):
        digest.update(block)
        size += len(block)
    name = uuid.uuid4().hex
    path = f"{name[:2]}/{name}"
    try:
        path = default_storage.save(path, content)
    except OSError:
        with suppress(OSError):  # the part that fitted on a full disk
            default_storage.delete(path)
        raise
    return StoredFile.objects.create(path=path, sha256=digest.hexdigest(), size=size)


def remove(file: StoredFile) -> None:
    """For a file that never became evidence. Raises `ProtectedError` if a record holds it."""
    file.delete()
    transaction.on_commit(partial(default_storage.delete, file.path))


def release(file: StoredFile) -> None:
    """Remove it, unless another record still holds it."""
    with suppress(ProtectedError):
        remove(file)


def download(file: StoredFile, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(file.read(), content_type=content_type, headers={"Content-Disposition": disposition})


def stream(file: StoredFile, name: str) -> HttpResponse | FileResponse:
    """A download of any size."""
    if file.size <= _SENT_WHOLE_BYTES:
        return download(file, name)
    response = FileResponse(file.open(), as_attachment=True, filename=name, content_type="application/octet-stream")
    response.block_size = _BLOCK_BYTES
    return response
