import io

import numpy as np
import pytest

from noiseapp.meterfiles import MeterFileError, audio
from tests.meterfiles.audio.wavs import FULL_SCALE, RATE, noise, pink, sine, wav


def full_scale(samples, level=94, rate=RATE, **options):
    return audio.full_scale_from(io.BytesIO(wav(samples, rate)), level, **options)


@pytest.mark.parametrize("rate", [11_025, 44_100, 96_000])
@pytest.mark.parametrize(("hertz", "level"), [(1000, 94), (983, 93.8), (1017, 114), (250, 114), (251.2, 104)])
def test_a_calibrators_tone_gives_the_full_scale(rate, hertz, level):
    assert full_scale(sine(hertz, level, 2.01, rate), level, rate) == pytest.approx(FULL_SCALE, abs=0.005)


def test_handling_wind_distortion_and_warming_up_are_ignored():
    tone = (sine(1000, 94, 8) + sine(2000, 63, 8)) * (1 - np.exp(-np.arange(8 * RATE) / RATE * 4))
    tone[3 * RATE : 3 * RATE + 4800] += pink(110, 0.1)
    samples = np.concatenate([pink(115, 3), tone, pink(100, 2), pink(50, 5)])
    wind = noise(90, 18, shape=lambda hertz: hertz**-3.0)
    assert full_scale(samples + wind + 0.01) == pytest.approx(FULL_SCALE, abs=0.02)


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        (np.zeros(3 * RATE), "no_calibrator_tone"),
        (np.zeros(10), "no_calibrator_tone"),
        (pink(94, 3), "no_calibrator_tone"),
        (sine(440, 94, 3), "no_calibrator_tone"),
        (sine(1000, 94, 1.5), "no_calibrator_tone"),
        (sine(1000, 94, 3) + pink(85, 3), "no_calibrator_tone"),
        (sine(1000, 94, 5) * np.linspace(1, 0.7, 5 * RATE), "no_calibrator_tone"),
        (np.concatenate([sine(1000, 94, 3), sine(1000, 114, 3)]), "calibrator_unsteady"),
        (sine(1000, 118, 3), "calibrator_clipped"),
        (sine(1000, 114, 3).clip(-0.6, 0.6), "calibrator_clipped"),
        (np.concatenate([sine(1000, 104, 4), sine(1000, 124, 3)]), "calibrator_clipped"),
    ],
)
def test_anything_but_one_steady_clean_tone_is_refused(samples, code):
    with pytest.raises(MeterFileError) as caught:
        full_scale(samples)
    assert caught.value.phrase.code == code


@pytest.mark.parametrize("level", [9.4, 940, float("nan")])
def test_an_impossible_level_is_refused(level):
    with pytest.raises(MeterFileError, match="from its certificate"):
        full_scale(sine(1000, 94, 3), level)


def test_each_channel_has_its_own_full_scale():
    samples = np.column_stack([sine(1000, 94, 3), sine(1000, 74, 3)])
    assert full_scale(samples, channel=2) == pytest.approx(FULL_SCALE + 20, abs=0.01)
    with pytest.raises(MeterFileError, match="2 channels"):
        full_scale(samples)
