"""Marking a recording on its page, and what follows for the verdict and the report."""

import io
import re
import wave
from datetime import datetime, timedelta

import numpy as np
import pytest

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.audit.models import Entry
from noiseapp.fieldwork.inspections.evidence import points, readings, tracks
from noiseapp.fieldwork.inspections.report import public_content
from noiseapp.fieldwork.recordings import services as recordings
from noiseapp.meterfiles import Marker, Series
from tests.support import pdfs
from tests.support.city import at, log, run_jobs
from tests.support.uploads import mark, send, sine

#: Two minutes within the night's limit, but for ten seconds of a motorcycle, and then a minute with the source off.
LEVELS = [48] * 50 + [75] * 10 + [48] * 60 + [40] * 60


def table(levels, broadband=True):
    heading = "time" + ",LAeq,LAFmax" * broadband + "".join(f",LZeq {band} Hz" for band in ("6.3", *REQUIRED_BANDS))
    rows = (
        f"{at('23:00') + timedelta(seconds=n):%Y-%m-%d %H:%M:%S}"
        + f",{level},{level + 2}" * broadband
        + f",{level - 12}" * 25
        for n, level in enumerate(levels)
    )
    return "\n".join([heading, *rows]).encode()


def track_of(city, data, point=None, **visit):
    point = point or city.point(city.visit(**visit))
    return send(city, point, data, part="recording").context["track"]


@pytest.fixture
def track(city):
    track = track_of(city, table(LEVELS))
    mark(city, track, "total", "23:00:00", "23:03:00")
    mark(city, track, "residual", "23:02:00", "23:03:00")
    return track


def marked(track):
    return [(each.sound, (each.started_at - at("23:00")).seconds, each.span) for each in track.readings]


def motorcycle(city, track, **more):
    return mark(city, track, "intrusive", "23:00:50", "230100", **{"reason": "vehicle"} | more)


def test_an_exclusion_leaves_every_level_and_turns_the_verdict_and_can_be_undone(city, track):
    before = city.judged(track.point.inspection)["points"][0]
    page = motorcycle(city, track)
    total = track.readings.first()
    assert (total.laeq, total.lafmax, total.bands["500"]) == pytest.approx((48, 50, 36))
    assert (total.span, total.seconds, max(level for *_, level in total.trace)) == (120, 110, 48)
    assert (before["verdict"], page.context["sides"][0].verdict) == ("exceeds", "acceptable")
    budget = city.judge(track.point.inspection).assessment.content["calculations"][-1]["request"]["points"][0]
    assert (budget["uncertainty"]["measured"], budget["uncertainty"]["source"]) == (pytest.approx(48), {"u": 1})

    city.client().post(f"/staff/tracks/{track.pk}/", {"undo": f"exclusion-{track.exclusions.get().pk}"})
    assert city.judged(track.point.inspection)["points"][0] == before
    trail = Entry.objects.filter(action__startswith="exclusion.").order_by("pk")
    assert [each.action for each in trail] == ["exclusion.saved", "exclusion.removed"]


def test_a_mark_takes_its_time_from_others_joins_its_like_and_can_be_changed(city, track):
    mark(city, track, "residual", "23:00:20", "23:00:30")
    assert marked(track) == [("total", 0, 20), ("residual", 20, 10), ("total", 30, 90), ("residual", 120, 60)]
    mark(city, track, "total", "23:00:10", "23:00:40")
    assert marked(track) == [("total", 0, 120), ("residual", 120, 60)]
    mark(city, track, "total", "23:01:00", "23:01:50", query=f"change=reading-{track.readings.first().pk}")
    mark(city, track, "total", "23:01:00", "23:01:50")
    assert marked(track) == [("total", 60, 50), ("residual", 120, 60)]


@pytest.mark.parametrize(
    ("action", "since", "until", "more", "message"),
    [
        ("total", "25:00:00", "23:01:00", {}, "Type a time of day"),
        ("total", "23:01:00", "23:00:30", {}, "must come after"),
        ("total", "22:00", "22:30", {}, "runs from 23:00:00 to 23:03:00"),
        ("total", "23:00:10", "23:00:20", {}, "already has this mark"),
        ("residual", "23:00:52", "23:00:55", {}, "No valid row"),
        ("intrusive", "23:00:10", "23:00:20", {}, "Choose why"),
        ("intrusive", "23:00:10", "23:00:20", {"reason": "other"}, "Say what the sound was"),
        ("intrusive", "23:00:55", "23:01:05", {"reason": "siren"}, "overlaps the intrusive sound from 23:00:50"),
        ("intrusive", "23:01:55", "23:03:00", {"reason": "siren"}, "Nothing would be left"),
        ("tones", "23:00:10", "23:00:20", {}, "finds no tone"),
    ],
)
def test_a_slip_is_refused_with_its_cure_and_changes_nothing(city, track, action, since, until, more, message):
    motorcycle(city, track)
    before = list(track.readings.values())
    page = mark(city, track, action, since, until, **more).text
    assert (message in page, f'value="{since}"' in page) == (True, True)
    assert (list(track.readings.values()), track.exclusions.count()) == (before, 1)


