"""A dossier recomputes its report's levels, and gives nobody away."""

import json
from datetime import datetime, timedelta

import pytest

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.core import canonical
from noiseapp.cli import main
from noiseapp.documents import signing
from noiseapp.documents.assessments.models import Assessment
from noiseapp.documents.verification import verify
from noiseapp.enforcement.defences import dossiers
from noiseapp.fieldwork.inspections.evidence import marks, tracks
from noiseapp.lib.storage import folders
from noiseapp.meterfiles import MeterFileError
from noiseapp.registers.instruments import services as instruments
from tests.fieldwork.inspections.test_rooms import room
from tests.support import pdfs
from tests.support.archives import packed, unpacked
from tests.support.city import at, log, run_jobs
from tests.support.defences import dossier
from tests.support.uploads import mark, send, sine

#: The motorcycle is ten rows of 75 dB.
LEVELS = [58, 60] * 25 + [75] * 10 + [58, 60] * 30 + [40] * 60
TOTAL = "series/P1-1-total.csv"


def table(levels, start="23:00", step=1):
    heading = "time,LAeq,LAFmax" + "".join(f",LZeq {band} Hz" for band in REQUIRED_BANDS)
    rows = (
        f"{at(start) + timedelta(seconds=n * step):%Y-%m-%d %H:%M:%S.%f}"[:-3]
        + f",{level},{level + 2}"
        + "".join(f",{level - 12 - place / 4}" for place in range(len(REQUIRED_BANDS)))
        for n, level in enumerate(levels)
    )
    return "\n".join([heading, *rows]).encode()


def checked(data):
    return verify(data, signing.own_certificates(folders.keys_dir()))


def recomputed(report):
    found = checked(dossier(report))
    assert (found.passed, found.recomputed, found.warnings) == (True, True, [])
    assert (found.number, found.verdict) == (report.number, report.assessment.verdict)
    return [(each["point"], each["sound"], each["rows"], each["excluded_rows"]) for each in found.readings]


def marked_report(city, reason="vehicle", setting="public", **visit):
    point = city.point(city.visit(**visit), setting=setting)
    data = table([33] * 10 + LEVELS, "22:59:50")
    track = send(city, point, data, part="recording", name="casa-da-zuleica.csv").context["track"]
    mark(city, track, "total", "23:00:00", "23:02:00")
    mark(city, track, "residual", "23:02:00", "23:03:00")
    mark(city, track, "intrusive", "23:00:50", "23:01:00", reason=reason, note="Pitoco, of Zuleica")
    return city.conclude(point.inspection)


def test_the_command_recomputes_the_levels_less_the_exclusions(city, tmp_path, capsys):
    (path := tmp_path / "dossier.zip").write_bytes(dossier(marked_report(city)))
    assert main(["verify", str(path)]) == 0
    assert "P1 total: 59.1 dB over 110 s, from 120 rows, less 10 excluded" in capsys.readouterr().out
    rows = unpacked(path.read_bytes())[TOTAL].decode().splitlines()
    assert rows[:2] == ["start;seconds;exclusion;LAeq;LAFmax", "2026-03-02 23:00:00.000;1,0;;58,0;60,0"]
    assert rows[51] == "2026-03-02 23:00:50.000;1,0;1;75,0;77,0"


def test_any_change_fails_it(city):
    files = unpacked(dossier(marked_report(city, method="detailed")))
    assert checked(packed(files)).passed

    def changed(old, new):
        found = checked(packed(files | {TOTAL: files[TOTAL].replace(old, new, 1)}))
        return found.intact, found.recomputed, found.verdict

    for old, new in ((b";58,0;", b";57,9;"), (b";46,0;", b";46,1;"), (b";1;75", b";;75"), (b";58,0;", b";x;")):
        assert changed(old, new) == (False, False, None)
    assert changed(b";75,0;", b";70,0;")[0] is False
    without = [{name: data for name, data in files.items() if name != gone} for gone in files]
    for data in (*map(packed, without), packed(files | {"extra.txt": b""}), packed(files)[:500]):
        assert not checked(data).passed
    assert not verify(packed(files), []).passed
    assert "only the cover" in checked(files["dossier.pdf"]).warnings[0]


def test_a_signed_series_that_does_not_give_the_reports_level_fails(city):
    point = city.point(city.visit())
    city.upload(point, "total", log("23:00", [48] * 60))
    point.readings.update(laeq=58)
    found = checked(dossier(city.conclude(point.inspection)))
    assert (found.intact, found.trusted, found.recomputed, found.passed) == (True, True, False, False)


