from datetime import time

import pytest
from django.core.exceptions import ValidationError

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.audit.models import Entry
from noiseapp.fieldwork.inspections.evidence import readings, tracks
from noiseapp.fieldwork.inspections.measuring_screen import of_point
from noiseapp.fieldwork.recordings.models import Recording
from tests.support.city import at, log
from tests.support.phone import Screen
from tests.support.residents import photo
from tests.support.samples import shared

TYPED = {"started_at": "2026-03-02T23:00", "minutes": "5", "laeq": "58,3"}


@pytest.fixture
def point(city):
    return city.point(city.visit())


def entered(city, point, key="typed", **change):
    return Screen(city, inspection=point.inspection).enter("total", key, point, **TYPED | change)


@pytest.mark.parametrize("typed", ["58,3", "58.3", " 58,30 "])
def test_a_level_takes_a_comma_or_a_point(city, point, typed):
    entered(city, point, laeq=typed).save()
    entered(city, point, "from-another-tab", laeq=typed).save()
    assert [(each.laeq, each.seconds) for each in point.readings.all()] == [(58.3, 300)]


@pytest.mark.parametrize(
    ("change", "field", "message"),
    [
        ({"laeq": "583"}, "laeq", "Check the decimal separator"),
        ({"laeq": "5,83"}, "laeq", "Check the decimal separator"),
        ({"laeq": "nan"}, "laeq", "only a number"),
        ({"minutes": "", "seconds": "1.200"}, "seconds", "no thousands separator"),
        ({"minutes": ""}, "minutes", "Give the duration"),
        ({"started_at": "2026-03-04T23:00"}, "started_at", "in the future"),
        ({"started_at": "0001-01-01T00:00"}, "started_at", "year is not plausible"),
        ({"bands": "30 31 32"}, "bands", "one frequency per level"),
        ({"bands": "30 " * 23 + "x"}, "bands", "“x” on line 1"),
    ],
)
def test_a_slip_is_refused_with_its_cure(city, point, change, field, message):
    assert message in entered(city, point, **change).refused()[field]
    assert not point.readings.exists()


@pytest.mark.parametrize(
    "pasted",
    [
        "\t".join(["40,5"] * 24),
        ", ".join(["40.5"] * 24),
        "\r\n".join(f"{band};40,5" for band in REQUIRED_BANDS),
        "\n".join(
            f"{int(band) / 1000:g} kHz 40.5 dB" if int(band) > 900 else f"{band} Hz 40.5" for band in REQUIRED_BANDS
        ),
    ],
    ids=["row", "list", "pairs", "units"],
)
def test_a_spectrum_can_be_pasted(city, point, pasted):
    entered(city, point, bands=pasted, weighting="A").save()
    bands = point.readings.get().bands
    assert (len(bands), bands["1000"], bands["100"]) == (24, 40.5, pytest.approx(59.6))


def test_the_xl2_log_and_its_spectrum_make_one_measurement(city):
    inspection = city.visit(method="detailed", adjusted_at=at("2026-02-06T11:00"), checked_at=at("2026-02-06T12:00"))
    names = ("xl2-broadband-log.txt", "xl2-third-octave-log.txt")
    city.upload(city.point(inspection), "total", *(shared(f"samples/meters/{name}").read_bytes() for name in names))
    found = city.judge(inspection).points[0]
    assert found.facts["result"]["total"] == pytest.approx(91.01, abs=0.005)
    assert found.facts["spectrum"]["1000"] == pytest.approx(79.19, abs=0.005)
    assert found.facts["cautions"] == ["other_meter"]


def test_one_log_across_midnight_gives_total_and_residual_by_its_stretches(city):
    point = city.point(city.visit(checked_at=at("2026-03-03T00:30")))
    data = log("23:59:30", [60] * 40 + [45] * 20)
    city.upload(point, "total", data, since=time(23, 59), until=time(0, 0, 10))
    city.upload(point, "residual", data, since=time(0, 0, 10))
    assert [(each.sound, each.seconds, round(each.laeq, 6)) for each in point.readings.all()] == [
        ("total", 40, 60),
        ("residual", 20, 45),
    ]
    assert point.readings.first().recording.file.read() == data


def test_a_file_sent_twice_counts_once_and_cannot_be_its_own_residual(city, point):
    data = log("23:00", [60] * 10)
    city.upload(point, "total", data)
    city.upload(point, "total", data)
    with pytest.raises(ValidationError, match="overlaps another reading"):
        city.upload(point, "residual", data)
    assert point.readings.count() == 1


