"""Files on their way in: questions, remembered answers, the worker and the limits."""

import hashlib
import shutil
from datetime import timedelta

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from noiseapp import meterfiles
from noiseapp.base.audit.models import Entry
from noiseapp.base.core.models import Job, StoredFile
from noiseapp.base.jobs import services as jobs
from noiseapp.fieldwork.inspections.measuring_screen import of_point
from noiseapp.fieldwork.inspections.report import public_content
from noiseapp.fieldwork.recordings import cache, intake, processing
from noiseapp.fieldwork.recordings.models import Delivery, RememberedAnswer
from tests.support.city import at, log, run_jobs
from tests.support.phone import Screen
from tests.support.samples import shared
from tests.support.uploads import answer, chosen, mark, send, sine


@pytest.fixture
def point(city):
    return city.point(city.visit())


@pytest.fixture
def by_the_worker(monkeypatch, settings):
    shutil.rmtree(settings.DATA_DIR / "series", ignore_errors=True)
    cache._load.cache_clear()
    monkeypatch.setattr(intake, "SMALL_BYTES", 10)


def unclear(minute):
    rows = (f"02/03/2026;23:{minute}:{second:02};58,0;71,0" for second in range(20))
    return "\n".join(["Data;Hora;Canal <b>1;Canal 2", *rows]).encode()


def levels(point):
    return [round(each.laeq, 1) for each in point.readings.all()]


def test_an_unclear_table_is_shown_and_asked_about_and_what_was_typed_is_kept(city, point):
    page = send(city, point, unclear(10), since="23:10:05")
    assert ("Which column holds LAeq?" in page.text, "58,0" in page.text, "<b>1" in page.text) == (True, True, False)
    assert "waits for an answer" in city.judge(point.inspection).gaps[0].text
    assert "required" in answer(city, page).text
    answer(city, page, value=3)
    answer(city, page, value=4)  # from the same page, now stale
    assert [(round(each.laeq, 1), each.seconds) for each in point.readings.all()] == [(58, 15)]
    assert city.judged(point.inspection)["files"][0]["answers"][0]["heading"] == "Canal <b>1"
    assert "Canal" not in str(public_content(city.judge(point.inspection).assessment))


def test_an_answer_is_remembered_shown_changed_and_forgotten(city, point):
    answer(city, send(city, point, unclear(10)), value=4)
    shown = chosen(city, point, unclear(20), part="residual-file").save().view()["points"][f"point-{point.pk}"]["html"]
    assert (levels(point), "Remembered from an earlier file: LAeq is in column 4" in shown) == ([71, 71], True)

    track = point.tracks.last()
    mark(city, track, "intrusive", "23:20:05", "23:20:10", reason="animal")
    answer(city, city.client().post(f"/staff/recordings/{track.recording_id}/answers/", follow=True), value=3)
    assert (levels(point), point.readings.last().seconds) == ([71, 58], 15)
    assert RememberedAnswer.objects.get().value == 3

    city.client("supervisor").post(f"/staff/layouts/{RememberedAnswer.objects.get().pk}/forget/")
    assert "Which column" in send(city, point, unclear(30)).text
    trail = Entry.objects.filter(action__startswith="layout.").order_by("pk")
    assert [each.action for each in trail] == ["layout.remembered", "layout.remembered", "layout.forgotten"]


def test_an_answer_cannot_be_changed_once_the_inspection_is_concluded(city, point):
    answer(city, send(city, point, unclear(10)), value=4)
    city.conclude(point.inspection)
    asked = city.client().post(f"/staff/recordings/{point.tracks.get().recording_id}/answers/", follow=True)
    assert "has ended" in answer(city, asked, value=3).text
    assert (levels(point), RememberedAnswer.objects.get().value) == ([71], 4)


def test_a_file_that_is_given_up_leaves_nothing(city, point, settings, django_capture_on_commit_callbacks):
    uploaded = StoredFile.objects.exclude(pk__in=list(StoredFile.objects.values_list("pk", flat=True)))
    page = send(city, point, unclear(10))
    path = settings.MEDIA_ROOT / uploaded.get().path
    with django_capture_on_commit_callbacks(execute=True):
        city.client().post(page.request["PATH_INFO"] + "settle/", {"action": "discard"})
    assert (path.exists(), uploaded.count(), Delivery.objects.count()) == (False, 0, 0)


