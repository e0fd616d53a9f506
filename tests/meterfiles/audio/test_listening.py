import io

import numpy as np
import pytest
from scipy.io import wavfile

from noiseapp.meterfiles import MeterFileError, audio
from tests.meterfiles.audio.wavs import bext, sine, wav


def heard(data, *arguments):
    """The clip's rate, length in seconds, strongest frequency and peak."""
    rate, samples = wavfile.read(io.BytesIO(audio.clip(io.BytesIO(data), *arguments)))
    assert (samples.dtype, samples.ndim) == (np.int16, 1)
    pitch = np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples)
    return rate, len(samples) / rate, pitch, round(np.abs(samples).max() / 2**15, 1)


@pytest.mark.parametrize(("rate", "played"), [(8000, 8000), (48_000, 48_000), (88_200, 44_100), (192_000, 48_000)])
def test_a_quiet_stretch_comes_out_audible(rate, played):
    samples = np.concatenate([sine(200, 100, 1, rate), sine(500, 40, 2, rate)])
    assert heard(wav(samples + 0.1, rate), 1.5, 1) == (played, 1, 500, 0.7)


def test_a_clip_ends_with_the_file_or_at_its_limit():
    data = wav(sine(500, 60, 130, 8000), 8000)
    assert heard(data, 128, 10)[1] == 2
    assert heard(data, 0, float("inf"))[1] == audio.LONGEST_CLIP_S


def test_the_chosen_channel_is_heard_or_else_the_first_live_one():
    data = wav(np.column_stack([0 * sine(1, 0, 1), sine(300, 60, 1), sine(700, 60, 1)]))
    assert [heard(data, 0, 1, channel)[2] for channel in (None, 2, 3)] == [300, 300, 700]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [0, np.nan])
def test_silence_stays_silent(value):
    assert heard(wav(np.full(48_000, value), bits=32, code=3), 0, 1)[3] == 0


def test_a_clip_has_no_metadata():
    assert len(audio.clip(io.BytesIO(wav(sine(500, 60, 1), extra=bext())), 0, 1)) == 44 + 2 * 48_000


@pytest.mark.parametrize(("start", "seconds"), [(-1, 2), (1, 1), (0, 0), (np.nan, 1), (0, np.nan), (np.inf, 1)])
def test_a_stretch_outside_the_file_is_refused(start, seconds):
    with pytest.raises(MeterFileError, match="no sound at that time"):
        audio.clip(io.BytesIO(wav(sine(500, 60, 1))), start, seconds)
