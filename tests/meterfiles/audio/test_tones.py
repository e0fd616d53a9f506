import io

import numpy as np
import pytest

from evaluation.nbr10151.character import tones
from noiseapp.meterfiles import Choices, MeterFileError, audio
from noiseapp.meterfiles.audio import tones as fft
from tests.meterfiles.audio.wavs import FULL_SCALE, RATE, measure, noise, pink, sine, wav


def found(samples, stretches=((0, 1000),), rate=RATE, bits=24):
    return audio.narrow_tones(io.BytesIO(wav(samples, rate, bits)), Choices(full_scale=FULL_SCALE), stretches)


@pytest.mark.parametrize(
    ("hertz", "between", "margin"),
    [(28.2, ("25", "31.5"), 15), (112.2, ("100", "125"), 15), (282, ("250", "315"), 8), (1122, ("1000", "1250"), 5),
     (8913, ("8000", "10000"), 5)],
)  # fmt: skip
def test_a_tone_on_the_edge_of_two_bands_is_found_although_the_bands_miss_it(hertz, between, margin):
    samples = pink(60, 10) + sine(hertz, 66, 10)
    assert tones(measure(samples).summary().bands) == []
    (tone,) = found(samples)
    assert tone.frequency == pytest.approx(hertz, abs=0.2, rel=0.0005)
    assert tone.level == pytest.approx(66, abs=0.3)
    assert (tone.between, tone.margin, tone.found_by_bands, tone.seconds) == (between, margin, False, 10)
    assert tone.prominence == pytest.approx(tone.centred - max(tone.below, tone.above))
    assert tone.prominence >= margin


@pytest.mark.parametrize("level", [44, 47, 50, 55, 60])
def test_in_the_middle_of_a_band_the_fft_agrees_with_the_band_test(level):
    samples = pink(60, 10) + sine(1000, level, 10)
    by_bands, by_fft = tones(measure(samples).summary().bands), found(samples)
    assert len(by_bands) == (level >= 50)
    assert [tone.prominence for tone in by_fft] == pytest.approx([tone.prominence for tone in by_bands], abs=0.7)
    assert all(tone.found_by_bands and tone.between is None for tone in by_fft)


def test_tones_in_adjacent_bands_do_not_hide_each_other():
    samples = pink(60, 6) + sine(1000, 60, 6) + sine(1259, 61, 6)
    assert tones(measure(samples).summary().bands) == []
    assert [(tone.band, tone.found_by_bands) for tone in found(samples)] == [("1000", False), ("1250", False)]


def test_a_wandering_tone_is_one_tone():
    hertz = 1122 * (1 + 0.02 * np.sin(np.arange(10 * RATE) / RATE))
    (tone,) = found(pink(60, 10) + 2**0.5 * 1e-3 * np.sin(2 * np.pi * np.cumsum(hertz) / RATE))
    assert (tone.frequency, tone.level) == (pytest.approx(1122, rel=0.01), pytest.approx(60, abs=0.3))


@pytest.mark.parametrize(
    "shape",
    [
        np.ones_like,
        lambda hertz: hertz**-0.5,
        lambda hertz: hertz**-2.0,
        lambda hertz: (hertz < 1122) + 1e-3,
        lambda hertz: ((hertz > 700) & (hertz < 1400)) + 1e-3,
    ],
    ids=["white", "pink", "wind", "cliff", "octave"],
)
@pytest.mark.parametrize("seconds", [2, 8])
def test_noise_has_no_tone(shape, seconds):
    assert [tone for seed in range(5) for tone in found(noise(70, seconds, seed=seed, shape=shape))] == []


def test_hammering_has_no_tone():
    samples = pink(40, 10)
    samples[1000::7001] += 0.5
    assert found(samples) == []


def test_rounding_errors_of_a_pure_tone_are_not_tones():
    assert [tone.frequency for tone in found(sine(1000, 100, 3), bits=16)] == [1000]


def test_tones_outside_table_2_or_next_to_half_the_rate_are_not_judged():
    assert found(pink(40, 4) + sine(15, 70, 4) + sine(14_000, 70, 4)) == []
    assert found(pink(40, 4, 8000) + sine(3500, 70, 4, 8000), rate=8000) == []


def test_only_the_stretches_count_and_each_second_once():
    samples = pink(60, 12) + np.concatenate([sine(1122, 66, 6), np.zeros(6 * RATE)])
    assert found(samples, [(6, 12)]) == []
    (tone,) = found(samples, [(-5, 3), (1, 4), (9.5, 11.5)])
    assert (tone.level, tone.seconds) == (pytest.approx(66, abs=0.2), 4)


def test_clipped_seconds_lend_no_harmonics():
    samples = np.concatenate([sine(1122, 125, 2), pink(60, 4)])
    assert found(samples) == []


def test_a_long_stretch_is_sampled_evenly(monkeypatch):
    monkeypatch.setattr(fft, "MOST_WINDOWS", 4)
    (tone,) = found(pink(60, 20) + np.concatenate([np.zeros(8 * RATE), sine(1122, 66, 12)]))
    assert (tone.level, tone.seconds) == (pytest.approx(63, abs=0.2), 8)


@pytest.mark.parametrize("stretches", [[], [(0, 1.5)], [(3, 1)], [(50, 60)], [(float("nan"), 3)]])
def test_too_little_sound_is_not_called_free_of_tones(stretches):
    with pytest.raises(MeterFileError, match="Mark a longer stretch"):
        found(pink(60, 4), stretches)