@pytest.mark.parametrize(
    "query", ["left=9&right=2", "left=-1&right=nan", "left=999999999", "right=" + "9" * 5000, "since=x&change=%00"]
)
def test_any_address_shows_some_of_the_recording(city, track, query):
    view = city.client().get(f"/staff/tracks/{track.pk}/?{query}").context["port"].view
    assert 0 <= view.start <= view.end - 10 <= 170


def test_an_exclusion_also_leaves_a_spectrum_that_was_sent_later(city):
    track = track_of(city, log("23:00", LEVELS))
    mark(city, track, "total", "23:00", "23:03")
    motorcycle(city, track)
    send(city, track.point, table(LEVELS, broadband=False))
    spectrum = track.point.readings.get(laeq=None)
    assert (spectrum.seconds, spectrum.bands["500"] < 36) == (170, True)
    assert "Sum of the bands" in city.client().get(f"/staff/tracks/{track.point.tracks.last().pk}/").text
    city.client().post(f"/staff/tracks/{track.pk}/remove/")
    assert track.point.readings.get().seconds == 180


def test_exclusions_follow_a_corrected_clock_and_hold_where_day_turns_to_night(city):
    track = track_of(city, log("2020-01-01T10:00", [53] * 120 + [48] * 30 + [80] * 5 + [48] * 85))
    mark(city, track, "total", "10:00", "10:04")
    mark(city, track, "intrusive", "10:02:30", "10:02:35", reason="siren")
    city.client().post(f"/staff/tracks/{track.pk}/clock/", {"started_at": "2026-03-02T21:58:00"})
    day, night = city.judged(track.point.inspection)["points"]
    assert [(each["label"], round(each["result"]["total"], 1)) for each in (day, night)] == [("P1-D", 53), ("P1-N", 48)]
    assert (night["exclusions"][0]["start"], night["readings"][0]["seconds"]) == ("2026-03-02T22:00:30", 115)


def test_a_row_that_an_intrusive_sound_touches_goes_whole(city):
    rows = "".join(f"\n2026-03-02 23:0{minute}:00,{level}" for minute, level in enumerate([48, 70, 48]))
    track = track_of(city, f"time,LAeq{rows}".encode())
    mark(city, track, "total", "23:00", "23:03")
    mark(city, track, "intrusive", "23:01:20", "23:01:25", reason="siren")
    point = city.judged(track.point.inspection)["points"][0]
    assert (point["result"]["total"], point["exclusions"][0]["span"]) == (pytest.approx(48), 60)


def test_the_report_shows_each_exclusion_and_its_public_copy_no_typed_word(city, track):
    motorcycle(city, track, note="Moto de <Zebedeu>")
    document = city.conclude(track.point.inspection)
    run_jobs()
    copies = {copy.audience: copy.file.read() for copy in document.copies.all()}
    (public,) = [pdf for audience, pdf in copies.items() if audience == "public"]
    (original,) = [pdf for pdf in copies.values() if pdf != public]
    assert "1. Passagem de veículo: Moto de <Zebedeu> 23:00:50 – 23:01:00" in pdfs.text(original)
    assert "1. Passagem de veículo 23:00:50 – 23:01:00" in pdfs.text(public)
    assert pdfs.text(public).count("Som intrusivo, excluído") == 2  # the chart's legend and the table
    assert "Zebedeu" not in pdfs.everything(public)

    before = list(track.readings.values())
    assert "has ended" in mark(city, track, "residual", "23:00:00", "23:00:10").text
    city.client().post(f"/staff/tracks/{track.pk}/", {"undo": f"exclusion-{track.exclusions.get().pk}"})
    city.client().post(f"/staff/tracks/{track.pk}/remove/")
    assert (list(track.readings.values()), track.exclusions.count()) == (before, 1)


def test_at_a_home_the_public_copy_gives_no_reason(city):
    track = track_of(city, log("23:00", LEVELS), city.point(city.visit(), setting="home"))
    mark(city, track, "total", "23:00", "23:02")
    motorcycle(city, track, reason="animal")
    public = public_content(city.judge(track.point.inspection).assessment)
    assert (len(public["points"][0]["exclusions"]), "animal" in str(public)) == (1, False)


