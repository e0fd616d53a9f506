"""Damaged files give a sound series or a refusal, and nothing else."""

import random

import numpy as np
import pytest

from noiseapp.meterfiles import MeterFileError, read

pytestmark = pytest.mark.filterwarnings("error")


def rows(template):
    return "".join(template.format(second, second + 1) + "\n" for second in range(1, 7))


XL2 = "XL2 RTA Logging:\n\tLog-Interval:\t00:00:01\n\tResolution:\t1/3\n\tStart:\t2026-03-02, 10:00:00\n"
FILES = [
    "Título\nData;Hora;Duração;LAeq;LAFmax;LZeq 100 Hz\n" + rows("02/03/2026;23:10:0{0};1;5{0},5;7{1};40"),
    "start,end,LAeq 1s,Overload\n" + rows('2026-03-02T23:10:0{0}-03:00,23:10:0{1}-03:00,"5{0}.5",0'),
    "time\tLeq\n\tdB(A)\n" + rows("2 Mar 2026 11:1{0} PM\t5{0}"),
    XL2 + "\t\t\tLAeq_dt\tLAeq_dt\n\tDate\tTime\t100.0\t125.0\n" + rows("\t2026-03-02\t10:00:0{0}\t4{0}.0\t-.-"),
    XL2
    + "\tStart\t\tStop\n\tDate\tTime\tDate\tTime\tLAeq\n"
    + rows("\t2026-03-02\t10:0{0}\t2026-03-02\t10:0{1}\t5{0}.0"),
]
PIECES = [*'\n\r\t;,."#:-/0919 \x00\ufeff²٣%', "", "", "9" * 30, "1e99", "nan", "dB", "Z", "LAeq", "Date", "0 s"]


def mutated(text, chance):
    for _ in range(chance.randint(1, 4)):
        place, other = chance.randrange(len(text) + 1), chance.randrange(len(text) + 1)
        piece = chance.choice(PIECES) if chance.random() < 0.8 else text[other : other + 40]
        text = text[:place] + piece + text[place + chance.choice([0, 0, 1, 1, 3, 30, 999]) :]
    return text


def damaged(chance):
    text = mutated(chance.choice(FILES), chance)
    return text.encode(chance.choice(["utf-8", "utf-8", "utf-16", "latin-1"]), errors="replace")


@pytest.mark.parametrize("text", FILES)
def test_the_undamaged_files_are_read(text):
    assert len(read(text.encode()).starts) == 6


@pytest.mark.parametrize(("seed", "count"), [(1, 400), pytest.param(2, 20_000, marks=pytest.mark.full)])
def test_a_damaged_file_is_refused_or_gives_a_sound_series(seed, count):
    chance = random.Random(seed)
    for _ in range(count):
        try:
            series = read(damaged(chance))
        except MeterFileError:
            continue
        summary = series.summary()
        levels = [*summary.bands.values(), *([] if summary.laeq is None else [summary.laeq])]
        assert levels
        assert all(-51 <= level <= 231 for level in levels)
        assert (np.diff(series.starts) > np.timedelta64(0)).all()
        assert (series.seconds > 0).all()
        assert all(warning.text() for warning in series.warnings)
        assert len(series.trace(3)) <= 3