def test_audio_takes_its_scale_from_the_calibrator_and_asks_for_its_start(city, point):
    page = send(city, point, sine(1000, 0.01, 4), name="street.wav")
    tone = sine(1000, 0.1, 6)
    for _ in range(2):
        if "calibration" in page.context["form"].fields:
            assert "or send a recording" in answer(city, page).text
            wrong = answer(city, page, calibration=SimpleUploadedFile("c.wav", b"text"), level="94")
            assert list(wrong.context["form"].errors) == ["calibration"]
            page = answer(city, page, calibration=SimpleUploadedFile("c.wav", tone), level="94")
        else:
            page = answer(city, page, value="2026-03-02T23:10:00")
    reading = point.readings.get()
    assert (reading.laeq, reading.started_at) == (pytest.approx(74, abs=0.05), at("23:10"))
    assert reading.recording.calibration.read() == tone
    described = city.judged(point.inspection)["files"][0]
    assert described["calibration"] == {"sha256": hashlib.sha256(tone).hexdigest(), "level": 94}
    assert not RememberedAnswer.objects.exists()


@pytest.mark.usefixtures("by_the_worker")
def test_a_long_file_is_read_by_the_worker_with_progress_and_once_despite_a_crash(city, point, monkeypatch):
    page, read, seen = send(city, point, log("23:00", [60] * 10)), meterfiles.read, []
    assert ('http-equiv="refresh"' in page.text, levels(point)) == (True, [])

    def dies_halfway(file, choices, progress):
        progress(0.5)
        seen.append(city.client().get(page.request["PATH_INFO"]).text)
        raise SystemExit

    monkeypatch.setattr(processing, "_PROGRESS_EVERY_SECONDS", 0)
    monkeypatch.setattr(meterfiles, "read", dies_halfway)
    job = Job.objects.get(handler=processing.JOB)
    with pytest.raises(SystemExit):
        jobs.run(job.pk)
    assert "Read so far: 50%" in seen[0]
    monkeypatch.setattr(meterfiles, "read", read)
    with time_machine.travel(timezone.now() + jobs.LEASE + timedelta(seconds=1)):
        run_jobs()
    processing.process(Delivery.objects.get().pk)
    assert levels(point) == [60]
    assert city.client().get(page.request["PATH_INFO"]).url == of_point(point)


@pytest.mark.usefixtures("by_the_worker")
def test_a_file_that_always_fails_the_worker_is_set_aside_and_can_be_tried_again(city, point, monkeypatch):
    address = send(city, point, log("23:00", [60] * 10)).request["PATH_INFO"]
    with monkeypatch.context() as patch:
        patch.setattr(meterfiles, "read", lambda *given: 1 / 0)
        for hours in range(4):
            with time_machine.travel(timezone.now() + timedelta(hours=hours)):
                run_jobs()
    assert ("cut short" in city.client().get(address).text, Job.objects.filter(done_at=None).count()) == (True, 0)
    city.client().post(address + "settle/", {"action": "retry"})
    run_jobs()
    assert levels(point) == [60]


def test_a_request_over_the_limit_is_refused_from_its_stated_length(city, point, client):
    length = str(meterfiles.MAX_BYTES * 2)
    reply = client.post(
        "/offline/drafts/", CONTENT_LENGTH=length, headers={"X-Ticket": Screen(city, point.inspection.case).ticket}
    )
    assert (reply.status_code, "Export a shorter time" in reply.text) == (413, True)
    assert client.post("/staff/", CONTENT_LENGTH=str(2**30)).url.startswith("/staff/login/")


def test_a_large_original_comes_back_unchanged_in_blocks(city, point, settings, monkeypatch):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 1000
    monkeypatch.setattr("noiseapp.base.files.services._SENT_WHOLE_BYTES", 1000)
    monkeypatch.setattr("noiseapp.base.files.services._BLOCK_BYTES", 1000)
    data = log("23:00", [60] * 500)
    send(city, point, data)
    reply = city.client().get(f"/staff/readings/{point.readings.get().pk}/file/")
    assert b"".join(reply.streaming_content) == data
    assert point.readings.get().recording.file.sha256 == hashlib.sha256(data).hexdigest()