def test_a_days_chart_is_a_few_thousand_points_and_keeps_a_one_second_peak(city):
    levels = np.random.default_rng(0).normal(45, 1, 86_400)
    levels[50_000] = 99
    starts = np.datetime64("2026-03-02T10:00", "ms") + np.arange(86_400) * np.timedelta64(1, "s")
    marker = Marker("<Pausa>", datetime(2026, 3, 2, 11), datetime(2026, 3, 2, 11))
    series = Series("test", starts, np.ones(86_400), levels, levels + 1, {}, markers=(marker,))
    point = city.point(city.visit())
    readings.add_recordings(
        point, "", [recordings.store(recordings.Upload("day.csv", b"a day", series))], by=city.inspector
    )
    address = f"/staff/tracks/{point.tracks.get().pk}/"
    for query in ("", "?left=40000&right=60000", "?left=49990&right=50010"):
        page = city.client().get(address + query)
        paths, port = re.findall(r' d="([^"]*)"', page.text), page.context["port"]
        assert sum(len(re.findall("[MVH]", each)) for each in paths) < 3500
        assert max(level for *_, level in port.analysis.trace(port.view, 700)) == 99
        assert ">100</text>" in page.text
    assert ("Reaches 99.0 dB" in page.text, "Marked on the meter: &lt;Pausa&gt;" in page.text) == (True, True)
    assert not point.readings.exists()
    mark(city, point.tracks.get(), "total", "10:00:00", "10:00:00")
    assert point.readings.get().seconds == 86_400


def test_audio_is_heard_beside_its_log_and_its_fft_tone_is_reported_only_if_asked(city):
    track = track_of(city, log("23:00", LEVELS))
    mark(city, track, "total", "23:00", "23:02")
    answers = {"full_scale": 100, "start": datetime(2026, 3, 2, 23, 0, 30)}
    city.upload(track.point, "", sine(1122, 0.01, 6), name="a.wav", answers=answers)
    sound = track.point.tracks.last()

    address = city.client().get(f"/staff/tracks/{track.pk}/?since=23:00:32&until=23:00:40").context["audio"]
    heard = city.client("supervisor").get(address).content
    with wave.open(io.BytesIO(heard)) as clip:
        assert clip.getnframes() == 4 * 48_000
    part = city.client().get(address, headers={"Range": "bytes=0-1"})
    assert (part.status_code, part.content, city.client("clerk").get(address).status_code) == (206, b"RI", 403)

    assert "FFT only" in mark(city, sound, "show", "23:00:30", "23:00:36").text
    assert city.judged(track.point.inspection)["points"][0]["narrow_tones"] == []
    mark(city, sound, "tones", "23:00:30", "23:00:36")
    judged = city.judged(track.point.inspection)
    assert judged["points"][0]["narrow_tones"][0]["frequency"] == pytest.approx(1122, abs=0.5)
    assert [each["name"] for each in judged["files"]] == ["log.csv", "a.wav"]
    assert "a.wav" not in str(public_content(city.judge(track.point.inspection).assessment))
    mark(city, track, "intrusive", "23:00:31", "23:00:33", reason="siren")
    assert city.judged(track.point.inspection)["points"][0]["narrow_tones"] == []


def test_one_log_gives_a_rooms_positions_and_showing_a_stretch_keeps_what_was_typed(city):
    room = {"placement": "room", "height": None, "wall_distance": None, "furnished": True, "area_m2": 14}
    point = city.point(city.visit(), **room, transmission="structure", equipment_reason="Next door")
    track = track_of(city, table(LEVELS), point)
    assert "position" in mark(city, track, "total", "23:00:00", "23:00:40").context["form"].errors
    assert 'value="A bark"' in mark(city, track, "show", "23:00:00", "23:00:40", note="A bark").text
    motorcycle(city, track)
    for n, (total, residual) in enumerate([("230000", "230200"), ("230040", "230220"), ("230120", "230240")], 1):
        mark(city, track, "total", total, "230200", position=n)
        mark(city, track, "residual", residual, "230300", position=n)
    assert [(each.position, each.seconds) for each in track.readings] == [
        *((1, 40), (2, 30), (3, 40)),
        *((1, 20), (2, 20), (3, 20)),
    ]
    assert "A passing vehicle" in city.client().get(f"/staff/points/{point.pk}/").text


def test_a_time_that_was_typed_cannot_be_marked_too_nor_a_clock_moved_onto_it(city):
    point = city.point(city.visit())
    city.type(point, "total", 65.3, "23:00")
    track = track_of(city, table(LEVELS), point)
    page = mark(city, track, "total", "23:00:00", "23:02:00")
    assert ("The level typed for 23:00:00" in page.text, "1 other reading" in page.text) == (True, True)
    tracks.correct_clock(track, at("23:30"), by=city.inspector)
    mark(city, track, "total", "23:30:00", "23:32:00")
    tracks.correct_clock(point.tracks.get(), at("23:01"), by=city.inspector)
    assert any("cover the same time" in gap.text for gap in city.judge(point.inspection).gaps)