def test_a_bad_file_is_named_and_the_good_one_beside_it_is_not_half_saved(city, point):
    files = {"uploads": [("good.csv", log("23:00", [60] * 5)), ("c.csv", b"time,LCeq\n1,2\n")]}
    refused = Screen(city, inspection=point.inspection).enter("total-file", parent=point, files=files).refused()
    assert "c.csv: " in refused["uploads"]
    assert (point.readings.count(), Recording.objects.count()) == (0, 0)


def test_a_wrong_clock_is_corrected_for_every_file_of_the_visit(city, point):
    city.upload(point, "total", log("2020-01-01T10:00", [60] * 10))
    assert city.judge(point.inspection).assessment.verdict == "invalid"
    tracks.correct_clock(point.readings.get(), at("23:00"), by=city.inspector)
    city.upload(point, "residual", log("2020-01-01T10:05", [40] * 10))
    assert [each.started_at for each in point.readings.all()] == [at("23:00"), at("23:05")]
    assert city.judge(point.inspection).assessment.verdict == "exceeds"


def test_a_files_clock_is_corrected_from_its_reading_and_a_typed_reading_has_none(city, point):
    city.upload(point, "total", log("2020-01-01T10:00", [60] * 10))
    reply = city.client().post(f"/staff/readings/{point.readings.get().pk}/clock/", {"started_at": "2026-03-02T23:00"})
    assert (reply.url, point.readings.get().started_at) == (of_point(point), at("23:00"))
    typed = city.type(point, "residual", 40, "23:20")
    assert city.client().get(f"/staff/readings/{typed.pk}/clock/").status_code == 404


def test_stamps_in_utc_are_judged_in_the_citys_time(city, point):
    city.upload(point, "total", b"time,LAeq\n2026-03-03T00:40:00Z,53\n2026-03-03T00:40:01Z,53\n")
    assert point.readings.get().started_at == at("21:40")
    assert city.judge(point.inspection).assessment.verdict == "acceptable"


def test_a_logs_maximum_alone_adds_no_impulse_correction(city):
    inspection = city.visit(method="detailed")
    point = city.point(inspection)
    city.upload(point, "total", b"time,LAeq,LAFmax\n2026-03-02 23:00:00,48,70\n2026-03-02 23:00:01,48,49\n")
    assert city.judge(inspection).points[0].facts["impulse"] is None
    impulses = {"impulse_lafmax": "70", "impulse_laeq": "48", "impulse_seconds": "2", "impulse_reason": "Bangs"}
    screen = Screen(city, inspection=inspection).enter("impulses", parent=point, **impulses)
    assert "passing vehicle" in screen.refused()["from_source"]
    screen.enter("impulses", parent=point, from_source="on").save()
    assert city.judge(inspection).points[0].facts["result"]["ki"] == 5


@pytest.mark.parametrize(("start", "count"), [("23:00", 1), ("23:03", 1), ("23:04", 2)])
def test_two_typed_readings_cannot_claim_one_time_beyond_a_minutes_slack(city, point, start, count):
    entered(city, point).save()
    problems = entered(city, point, "second", laeq="40", started_at=f"2026-03-02T{start}").send()["problems"]
    found = [(each["field"], "covers that time" in each["message"]) for each in problems]
    assert (point.readings.count(), found) == (count, [("started_at", True)] if count == 1 else [])


def test_an_edited_reading_keeps_its_spectrum(city, point):
    entered(city, point, bands="40,5 " * 24).save()
    Screen(city, inspection=point.inspection).edit(point.readings.get(), laeq="60").save()
    assert (point.readings.get().laeq, point.readings.get().bands) == (60, dict.fromkeys(REQUIRED_BANDS, 40.5))


def test_a_reading_that_was_removed_meanwhile_is_neither_brought_back_nor_removed_again(city, point):
    reading = city.type(point, "total", 58, "23:00", photo=photo())
    edited, removed_again = point.readings.get(), point.readings.get()
    readings.remove_reading(reading, by=city.inspector)
    with pytest.raises(ValidationError, match="changed or removed"):
        readings.save_typed(edited, by=city.inspector, laeq=59, seconds=300)
    readings.remove_reading(removed_again, by=city.inspector)
    assert (point.readings.count(), Entry.objects.filter(action="reading.removed").count()) == (0, 1)


def test_editing_a_reading_keeps_a_photo_that_arrived_meanwhile(city, point):
    edited = city.type(point, "total", 58, "23:00")
    arrived = readings.set_photo(edited, photo(), by=city.inspector).photo
    readings.save_typed(edited, by=city.inspector, laeq=59, seconds=300)
    assert (point.readings.get().laeq, point.readings.get().photo) == (59, arrived)
