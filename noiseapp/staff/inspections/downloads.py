"""Serves a visit's photos, and the file or photo of a reading."""

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.files import services as files
from noiseapp.fieldwork.inspections.models import Photo, Reading
from noiseapp.oversight.privacy import shows


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Reading)
def reading_file(request: StaffRequest, pk: int) -> HttpResponse | FileResponse:
    """Serve a reading's meter file, or the photo of a typed reading."""
    reading = get_object_or_404(Reading, pk=pk)
    if reading.photo:
        return HttpResponse(reading.photo.read(), content_type="image/jpeg", headers={"Cache-Control": "no-store"})
    if (recording := reading.recording) is None:
        raise Http404
    return files.stream(recording.file, recording.name)


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Photo)
def photo(request: StaffRequest, pk: int) -> HttpResponse:
    return HttpResponse(get_object_or_404(Photo, pk=pk).file.read(), content_type="image/jpeg")