def test_at_a_home_nothing_tells_whose_it_is(city):
    files = unpacked(dossier(marked_report(city, "animal", "home", method="detailed")))
    cover = pdfs.everything(files["dossier.pdf"])
    assert "Outro som, alheio à fonte" in cover
    assert city.inspector.registration in cover
    said = " ".join([cover, *files, *(data.decode() for name, data in files.items() if name.endswith(".csv"))]).lower()
    assert [word for word in ("zuleica", "pitoco", "animal", "pavement", "22:59:5") if word in said] == []
    assert files[TOTAL].splitlines()[51].endswith(b";1;75,0;77,0" + b";" * len(REQUIRED_BANDS))
    assert checked(packed(files)).recomputed


def test_a_log_cut_at_a_boundary_with_a_corrected_clock_and_rows_out_of_range(city):
    instruments.save_instrument(city.instruments["meter"], by=city.supervisor, min_level=30, max_level=120)
    point = city.point(city.visit(method="detailed"))
    levels = [50 + n % 17 if n % 100 else 125 for n in range(1, 1801)]
    send(city, point, table(levels, "20:58:30.350", 0.1))
    tracks.correct_clock(point.tracks.get(), at("21:58:30.350"), by=city.inspector)
    marks.exclude(point.tracks.get(), at("21:59:58"), at("22:00:03"), "siren", by=city.inspector)
    assert recomputed(city.conclude(point.inspection)) == [("P1-D", "total", 888, 20), ("P1-N", "total", 893, 29)]


@pytest.mark.full
def test_rows_that_overlap_by_their_rounded_stamps_are_excluded_as_in_the_report(city):
    point = city.point(city.visit())
    rows = (f"2026-03-02 23:00:{n / 8 + 0.001:05.2f},{50 + n % 23}" for n in range(400))
    city.upload(point, "total", "\n".join(["time,LAeq", *rows]).encode())
    for n in range(4):
        start = at("23:00:05") + timedelta(seconds=n * 10.125)
        marks.exclude(point.tracks.get(), start, start + timedelta(seconds=2), "siren", by=city.inspector)
    assert recomputed(city.conclude(point.inspection))[0][2] == 400


@pytest.mark.parametrize("transmission", [pytest.param("air", marks=pytest.mark.full), "structure"])
def test_a_room_with_logs_and_typed_readings(city, transmission):
    quiet = dict.fromkeys(["63", "125", "250", "500", "1000", "2000", "4000", "8000"], 20)
    point = room(city, city.visit(), [], [quiet if transmission == "structure" else 25] * 3, transmission=transmission)
    for minute, position in enumerate((1, 2, 2, 3)):
        city.upload(point, "total", table([44, 47 + minute] * (5 + minute), f"23:0{minute}"), position=position)
    rows = [rows for _, _, rows, _ in recomputed(city.conclude(point.inspection))]
    assert rows == [10, 12, 14, 16, 0, 0, 0]


@pytest.mark.full
def test_audio_gives_its_levels_and_no_sound(city):
    point = city.point(city.visit(method="detailed"))
    answers = {"full_scale": 100, "start": datetime(2026, 3, 2, 23)}
    city.upload(point, "total", sine(1000, 0.01, 3), name="quarto.wav", answers=answers)
    report = city.conclude(point.inspection)
    assert recomputed(report)[0][2] >= 3
    assert {name.rpartition(".")[2] for name in unpacked(dossier(report))} == {"pdf", "csv"}


@pytest.mark.full
def test_a_report_from_before_exclusions_and_a_file_that_cannot_be_read_again(city, monkeypatch):
    reports = []
    for _ in range(2):
        point = city.point(city.visit(), residual=40)
        city.upload(point, "total", log("23:00", [58, 61] * 10))
        reports.append(city.conclude(point.inspection))
    content = json.loads(reports[0].assessment.text)
    [facts] = content["facts"]["points"]
    del facts["exclusions"], facts["readings"][0]["excluded"], facts["readings"][1]["excluded"]
    Assessment.objects.filter(pk=reports[0].assessment_id).update(text=canonical.text(content))
    assert recomputed(reports[0]) == [("P1", "total", 20, 0), ("P1", "residual", 0, 0)]

    def unreadable(recording):
        raise MeterFileError("ambiguous", "Which column?")

    monkeypatch.setattr("noiseapp.fieldwork.recordings.cache.series", unreadable)
    found = checked(dossier(reports[1]))
    assert (found.recomputed, [each["source"] for each in found.readings]) == (None, ["unreadable", "typed"])


@pytest.mark.full
def test_it_is_built_once_with_the_certificates_as_they_stood(city):
    certificate = city.instruments["calibrator"].certificates.first()
    report = city.document()
    run_jobs()
    first = report.public_copy.file.read()
    instruments.save_certificate(certificate, by=city.supervisor, pdf=first)
    later = city.document()
    instruments.save_certificate(certificate, by=city.supervisor, pdf=first + b"\n")
    data = dossier(later)
    held = [each for name, each in unpacked(data).items() if name.startswith("certificates/")]
    assert (first in held, first + b"\n" in held) == (True, False)
    dossiers.build(later.dossier.pk)
    assert dossier(later) == data
