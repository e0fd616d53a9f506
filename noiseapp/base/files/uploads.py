"""Uploads on their way to the disk, which may be full, in a process that may be killed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryFile
from typing import IO, Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.core.files.uploadhandler import TemporaryFileUploadHandler
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin

#: How long after its last byte a half-received upload is deleted.
ABANDONED_AFTER = timedelta(hours=1)
#: Set by the `gateway` to the error of a disk that could not take the body. Only its two ends are left.
LOST_TO = "noiseapp.body_lost_to"
_FOR_PROGRAMS = ("/api/", "/open311/", "/offline/")
_FAILURES = "noiseapp.upload_failures"


def scratch_file(buffering: int = -1) -> IO[bytes]:
    """Open a temporary file on the data folder's disk, since /tmp may be memory.

    The file has no name, so a killed process leaves nothing behind.
    """
    return TemporaryFile(buffering=buffering, dir=settings.FILE_UPLOAD_TEMP_DIR)


def named_scratch_file() -> IO[bytes]:
    """Open a temporary file for a library that needs a path. If its process is killed, it is swept like an upload."""
    sweep_partial_uploads()
    return NamedTemporaryFile(suffix=".upload", dir=settings.FILE_UPLOAD_TEMP_DIR)


def sweep_partial_uploads() -> None:
    """Delete the half-received uploads that a killed process left on this host."""
    before = time.time() - ABANDONED_AFTER.total_seconds()
    for path in Path(str(settings.FILE_UPLOAD_TEMP_DIR)).glob("*.upload*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < before:
                path.unlink()


class Spool(TemporaryFileUploadHandler):
    """Writes uploads to the disk.

    When the disk fails under a page's form, this reads on, since the fields after the file would otherwise be lost.
    """

    def __init__(self, request: HttpRequest | None = None) -> None:
        super().__init__(request)
        self._failures: list[OSError] | None = request.META.get(_FAILURES) if request else None

    @contextmanager
    def _on_disk(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with suppress(OSError):
                self.upload_interrupted()
            if self._failures is None:
                raise
            self._failures.append(error)

    def new_file(self, *args: Any, **options: Any) -> None:
        if not self._failures:
            with self._on_disk():
                sweep_partial_uploads()
                super().new_file(*args, **options)

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if not self._failures:
            with self._on_disk():
                super().receive_data_chunk(raw_data, start)

    def file_complete(self, file_size: int) -> UploadedFile:
        if not self._failures:
            with self._on_disk():
                if whole := super().file_complete(file_size):
                    return whole
        return UploadedFile(name="lost", size=0)  # no view sees it

    def upload_interrupted(self) -> None:
        if file := vars(self).pop("file", None):
            Path(file.temporary_file_path()).unlink(missing_ok=True)
            file.close()


class FailAfterReading(MiddlewareMixin):
    """Middleware that raises the disk's error once a form is read, so that no view runs without its file.

    A program still has its own request, so it is refused at once instead.
    """

    def process_request(self, request: HttpRequest) -> None:
        if request.content_type == "multipart/form-data" and not request.path_info.startswith(_FOR_PROGRAMS):
            request.META[_FAILURES] = []

    def process_view(self, request: HttpRequest, *_: object) -> None:
        if LOST_TO in request.META:
            raise request.META[LOST_TO]
        if _FAILURES in request.META and request.FILES and request.META[_FAILURES]:
            raise request.META[_FAILURES][0]
