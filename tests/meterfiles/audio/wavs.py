"""WAV files made to order."""

import datetime as dt
import io
import struct

import numpy as np

from noiseapp.meterfiles import Choices, audio

RATE = 48_000
FULL_SCALE = 120.0
START = dt.datetime(2026, 3, 2, 23, 0)
_GUID_TAIL = bytes.fromhex("000000001000800000aa00389b71")


def sine(hertz, level, seconds, rate=RATE, phase=1.0):
    moments = np.arange(round(seconds * rate)) / rate
    return 2**0.5 * 10 ** ((level - FULL_SCALE) / 20) * np.sin(2 * np.pi * hertz * moments + phase)


def noise(level, seconds, rate=RATE, seed=1, shape=np.ones_like):
    """`shape` gives the amplitude at each frequency."""
    count = round(seconds * rate)
    lines = np.fft.rfft(np.random.default_rng(seed).standard_normal(count))
    samples = np.fft.irfft(lines * shape(np.maximum(np.fft.rfftfreq(count, 1 / rate), 10)), count)
    return samples / samples.std() * 10 ** ((level - FULL_SCALE) / 20)


def pink(level, seconds, rate=RATE, seed=1):
    return noise(level, seconds, rate, seed, lambda hertz: hertz**-0.5)


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None else size) + body + b"\0" * (len(body) % 2)


def riff(*chunks, magic=b"RIFF"):
    body = b"WAVE" + b"".join(chunks)
    return magic + struct.pack("<I", len(body)) + body


def fmt(rate=RATE, bits=24, channels=1, code=1, used=None):
    """With `used`, it is WAVE_FORMAT_EXTENSIBLE."""
    frame = channels * bits // 8
    body = struct.pack("<HHIIHH", 0xFFFE if used else code, channels, rate, rate * frame, frame, bits)
    return chunk(b"fmt ", body + (struct.pack("<HHIH", 22, used, 0, code) + _GUID_TAIL if used else b""))


def bext(description="0dBFS = 120.0 dBSPL", start="2026-05-0622:10:05", originator="NTi Audio XL2 A2A-00000-E0"):
    text = description.ljust(256, "\0") + originator.ljust(64, "\0") + start
    return chunk(b"bext", text.encode("latin-1").ljust(602, b"\0"))


def encode(samples, bits=24, code=1):
    if code == 3:
        return np.asarray(samples, f"<f{bits // 8}").tobytes()
    top = 2 ** (bits - 1)
    whole = np.clip(np.round(np.ravel(samples) * top), -top, top - 1).astype("<i4") + (128 if bits == 8 else 0)
    return whole.view(np.uint8).reshape(-1, 4)[:, : bits // 8].tobytes()


def wav(samples, rate=RATE, bits=24, code=1, extra=b"", used=None):
    """`samples` has a column for each channel, if there are several."""
    channels = samples.shape[1] if samples.ndim > 1 else 1
    return riff(fmt(rate, bits, channels, code, used), extra, chunk(b"data", encode(samples, bits, code)))


def read(data, **choices):
    return audio.read(io.BytesIO(data), Choices(**{"full_scale": FULL_SCALE, "start": START, **choices}), None)


def measure(samples, rate=RATE, **choices):
    return read(wav(samples, rate, 32, 3), **choices)


def codes(series):
    return [warning.code for warning in series.warnings]