def test_pages_do_not_parse_again_and_a_lost_cache_is_rebuilt_with_the_answers(city, point, settings, monkeypatch):
    answer(city, send(city, point, unclear(10)), value=4)
    track = point.tracks.get()
    with monkeypatch.context() as patch:
        patch.delattr(meterfiles, "read")
        cache._load.cache_clear()
        assert "71.0" in city.client().get(f"/staff/tracks/{track.pk}/").text
    RememberedAnswer.objects.all().delete()
    (settings.DATA_DIR / "series" / cache.key(track.recording) / "laeq.npy").write_bytes(b"")
    cache._load.cache_clear()
    assert cache.series(track.recording).summary().laeq == pytest.approx(71)
    shutil.rmtree(settings.DATA_DIR / "series")
    cache._load.cache_clear()
    (settings.MEDIA_ROOT / track.recording.file.path).write_bytes(unclear(11))
    assert "damaged" in city.client().get(f"/staff/tracks/{track.pk}/").text


def test_rows_outside_the_meters_useful_range_are_left_out_even_if_it_is_stated_later(city, point):
    send(city, point, log("23:00", [60] * 10 + [20] * 10))
    meter = city.instruments["meter"]
    meter.min_level, meter.max_level = 25, 130
    meter.save()
    assert "useful range" in city.judge(point.inspection).gaps[0].text
    city.client().post(f"/staff/tracks/{point.tracks.get().pk}/useful-range/")
    send(city, point, log("23:10", [40] * 10 + [135] * 5), part="residual-file")
    assert [(round(each.laeq, 1), each.seconds) for each in point.readings.all()] == [(60, 10), (40, 10)]
    files = city.judged(point.inspection)["files"]
    assert [(each["useful_range"], each["warnings"][0]["values"]["count"]) for each in files] == [
        ([25, 130], "10"),
        ([25, 130], "5"),
    ]


@pytest.mark.parametrize(
    "names",
    [("xl2-third-octave-log.txt", "xl2-broadband-log.txt"), ("bk-logged-broadband.txt", "bk-logged-spectra.txt")],
)
def test_a_log_and_its_spectrum_file_make_one_recording(city, point, names):
    files = [shared(f"samples/meters/{name}").read_bytes() for name in names]
    send(city, point, *files)
    reading = point.readings.get()
    assert (reading.laeq is not None, "1000" in reading.bands) == (True, True)
    assessment = city.judge(point.inspection).assessment
    hashes = {hashlib.sha256(each).hexdigest() for each in files}
    assert {each["sha256"] for each in public_content(assessment)["files"]} == hashes


def test_every_sample_with_levels_can_be_analysed_and_another_meters_serial_is_shown(city, point):
    shown = {}
    for path in sorted(shared("samples/meters").glob("*.[tcx]*")):
        if chosen(city, point, path.read_bytes(), part="recording").send()["problems"]:
            continue
        page = city.client().get(f"/staff/uploads/{Delivery.objects.latest('pk').pk}/", follow=True)
        if selection := page.context and page.context.get("selection"):
            shown[path.name] = page.text
            assert selection.summary.laeq == meterfiles.read(path.read_bytes()).summary().laeq
    assert len(shown) >= 9
    assert "is not that of this visit" in shown["xl2-broadband-log.txt"]


def test_dropping_a_series_also_drops_what_an_earlier_release_kept(city, point, settings):
    send(city, point, log("23:00", [60] * 10))
    recording, folder = point.readings.get().recording, settings.DATA_DIR / "series"
    kept = [folder / cache.key(recording), folder / cache.key(recording, version=1)]
    shutil.copytree(*kept)
    cache.drop(recording)
    assert [each.exists() for each in kept] == [False, False]


def test_a_calibrators_recording_that_is_sent_twice_is_stored_once(city, point):
    send(city, point, sine(1000, 0.01, 2), name="street.wav")
    first, second, before = Delivery.objects.get(), Delivery.objects.get(), StoredFile.objects.count()
    for delivery in (first, second):
        intake.answer(delivery, None, SimpleUploadedFile("c.wav", sine(1000, 0.1, 3)), 94)
    assert StoredFile.objects.count() == before + 1
