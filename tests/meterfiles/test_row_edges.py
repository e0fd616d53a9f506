"""When a row starts and how long it lasts, where a plain table leaves that to its stamps. The logs are fictional."""

from datetime import datetime, timedelta

import pytest

from noiseapp.base.files import services as files
from noiseapp.fieldwork.recordings import cache
from noiseapp.fieldwork.recordings.models import Recording
from noiseapp.meterfiles import MeterFileError
from tests.meterfiles.tables import START, codes, failure, load, refusal
from tests.support.uploads import answer, send


def hourly(*hours, heading="Hora"):
    rows = (f"0{3 + (hour > 24)}/03/2026;{hour % 25:02}:00;50\n" for hour in hours)
    return f"Data;{heading};LAeq\n" + "".join(rows)


def test_a_day_from_0100_to_2400_is_stamped_at_its_ends():
    summary = load(hourly(*range(1, 25))).summary()
    assert (summary.start, summary.end) == (datetime(2026, 3, 3), datetime(2026, 3, 4))


@pytest.mark.parametrize(
    "hours", [(22, 23, 24), (*range(1, 24), 25), (1, *range(3, 24), 25)], ids=["24:00", "01:00 to 00:00", "with a gap"]
)
def test_times_that_may_mark_the_end_are_asked_about(hours):
    assert failure(hourly(*hours)).question.choice == "stamped_at"
    starts = [load(hourly(*hours), stamped_at=edge).summary().start.hour for edge in ("start", "end")]
    assert starts == [hours[0], hours[0] - 1]
    assert load(hourly(*hours, heading="Início"), stamped_at="end").summary().start.hour == hours[0]


@pytest.mark.parametrize("hours", [range(24), range(1, 9)])
def test_other_hours_are_starts(hours):
    assert load(hourly(*hours)).summary().start.hour == hours[0]


def stepped(heading, *steps):
    moments = (START + timedelta(seconds=sum(steps[:count])) for count in range(len(steps) + 1))
    return heading + "\n" + "".join(f"{each};50\n" for each in moments)


def test_a_logger_that_keeps_no_step_has_rows_from_stamp_to_stamp():
    steps = [99, 101, 120, 100, 99, 500, 101]
    by_start, by_end = (load(stepped(heading, *steps)) for heading in ("Time;LAeq", "End;LAeq"))
    assert by_start.seconds.tolist() == [99, 101, 120, 100, 99, 101, 101, 101]
    assert by_end.seconds.tolist() == [101, 99, 101, 120, 100, 99, 101, 101]
    assert codes(by_start) == codes(by_end) == ["uneven", "gap"]


@pytest.mark.parametrize(
    ("heading", "steps"),
    [("Time;LAeq", (60, 60, 80, 60)), ("Time;LAeq,1min", (61, 59, 80, 62))],
    ids=["even", "stated"],
)
def test_a_pause_is_no_part_of_a_row_whose_length_is_known(heading, steps):
    assert set(load(stepped(heading, *steps)).seconds) == {60}


def test_a_time_history_is_stamped_at_its_ends_and_stops_early():
    series = load(stepped("Date & time;LAeq (TH) [dB]", 300, 300, 54))
    assert (series.summary().start, series.seconds.tolist()) == (START - timedelta(minutes=5), [300, 300, 300, 54])


def test_headings_on_several_rows_name_their_columns():
    text = ";flags;measure_time;P1;P1\n;;;LAFmax;LAeq\nStart;;;;\n"
    text += f"{START};0;60;70;50\n{START + timedelta(minutes=1)};0;6;75;60\n"
    series = load(text)
    assert (series.laeq.tolist(), series.lafmax.tolist(), series.seconds.tolist()) == ([50, 60], [70, 75], [60, 6])
    assert failure(text, laeq_column=4).phrase.code == "column_not_laeq"


def test_a_rows_number_is_not_offered_as_its_level():
    assert failure(f"No.;Time;Level\n1;{START};50\n").question.columns == ((3, "Level"),)


def test_the_page_asks_what_the_times_mark(city):
    point, data = city.point(city.visit()), b"Data;Hora;LAeq\n02/03/2026;23:59;50\n02/03/2026;24:00;50\n"
    asked = send(city, point, data, part="recording")
    assert "What does the time of each row mark?" in asked.text
    answered = answer(city, asked, value="end")
    assert "Each time marks the end of its row." in answered.text
    assert cache.series(point.tracks.get().recording).summary().start == datetime(2026, 3, 2, 23, 58)


@pytest.mark.parametrize("minutes", [":59", ":59:59"])
def test_hours_stamped_at_their_last_minute_are_asked_about(minutes):
    assert failure(hourly(0, 1, 2).replace(":00", minutes)).question.choice == "stamped_at"


@pytest.mark.parametrize(
    "text", [hourly(10, 11, heading="Hour ending"), "L1 : Logger results, logger step = 1 h\n" + hourly(10, 11)]
)
def test_a_heading_or_a_title_may_say_that_times_mark_the_end(text):
    assert load(text).summary().start.hour == 9


def test_a_logger_that_changes_its_step_is_asked_about():
    text = stepped("Time;LAeq", *[60] * 30, *[300] * 10)
    assert (refusal(text).code, failure(text).question.choice) == ("two_steps", "interval")
    assert set(load(text, interval=60).seconds) == set(load(stepped("Time;LAeq", *[60, 60, 300] * 10)).seconds) == {60}


@pytest.mark.parametrize(
    ("rows", "start"),
    [
        ("03/02/2026,22:00,50\n03/02/2026,22:01,50\n", datetime(2026, 2, 3, 22)),
        ("2026-03-02,23:00,50\n2026-03-02,24:00,50\n", datetime(2026, 3, 2, 23)),
    ],
)
def test_a_stored_file_keeps_its_reading_and_is_asked_about_when_sent_again(db, rows, start):
    file = files.store(f"Date,Time,LAeq\n{rows}".encode())
    stored = Recording.objects.create(file=file, name="log.csv", format="table")
    assert [cache.series(stored).summary().start for _ in "12"] == [start, start]
    with pytest.raises(MeterFileError) as asked:
        cache.series(Recording(file=file, name="log.csv"))
    assert asked.value.question