def test_the_decay_of_an_excluded_sound_is_no_maximum(city):
    rows = [(48, 50)] * 20 + [(90, 92), (48, 91.9), (48, 57.5), (52, 55)] + [(48, 50)] * 20
    lines = (f"{at('23:00') + timedelta(seconds=n):%Y-%m-%d %H:%M:%S},{row[0]},{row[1]}" for n, row in enumerate(rows))
    track = track_of(city, "\n".join(["time,LAeq,LAFmax", *lines]).encode())
    mark(city, track, "total", "23:00:00", "23:00:44")
    mark(city, track, "intrusive", "23:00:20", "23:00:21", reason="animal")
    assert (track.readings.get().lafmax, track.readings.get().seconds) == (55, 43)


def test_what_is_left_of_a_loud_sound_is_still_pointed_out(city, track):
    page = mark(city, track, "intrusive", "23:00:50", "23:00:55", reason="vehicle")
    assert [each["hint"].peak for each in page.context["hints"]] == [75]


def test_an_exclusion_says_how_much_of_a_coarse_log_it_takes(city):
    lines = (f"{at('23:00') + timedelta(minutes=n):%Y-%m-%d %H:%M},50" for n in range(10))
    track = track_of(city, "\n".join(["time,LAeq", *lines]).encode())
    page = mark(city, track, "intrusive", "23:02:55", "23:03:05", reason="siren")
    assert "whole rows of this file: 2 min" in " ".join(page.text.split())


def test_reversed_times_show_their_fault_and_no_levels(city, track):
    page = city.client().get(f"/staff/tracks/{track.pk}/?since=23:02&until=23:01").text
    assert ("The end must come after the start" in page, "readout" in page) == (True, False)


def test_each_period_lists_only_its_own_exclusions(city):
    track = track_of(city, log("21:58", [48] * 240))
    mark(city, track, "total", "21:58:00", "22:02:00")
    mark(city, track, "intrusive", "21:58:10", "21:58:20", reason="siren")
    mark(city, track, "intrusive", "22:01:10", "22:01:20", reason="animal")
    sides = city.judge(track.point.inspection).points
    assert [[(each["number"], each["reason"]) for each in side.facts["exclusions"]] for side in sides] == [
        [(1, "siren")],
        [(1, "animal")],
    ]


def test_a_corrected_clock_takes_its_intrusive_sounds_to_the_points_other_files(city):
    point = city.point(city.visit(), residual=35)
    city.upload(point, "total", log("23:00", LEVELS[:120]))
    unset = track_of(city, log("2020-01-01T10:00", LEVELS), point)
    mark(city, unset, "intrusive", "10:00:50", "10:01:00", reason="vehicle")
    outcomes = []
    for start in ("23:00", "2026-02-20T23:00"):
        tracks.correct_clock(point.tracks.get(pk=unset.pk), at(start), by=city.inspector)
        total = point.readings.get(sound="total")
        outcomes.append((total.seconds, len(total.excluded), city.judge(point.inspection).assessment.verdict))
    assert outcomes == [(110, 1, "acceptable"), (120, 0, "exceeds")]


def test_one_who_no_longer_inspects_cannot_remove_a_mark_by_showing_a_stretch(city, track):
    city.inspector.roles = ["supervisor"]
    city.inspector.save()
    reply = mark(city, track, "show", undo=f"reading-{track.readings.first().pk}")
    assert (reply.status_code, track.readings.count()) == (403, 2)


@pytest.mark.parametrize(("start", "shared"), [("23:00", True), ("23:02", True), ("23:04:30", False), ("23:06", False)])
def test_a_corrected_clock_cannot_put_the_meter_at_two_points_at_once(city, start, shared):
    inspection = city.visit()
    first, second = city.point(inspection), city.point(inspection, east=40)
    city.upload(first, "total", log("23:00", [45] * 300))
    city.upload(second, "total", log("2020-01-01T10:00", [46] * 300))
    tracks.correct_clock(second.tracks.get(), at(start), by=city.inspector)
    found = city.judge(inspection)
    gap = ("Files at P1 and P2 cover the same time. Correct a clock, or remove one reading.", second)
    assert [(each.text, each.point) for each in found.gaps] == ([gap] if shared else [])
    assert (found.assessment is None) == shared
    assert (gap[0] in city.client().get(f"/staff/points/{second.pk}/").text) == shared


def test_a_residual_is_shared_only_while_one_point_says_that_it_was_taken_elsewhere(city):
    inspection = city.visit()
    first, second = city.point(inspection, 60), city.point(inspection, 60, east=40, residual_place="Next street")
    for point in (first, second):
        city.upload(point, "residual", log("23:20", [40] * 300))
    assert city.judge(inspection).gaps == []
    points.change_point(second, by=city.inspector, residual_place="")
    assert [each.point for each in city.judge(inspection).gaps] == [second]
