from datetime import date
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from PIL import ExifTags, Image
from pypdf import PdfReader

from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.replay import replay
from noiseapp.base.core.models import StoredFile
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.registers.instruments import services
from noiseapp.registers.instruments.models import Certificate, Instrument
from tests.support import campaigns
from tests.support.city import run_jobs
from tests.support.phone import Screen

FLAT = dict.fromkeys(REQUIRED_BANDS, 45.0)


def test_a_tonal_analysis_needs_calibrated_third_octave_filters(city):
    visit = city.visit(method="detailed")
    point = city.point(visit, residual=45.0)
    city.type(point, "total", 58.3, "23:00", bands=FLAT, lafmax=62)
    city.point(visit, 40.0, east=60, impulse_lafmax=42.0, impulse_laeq=40.0, impulse_seconds=10)

    def judged(covers):
        Certificate.objects.filter(instrument=visit.meter).update(covers=covers)
        found = city.judge(visit)
        calculations = found.assessment.content["calculations"]
        assert set(replay(calculations)) == {"same"}
        result = calculations[-1]["result"]
        assert [each.verdict for each in found.points] == [each["verdict"] for each in result["points"]]
        assert ("filters_unstated" in found.points[0].facts["cautions"]) == (covers is None)
        return [each["verdict"] for each in result["points"]], [each["code"] for each in result["findings"]]

    assert judged(["A.1", "A.2-thirds"]) == judged(None) == (["exceeds", "acceptable"], [])
    assert judged(["A.1", "A.2-octaves"]) == (["invalid", "acceptable"], ["third_octave_filters_not_calibrated"])


def choose(city, visit, **more):
    kit = {name: city.instruments[name].pk for name in ("meter", "calibrator")}
    adjustment = {"adjusted_to": "94", "adjusted_at": "2026-03-02T21:30"}
    return Screen(city, inspection=visit).enter("instruments", **kit | adjustment | more)


def invalidating(city, visit):
    return [each["code"] for each in city.judge(visit).invalidating]


def test_a_meter_that_does_not_integrate_is_refused_and_spoils_open_work(city):
    visit = city.visit()
    Instrument.objects.filter(kind="meter").update(integrating=False)
    assert list(choose(city, visit).refused()) == ["meter"]
    assert invalidating(city, visit) == ["meter_not_integrating"]


def test_a_cable_spoils_a_visit_and_a_campaign_until_the_certificate_mentions_it(city):
    visit, campaign = city.visit(), campaigns.complete(city, extension_cable="on")
    choose(city, visit, extension_cable="on").save()
    assert invalidating(city, visit) == ["cable_not_in_certificate"]
    assert "An extension cable was used" in city.client().get(f"/staff/monitoring/{campaign.pk}/").text
    Certificate.objects.filter(instrument=visit.meter).update(extension_cable=True)
    assert invalidating(city, visit) == []


def located_photo(kind="JPEG"):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (22.0, 15.0, 0.0), ExifTags.GPS.GPSMapDatum: "secret"}
    Image.new("RGB", (2000, 1000), "teal").save(output := BytesIO(), kind, exif=exif, comment="secret", xmp=b"secret")
    return output.getvalue() + b"secret"


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_photo_is_turned_upright_and_keeps_only_its_pixels(kind):
    data = photos.cleaned(located_photo(kind))
    assert (Image.open(BytesIO(data)).size, dict(Image.open(BytesIO(data)).getexif())) == ((640, 1280), {})
    assert b"secret" not in data


@pytest.mark.parametrize("data", [b"", b"<svg/>", located_photo()[:2000]], ids=["empty", "svg", "cut"])
def test_what_is_not_a_whole_photo_is_refused(data):
    with pytest.raises(ValidationError, match="not a whole JPEG"):
        photos.cleaned(data)


@pytest.mark.layout
def test_only_the_restricted_original_shows_the_photo(city):
    point, client = city.point(city.visit(), residual=45.0), city.client()
    typed, stored = {"started_at": "2026-03-02T23:00:00", "minutes": "5", "laeq": "58,3"}, StoredFile.objects.count()
    for key in ("typed", "from-another-tab"):
        files = {"photo": ("a.jpg", located_photo())}
        Screen(city, inspection=point.inspection).enter("total", key, point, files, **typed).save()
    reading = point.readings.get(sound="total")
    Screen(city, inspection=point.inspection).edit(reading, **typed).save()
    assert StoredFile.objects.count() == stored + 1
    assert client.get(f"/staff/readings/{reading.pk}/file/").content == photos.cleaned(located_photo())
    document = city.conclude(point.inspection)
    run_jobs()
    shown = {
        copy.audience: (
            any(len(page.images) for page in PdfReader(BytesIO(copy.file.read())).pages),
            reading.photo.sha256 in copy.text,
        )
        for copy in document.copies.all()
    }
    assert shown == {"full": (True, True), "public": (False, False)}


def certify(city, instrument, day, **values):
    usual = {"number": day, "laboratory": "Lab", "valid_months": 24, "accredited": True, "passed": True}
    values = usual | {"calibrated_on": date.fromisoformat(day), "covers": ["A.1"]} | values
    services.save_certificate(Certificate(instrument=instrument), by=city.supervisor, **values)


def new(city, kind, serial):
    made = {"kind": kind, "maker": "M", "model": "M", "serial": serial, "grade": "1", "standards": "IEC"}
    return services.save_instrument(Instrument(), by=city.supervisor, **made)


def test_a_microphone_that_failed_with_one_meter_is_unfit_with_any(city):
    meter, other, microphone = new(city, "meter", "1"), new(city, "meter", "2"), new(city, "microphone", "X")
    certify(city, meter, "2025-06-01", paired_with=microphone)
    visit = city.visit(meter=meter)
    assert invalidating(city, visit) == []
    certify(city, microphone, "2025-10-01", paired_with=other, passed=False, covers=["A.3"])
    assert invalidating(city, visit) == ["calibration_failed"]


def test_a_meter_needs_a_certificate_with_the_microphone_that_it_carries(city):
    meter, other, microphone = new(city, "meter", "1"), new(city, "meter", "2"), new(city, "microphone", "X")
    certify(city, other, "2025-05-01", paired_with=microphone)
    certify(city, meter, "2025-06-01", paired_with=microphone)
    visit = city.visit(meter=meter)
    assert invalidating(city, visit) == ["microphone_removed"]
    for day, where in ((date(2025, 7, 1), meter), (date(2025, 8, 1), None)):
        services.fit(microphone, by=city.supervisor, meter=where, since=day)
    assert invalidating(city, visit) == ["microphone_removed"]
    certify(city, meter, "2025-09-01")
    assert invalidating(city, visit) == []
