"""An inspector's photo, in each format and by each way in."""

import signal
from io import BytesIO
from subprocess import CompletedProcess

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse
from lxml import html
from PIL import Image

from noiseapp.base.accounts.roles import Scope
from noiseapp.base.accounts.services import create_key
from noiseapp.base.core import outages
from noiseapp.base.files import pictures
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.inspections.models import Photo, Reading
from tests.fieldwork.offline.phone import Phone
from tests.support.phone import Screen
from tests.support.residents import DEVICE, photo, upload


@pytest.fixture
def depths(city, monkeypatch):
    """For each picture that is redrawn, how many transactions were open besides the test's own."""
    found, own, redraw = [], len(connection.atomic_blocks), pictures._in_a_child

    def noting(*arguments):
        found.append(len(connection.atomic_blocks) - own)
        return redraw(*arguments)

    monkeypatch.setattr(pictures, "_in_a_child", noting)
    return found


def assert_both_are_upright_and_bare():
    for file in (Photo.objects.get().file, Reading.objects.exclude(photo=None).get().photo):
        picture = Image.open(BytesIO(data := file.read()))
        assert (picture.format, picture.size, DEVICE.encode() in data) == ("JPEG", (32, 64), False)


def test_the_measuring_screen_takes_a_heic_and_redraws_it_outside_any_transaction(city, depths):
    pickers = html.fromstring(city.client().get("/visit/").text).xpath("//input[@name='photo']/@accept")
    assert {".heic" in each for each in pickers} == {True}
    heic = {"photo": ("a.heic", photo("HEIF"))}
    screen = Screen(city, city.complain().filing.case).visit()
    screen.enter("total", parent="p", files=heic).enter("photo", subject="source", files=heic).save()
    assert_both_are_upright_and_bare()
    assert depths == [0, 0]


def test_the_api_takes_a_heic_and_redraws_it_outside_any_transaction(city, client, depths):
    point = city.point(city.visit(), 58.3)
    visit = f"/api/v1/inspections/{point.inspection_id}"
    headers = {"Authorization": f"Bearer {create_key('Test', list(Scope))}", "Idempotency-Key": "a"}
    sent = client.post(f"{visit}/photos/", {"photo": upload(photo("HEIF")), "subject": "source"}, headers=headers)
    body = encode_multipart(BOUNDARY, {"photo": upload(photo("HEIF"))})
    path = reverse("api:reading_photo", args=[point.inspection_id, point.readings.get().pk])
    assert (sent.status_code, client.put(path, body, MULTIPART_CONTENT, headers=headers).status_code) == (201, 200)
    assert_both_are_upright_and_bare()
    assert depths == [0, 0]


def test_a_draft_takes_a_heic_and_redraws_it_outside_any_transaction(city, depths):
    heic = {"photo": ("a.heic", photo("HEIF"))}
    phone = Phone(city).visit().enter("total", files=heic).enter("photo", subject="source", files=heic)
    assert phone.send().status_code == 200
    assert_both_are_upright_and_bare()
    assert depths == [0, 0]


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "AVIF", "HEIF"])
def test_a_photo_that_is_shrunk_in_strips_keeps_each_part_in_its_place(kind):
    """Red above blue, with a width that no factor divides, to be shown turned to the right."""
    photo(kind)  # registers the format
    (picture := Image.new("RGB", (2603, 302), "red")).paste("blue", (0, 151, 2603, 302))
    (exif := Image.Exif())[0x112] = 6
    picture.save(sent := BytesIO(), kind, exif=exif.tobytes())
    kept = Image.open(BytesIO(photos.cleaned(sent.getvalue())))
    assert kept.size == (148, 1280)
    for y in (0, 640, 1279):
        assert kept.getpixel((0, y)) == pytest.approx((0, 0, 255), abs=12)
        assert kept.getpixel((147, y)) == pytest.approx((255, 0, 0), abs=12)


def test_a_draft_is_not_refused_for_its_photo_when_the_server_is_stopped(city, monkeypatch):
    phone = Phone(city).visit().enter("photo", subject="source", files={"photo": ("a.jpg", photo())})
    with monkeypatch.context() as stopping:
        stopping.setattr(pictures.subprocess, "run", lambda command, **_: CompletedProcess(command, -signal.SIGTERM))
        with pytest.raises(OSError, match="was stopped") as failure:
            phone.send()
    assert outages.cause_of(failure.value)  # so it is a 503, and the phone tries again
    assert (phone.send().status_code, Photo.objects.count()) == (200, 1)


def test_a_webp_too_large_for_its_decoder_is_refused_unread():
    Image.new("L", (5000, 4100)).save(sent := BytesIO(), "WEBP", method=0)
    with pytest.raises(ValidationError, match="too large"):
        photos.cleaned(sent.getvalue())
