"""Which seconds count, and how a long file is read."""

import datetime as dt
import io
import tracemalloc

import numpy as np
import pytest

from evaluation.bands import third_octaves
from noiseapp.meterfiles import Choices, MeterFileError, audio
from noiseapp.meterfiles.audio import reader
from tests.meterfiles.audio.wavs import RATE, START, codes, measure, pink, read, sine, wav


def with_second(odd):
    return np.concatenate([sine(1000, 94, 1), odd, sine(1000, 94, 2)])


def kept(series):
    return [(start.item() - START).seconds for start in series.starts]


@pytest.mark.parametrize(("bits", "code"), [(16, 1), (24, 1), (32, 1), (32, 3)])
@pytest.mark.parametrize("ceiling", [1, 0.7])
def test_a_clipped_second_is_left_out_and_reported(bits, code, ceiling):
    series = read(wav(with_second(sine(440, 118, 1).clip(-ceiling, ceiling)), bits=bits, code=code))
    assert kept(series) == [0, 2, 3]
    assert [each.text() for each in series.warnings] == [
        "Clipped seconds (overload) were left out: 1, the first at 23:00:01."
    ]


@pytest.mark.parametrize("rail", [1, -1])
def test_one_sample_at_full_scale_is_an_overload(rail):
    samples = sine(1000, 94, 2)
    samples[100] = rail
    data = wav(samples)
    assert kept(read(data)) == [1]
    assert audio.start_of(io.BytesIO(data), Choices(start=START)) == START


@pytest.mark.parametrize("hertz", [5, 20, 100, 1000, 12_000])
@pytest.mark.parametrize("level", [95, 116.9])
def test_a_loud_clean_tone_is_not_clipped(hertz, level):
    assert read(wav(sine(hertz, level, 1), bits=16)).warnings == ()


def test_floats_may_pass_full_scale():
    series = measure(sine(1000, 130, 2))
    assert (series.laeq, codes(series)) == (pytest.approx([130, 130], abs=0.01), ["above_full_scale"])
    assert codes(measure(with_second(sine(1000, 130, 1).clip(-2, 2)))) == ["clipped"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, 1e38, 5000])
def test_an_impossible_sample_spoils_only_its_own_second(value):
    samples = sine(1000, 94, 4)
    samples[RATE + 500] = value
    series = measure(samples)
    assert (kept(series), codes(series)) == ([0, 2, 3], ["corrupt"])
    assert series.laeq == pytest.approx([94] * 3, abs=0.01)
    assert series.lafmax == pytest.approx([94] * 3, abs=0.01)
    assert series.bands["1000"] == pytest.approx([94] * 3, abs=0.01)


@pytest.mark.parametrize("offset", [0, 0.01])
def test_digital_silence_is_left_out(offset):
    series = read(wav(with_second(np.zeros(RATE)) + offset))
    assert (kept(series), codes(series)) == ([0, 2, 3], ["silent"])


@pytest.mark.parametrize(
    ("samples", "code"),
    [(np.zeros(RATE), "no_sound"), (np.full(RATE, np.nan), "no_sound"), (sine(100, 130, 2).clip(-1, 1), "all_clipped")],
)
def test_a_file_with_no_valid_second_is_refused(samples, code):
    with pytest.raises(MeterFileError) as caught:
        measure(samples)
    assert caught.value.phrase.code == code


def test_a_last_part_of_a_second_is_left_out():
    series = read(wav(sine(1000, 94, 2.6)))
    assert series.summary().end == START + dt.timedelta(seconds=2)
    assert [each.values for each in series.warnings] == [{"count": 600}]


@pytest.mark.parametrize(
    ("rate", "highest", "warned"),
    [(8000, "3150", ["low_rate"]), (32_000, "12500", ["low_rate"]), (44_100, "16000", []), (192_000, "20000", [])],
)
def test_the_rate_decides_the_bands(rate, highest, warned):
    series = measure(sine(1000, 94, 1, rate), rate)
    assert (tuple(series.bands), codes(series)) == (third_octaves("20", highest), warned)
    assert series.bands["1000"] == pytest.approx([94], abs=0.02)


def test_eight_bits_are_warned_of():
    series = read(wav(sine(997, 110, 1), bits=8))
    assert (series.laeq, codes(series)) == (pytest.approx([110], abs=0.05), ["few_bits"])


def test_laeq_alone_is_the_same_laeq():
    samples = pink(70, 2)
    alone = measure(samples, laeq_only=True)
    assert (alone.bands, alone.lafmax, alone.laeq.tolist()) == ({}, None, measure(samples).laeq.tolist())


@pytest.mark.parametrize("rate", [11_025, 44_100])
def test_the_size_of_a_block_changes_nothing(rate, monkeypatch):
    samples, results = pink(70, 7, rate), []
    for seconds in (1, 3, 7):
        monkeypatch.setattr(reader, "BLOCK_SAMPLES", seconds * rate)
        series = measure(samples, rate)
        results.append(np.array([series.laeq, series.lafmax, *series.bands.values()]))
    assert np.ptp(results, axis=0).max() < 1e-9


def test_progress_rises_to_the_end():
    shares = []
    audio.read(io.BytesIO(wav(pink(70, 12))), Choices(full_scale=120, start=START), shares.append)
    assert shares == [5 / 12, 10 / 12, 1]


def test_memory_holds_only_a_block_and_the_results():
    def peak(seconds):
        file = io.BytesIO(wav(np.tile(pink(70, 1), seconds)))
        tracemalloc.start()
        try:
            audio.read(file, Choices(full_scale=120, start=START), None)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    short, long = peak(10), peak(100)
    assert long < short + 2**18 < 2**25
