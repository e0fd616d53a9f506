"""Blocks of rows read at once mean just what the same rows mean one by one."""

import io
import random
import tracemalloc
from datetime import datetime, timedelta

import numpy as np
import pytest

from noiseapp.meterfiles import MAX_BYTES, Choices, MeterFileError, grid, limits, read, source
from noiseapp.meterfiles.row_reader import RowReader
from tests.meterfiles.tables import codes, refusal, table
from tests.meterfiles.test_mutations import damaged, mutated

START = datetime(2026, 3, 9, 23, 50)
SPELLINGS = [
    ("datetime,LAeq", "{at},{level}"),
    ("Data;Hora;LAeq;Obs", "{at:%d/%m/%Y;%H:%M:%S};{comma};cão\r"),
    ('"Date","Time","LAeq"', '"{at.month}/{at.day}/{at.year}","{at.hour}:{at:%M:%S}","{comma}"'),
    ("N\tTime\tLAeq\tOverload\t", "{place}\t{at:%Y-%m-%dT%H:%M:%S}.2500{jitter:02}-03:00\t  {level} dB(A)  \t0\t"),
    ("Ponto;Início;Fim;LAeq", "P1;{at:%d.%m.%y %I:%M:%S %p};{end:%H:%M:%S};{precise}"),
    ("Date,Time,AM/PM,Zone,LAeq,Status", "{at:%Y-%m-%d,%I:%M:%S,%p},UTC-3,{level},OK"),
    ("Hora;Duração;LAeq;Marker", "{at:%H:%M:%S};00:00:01;{level};\r\r"),
]


def log(spelling, count):
    chance, (headings, row) = random.Random(1), spelling
    levels = [round(chance.gauss(55, 8), 1) for _ in range(count)]
    lines = (
        row.format(
            place=place,
            jitter=place % 97,
            at=START + timedelta(seconds=place),
            end=START + timedelta(seconds=place + 1),
            level=level,
            comma=str(level).replace(".", ","),
            precise=level + place * 1e-11,
        )
        for place, level in enumerate(levels)
    )
    return "\n".join([headings, *lines, ""]), levels


def outcome(data):
    try:
        series = read(data, Choices(date=START.date()))
    except MeterFileError as error:
        return error.phrase
    arrays = (series.starts, series.seconds, series.laeq, series.lafmax, *series.bands.values())
    return [repr(None if each is None else each.tolist()) for each in arrays], series.warnings, series.markers


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_regular_rows_are_read_in_blocks(spelling, encoding, monkeypatch):
    text, levels = log(spelling, 5000)
    singly, take = [], RowReader.take
    monkeypatch.setattr(RowReader, "take", lambda self, row: singly.append(row) or take(self, row))
    monkeypatch.setattr(source, "BLOCK_BYTES", 100_001)
    series = read(text.encode(encoding), Choices(date=START.date()))
    assert series.laeq.tolist() == pytest.approx(levels, abs=1e-6)
    assert (np.diff(series.starts) == np.timedelta64(1, "s")).all()
    assert (series.summary().start.replace(microsecond=0), codes(series), singly) == (START, [], [])


@pytest.mark.parametrize(("seed", "count"), [(1, 200), pytest.param(2, 4000, marks=pytest.mark.full)])
def test_damaged_files_mean_the_same_in_blocks_as_row_by_row(seed, count, monkeypatch):
    chance = random.Random(seed)
    texts = [log(spelling, 640)[0].split("\n") for spelling in SPELLINGS]
    texts = ["\n".join([lines[0], *lines[585:]]) for lines in texts]
    for _ in range(count):
        data = damaged(chance) if chance.random() < 0.3 else mutated(chance.choice(texts), chance).encode()
        with monkeypatch.context() as patch:
            patch.setattr(source, "BLOCK_BYTES", chance.choice([300, 2**18]))
            in_blocks = outcome(data)
            patch.setattr(grid.Grid, "of", lambda *_: None)
            assert outcome(data) == in_blocks, data


@pytest.mark.parametrize("size", range(64, 84))
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_no_line_is_lost_or_miscounted_between_blocks(size, ending, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", size)
    notes = ['50;"cão;\nlatindo"', "51;"] if ending == "\r\n" else ["50;", "51;"]
    text = table("LAeq;Obs", *notes * 10, ";")
    series = read(text.replace("\n", ending).encode() + bytes(500))
    assert series.laeq.tolist() == [50, 51] * 10
    assert series.warnings[0].values == {"count": 1, "line": text.count("\n")}


def test_progress_rises_to_the_end(monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 10_000)
    shares = []
    read(io.BytesIO(log(SPELLINGS[0], 5000)[0].encode()), progress=shares.append)
    assert len(shares) > 5
    assert (shares, shares[-1]) == (sorted(shares), 1)


def test_a_row_takes_little_more_memory_than_its_stamp_and_level():
    def peak(days):
        times = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for second in range(86_400)]
        rows = (f"2026-03-{day + 1:02} {time},55.5\n" for day in range(days) for time in times)
        data = ("time,LAeq\n" + "".join(rows)).encode()
        tracemalloc.start()
        read(data)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert (peak(9) - peak(3)) / (6 * 86_400) < 26


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "sparse").open("w+b") as file:
        file.truncate(MAX_BYTES + 1)
        with pytest.raises(MeterFileError, match="4096 MiB"):
            read(file)


def test_too_many_rows_are_refused_before_any_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    assert refusal(table("LAeq", "not a level", *[50] * 2000)).code == "too_many_rows"
    assert refusal(table("LAeq", *[50] * 1001)).code == "too_many_rows"
    assert len(read(table("LAeq", *[50] * 1000).encode()).laeq) == 1000


def test_the_limits_hold_a_leap_year_at_one_second():
    rows = 366 * 86_400
    assert limits.most_rows(2) > rows
    assert rows * len('"31/12/2026";"23:10:00";"55,5";"65,5"\r\n'.encode("utf-16")) < MAX_BYTES


def test_a_line_with_no_end_is_refused():
    assert refusal(table("LAeq", 50, 60) + "9" * 2**21).values == {"line": 4}
