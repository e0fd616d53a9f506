from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.urls import reverse
from PIL import Image

from noiseapp.base.core.models import StoredFile
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import photos, points
from tests.staff.test_crest_and_key import picture
from tests.support import pdfs
from tests.support.city import run_jobs
from tests.support.phone import Screen


def test_a_photo_is_kept_once_upright_small_and_without_metadata(city):
    visit, exif = city.visit(), Image.Exif()
    exif[0x0112], exif[0x010E] = 6, "Home of Quiteria"
    Image.new("RGB", (3000, 2000), "blue").save(taken := BytesIO(), "JPEG", exif=exif, comment=b"Quiteria")
    for key in ("photo", "from-another-tab"):
        files = {"photo": ("a.jpg", taken.getvalue())}
        Screen(city, inspection=visit).enter("photo", key, files=files, subject="source", caption="<b>Door").save()
    assert "&lt;b&gt;Door" in city.client("supervisor").get(f"/staff/inspections/{visit.pk}/").text
    kept = city.client().get(f"/staff/photos/{visit.photos.get().pk}/").content
    assert (Image.open(BytesIO(kept)).size, b"Quiteria" in kept, b"Exif" in kept) == ((853, 1280), False, False)


def test_photos_are_bounded_and_frozen_with_the_visit(city, monkeypatch):
    monkeypatch.setattr(photos, "MOST_PHOTOS", 1)
    visit = city.visit()
    photo = photos.add_photo(visit, by=city.inspector, data=picture("red", "JPEG"))
    for data, words in ((b"words", "not a whole"), (picture("blue", "JPEG"), "at most 1")):
        with pytest.raises(ValidationError, match=words):
            photos.add_photo(visit, by=city.inspector, data=data)
    inspections.discard(visit, by=city.inspector)
    with pytest.raises(ValidationError, match="has ended"):
        photos.remove_photo(photo, by=city.inspector)


def test_removing_a_photo_or_a_point_removes_its_file(city, django_capture_on_commit_callbacks):
    point = city.point(city.visit())
    shown = city.type(point, "total", 60, "23:00", photo=picture("red", "JPEG")).photo
    photo = photos.add_photo(point.inspection, by=city.inspector, data=picture("blue", "JPEG"))
    paths = [shown.path, photo.file.path]
    with django_capture_on_commit_callbacks(execute=True):
        points.remove_point(point, by=city.inspector)
        photos.remove_photo(photo, by=city.inspector)
    assert not StoredFile.objects.filter(path__in=paths).exists()
    assert not any(map(default_storage.exists, paths))


def test_only_the_restricted_original_prints_the_photos(city):
    visit = city.point(city.visit(), 58.3, 45).inspection
    photo = photos.add_photo(visit, by=city.inspector, data=picture("red", "JPEG"), caption="From Quiteria's window")
    number = city.conclude(visit).number
    run_jobs()
    original, public = (
        city.client().get(reverse(f"staff:{copy}", args=[number])).content for copy in ("original", "public_copy")
    )
    assert "Quiteria" in pdfs.text(original)
    assert photo.file.read() in original
    assert photo.file.read() not in public
    assert [each for each in ("Quiteria", photo.file.sha256) if each in pdfs.everything(public)] == []
