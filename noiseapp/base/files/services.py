"""Stores bytes with their hash, and hands them out again."""

import hashlib
import shutil
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import ProtectedError
from django.http import FileResponse, HttpResponse
from django.utils.http import content_disposition_header

from noiseapp.base.core.models import DamagedFileError, StoredFile
from noiseapp.base.files.uploads import named_scratch_file
from noiseapp.lib.storage import bucket

_SENT_WHOLE_BYTES = 4 * 2**20
_BLOCK_BYTES = 2**20
_paths_written: ContextVar[list[str] | None] = ContextVar("paths_written", default=None)


def store(data: bytes | File) -> StoredFile:
    (file := written(data)).save()
    return file


def written(data: bytes | File) -> StoredFile:
    """Write bytes to the storage, and return their row unsaved.

    An upload is never held in memory: it is hashed in blocks, and moved into place.
    """
    content = ContentFile(data) if isinstance(data, bytes) else data
    sha256, size = vars(content).get("hashed") or (sha256_of(content), content.tell())
    name = uuid.uuid4().hex
    path = f"{name[:2]}/{name}"
    try:
        path = default_storage.save(path, content)
    except OSError:
        with suppress(OSError):  # the part that fitted on a full disk
            default_storage.delete(path)
        raise
    if (paths := _paths_written.get()) is not None:
        paths.append(path)
    return StoredFile(path=path, sha256=sha256, size=size)


@contextmanager
def deleted_on(refusal: type[Exception]) -> Iterator[None]:
    """Delete the files written inside, if `refusal` rolls their rows back. A rollback alone leaves them on the disk."""
    paths: list[str] = []
    token = _paths_written.set(paths)
    try:
        yield
    except refusal:
        for path in paths:
            if not StoredFile.objects.filter(path=path).exists():
                default_storage.delete(path)
        raise
    finally:
        _paths_written.reset(token)


def hash_ahead(upload: File) -> None:
    """Hash an upload that will be stored inside a transaction, where on SQLite that would hold up every writer."""
    vars(upload)["hashed"] = sha256_of(upload), upload.tell()
    upload.seek(0)


def sha256_of(content: File) -> str:
    """Return a file's hash, reading it from its start to its end a block at a time."""
    digest = hashlib.sha256()
    for block in content.chunks(_BLOCK_BYTES):
        digest.update(block)
    return digest.hexdigest()


@contextmanager
def on_disk(file: StoredFile) -> Iterator[Path]:
    """Give the path of a file that was checked against its hash. From a bucket that is a temporary copy."""
    with file.open() as stored:
        if not bucket.configured():
            yield Path(default_storage.path(file.path))
            return
        with named_scratch_file() as copy:
            shutil.copyfileobj(stored, copy)
            copy.flush()
            yield Path(copy.name)


def remove(file: StoredFile) -> None:
    """Delete a file that never became evidence, or raise `ProtectedError` if a record holds it.

    The bytes are deleted when the transaction commits.
    """
    file.delete()
    transaction.on_commit(partial(default_storage.delete, file.path))


def release(file: StoredFile) -> None:
    """Delete a file, unless another record still holds it."""
    with suppress(ProtectedError):
        remove(file)


def download(file: StoredFile, name: str, content_type: str = "application/octet-stream") -> HttpResponse:
    """Return a download that is read whole into memory, for a kind of file that is never more than a few MiB."""
    return HttpResponse(file.read(), content_type=content_type, headers=_saved_as(name))


def stream(file: StoredFile, name: str) -> HttpResponse | FileResponse:
    """Return a download of a file of any size."""
    return part(file, range(file.size), content_type="application/octet-stream", headers=_saved_as(name))


def part(file: StoredFile, wanted: range, **options: Any) -> HttpResponse | FileResponse:
    """Return a response with that range of the file's bytes. A long one is read as it is sent."""
    reader = _Reader(file, wanted)
    if len(wanted) <= _SENT_WHOLE_BYTES:
        with closing(reader):
            return HttpResponse(reader.read(len(wanted)), **options)
    response = FileResponse(reader, **options)
    response.block_size, response["Content-Length"] = _BLOCK_BYTES, len(wanted)
    return response


def _saved_as(name: str) -> dict[str, str | None]:
    return {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name)}


class _Reader:
    """Checks a whole file as it goes, and withholds the last block of a damaged one, so that its download fails."""

    def __init__(self, file: StoredFile, wanted: range) -> None:
        self._file, self._left = file, len(wanted)
        self._digest = hashlib.sha256() if len(wanted) == file.size else None
        self._opened = file.open(checked=False)
        self._opened.seek(wanted.start)

    def read(self, size: int) -> bytes:
        block = self._opened.read(size := min(size, self._left))
        self._left -= size
        if self._digest:
            self._digest.update(block)
        if len(block) < size or (self._digest and not self._left and self._digest.hexdigest() != self._file.sha256):
            raise DamagedFileError(self._file.path)
        return block

    def close(self) -> None:
        self._opened.close()
