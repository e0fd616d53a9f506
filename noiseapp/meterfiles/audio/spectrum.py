"""Power spectra by FFT."""

from functools import lru_cache

import numpy as np

from noiseapp.meterfiles.series import Floats


def power_spectrum(samples: Floats) -> Floats:
    """Under a Hann window, and scaled so that the lines add up to the mean square, less any offset."""
    lines: Floats = np.square(np.abs(np.fft.rfft((samples - samples.mean()) * _window(len(samples)))))
    return lines


@lru_cache(maxsize=2)
def _window(count: int) -> Floats:
    hann = np.hanning(count + 1)[:-1]
    scaled: Floats = hann * np.sqrt(2 / (count * np.square(hann).sum()))
    return scaled
