"""The WAV format, as recorders write it and as accidents leave it."""

import datetime as dt
import io
import json
import random
import struct
import subprocess
import sys

import numpy as np
import pytest
from scipy.io import wavfile

from noiseapp.meterfiles import Choices, MeterFileError, audio
from tests.meterfiles.audio.wavs import RATE, START, bext, chunk, codes, encode, fmt, pink, read, riff, sine, wav
from tests.support.samples import ROOT, shared

TONE = sine(1000, 94, 2)
DATA = chunk(b"data", encode(TONE))


def refusal(data, **choices):
    with pytest.raises(MeterFileError) as caught:
        read(data, **choices)
    return caught.value


def rf64(size):
    sizes = chunk(b"ds64", struct.pack("<QQQI", 0, size, 0, 0))
    return riff(sizes, fmt(), chunk(b"data", encode(TONE), 0xFFFFFFFF), chunk(b"JUNK", bytes(200_000)), magic=b"RF64")


def test_the_xl2_sample_gives_the_meters_own_levels():
    name = "meters/xl2-calibrated-noise.wav"
    expected = next(e for e in json.loads(shared("samples/expected.json").read_bytes()) if e["file"] == name)[
        "expected"
    ]
    with shared(f"samples/{name}").open("rb") as file:
        series = audio.read(file, Choices(), None)
    summary = series.summary()
    assert summary.laeq == pytest.approx(expected["laeq"], abs=0.05)
    assert summary.lafmax == pytest.approx(expected["lafmax"], abs=0.1)
    assert (summary.format, summary.start.isoformat(), summary.interval_s) == ("wav", expected["start"], 1)
    assert (series.serial[:4], series.utc_offset, series.warnings) == ("A2A-", None, ())
    assert np.ptp(list(summary.bands.values())) < 1  # It is pink noise.


@pytest.mark.parametrize(
    "data",
    [
        *(wav(TONE, bits=bits) for bits in (16, 24, 32)),
        *(wav(TONE, bits=bits, code=3) for bits in (32, 64)),
        wav(TONE, bits=32, used=24),
        wav(TONE, bits=32, code=3, used=32),
        rf64(len(TONE) * 3),
        riff(DATA, fmt()),
        riff(chunk(b"JUNK", b"odd"), fmt(), chunk(b"PAD ", bytes(999)), DATA, chunk(b"LIST", bytes(200_000))),
        riff(chunk(b"JUNK", b"odd")[:-1], fmt(), DATA),
        riff(fmt(), DATA) + b"TAG" + bytes(125),
        b"RIFF\0\0\0\0" + riff(fmt(), DATA)[8:],
        wav(np.column_stack([TONE, TONE])),
        wav(np.column_stack([0 * TONE, TONE, 0 * TONE + 0.01])),
        wav(TONE + 0.3),
    ],
    ids=lambda data: "",
)
def test_every_way_of_storing_a_tone_gives_its_level(data):
    assert audio.recognises(data[:16])
    series = read(data)
    assert series.laeq == pytest.approx([94, 94], abs=0.01)
    assert series.warnings == ()


@pytest.mark.parametrize(("kind", "scale"), [(np.int16, 2**15), (np.int32, 2**31), (np.float32, 1)])
def test_files_from_another_writer(kind, scale):
    file = io.BytesIO()
    wavfile.write(file, RATE, (TONE * scale).round(0 if scale > 1 else 9).astype(kind))
    assert read(file.getvalue()).laeq == pytest.approx([94, 94], abs=0.01)


@pytest.mark.parametrize(
    "data",
    [
        *(riff(fmt(), chunk(b"data", encode(TONE) + b"\1", size)) for size in (0, 0xFFFFFFFF, 10**6)),
        rf64(2**63)[:-200_008],
    ],
    ids=["zero", "streamed", "cut", "rf64"],
)
def test_an_unfinished_file_is_read_as_far_as_it_goes(data):
    series = read(data)
    assert series.laeq == pytest.approx([94, 94], abs=0.01)
    assert codes(series) == ["wav_unfinished"]


def test_sound_past_the_stated_length_is_reported():
    series = read(riff(fmt(), DATA) + encode(sine(1000, 60, 3)))
    assert (len(series.starts), codes(series), series.warnings[0].values) == (2, ["wav_stray"], {"count": 3})


def test_channels_that_differ_are_asked_about_and_never_mixed():
    late = np.concatenate([sine(1000, 94, 5), sine(1000, 70, 1)])
    data = wav(np.column_stack([sine(1000, 94, 6), late]))
    for channel in (None, 0, 3):
        question = refusal(data, channel=channel).question
        assert (question.choice, question.columns) == ("channel", ((1, "1"), (2, "2")))
    assert read(data, channel=1).laeq[-1] == pytest.approx(94, abs=0.01)
    assert read(data, channel=2).laeq[-1] == pytest.approx(70, abs=0.5)


def test_the_file_states_its_scale_start_and_meter():
    described = bext("0dBFS = 130,5 dBSPL\r\nTime Zone: UTC-03:30", "2026:05:0622.10.05")
    series = read(riff(fmt(), DATA, described), full_scale=None)
    assert series.laeq[0] == pytest.approx(104.5, abs=0.01)
    assert series.summary().start == dt.datetime(2026, 5, 6, 22, 10, 5)
    assert (series.utc_offset, series.serial) == (None, "A2A-00000-E0")


@pytest.mark.parametrize("description", ["", "-20dBFS = 94 dBSPL", "0dBFS = 1.2 V", "0dBFS = 120 dBSPL (rms)"])
def test_a_missing_full_scale_is_asked_for(description):
    assert refusal(wav(TONE, extra=bext(description)), full_scale=None).question.choice == "full_scale"


@pytest.mark.parametrize("full_scale", [0, -6, 1281, float("nan"), float("inf")])
def test_an_impossible_full_scale_is_asked_for_again(full_scale):
    assert refusal(wav(TONE), full_scale=full_scale).question.choice == "full_scale"


@pytest.mark.parametrize(
    ("given", "warned"), [(120.5, []), (120.6, ["full_scale_differs"]), (110, ["full_scale_differs"])]
)
def test_the_users_full_scale_comes_first(given, warned):
    series = read(wav(TONE, extra=bext()), full_scale=given)
    assert (series.laeq[0], codes(series)) == (pytest.approx(given - 26, abs=0.01), warned)


@pytest.mark.parametrize("start", ["", "0000-00-0000:00:00", "2026-02-3010:00:00"])
def test_a_missing_start_is_asked_for(start):
    data = wav(TONE, extra=bext(start=start))
    assert refusal(data, start=None).question.choice == "start"
    assert refusal(data, start=dt.datetime.max).question.choice == "start"
    series = read(data, start=START.replace(tzinfo=dt.timezone(dt.timedelta(hours=-3))))
    assert (series.summary().start, series.utc_offset) == (START, dt.timedelta(hours=-3))


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (riff(fmt(bits=4, code=0x11), DATA), "ADPCM"),
        (riff(fmt(bits=8, code=7, used=8), DATA), "µ-law"),
        (b"ID3\4\0" + bytes(99), "MP3"),
        (b"\xff\xfb\x90" + bytes(99), "MP3"),
        (b"\0\0\0\x20ftypM4A " + bytes(99), "M4A"),
        (b"OggS" + bytes(99), "OGG"),
        (b"fLaC" + bytes(99), "FLAC"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_audio_is_refused_by_name(data, name):
    assert audio.recognises(data[:16])
    assert name in str(refusal(data))


@pytest.mark.parametrize("head", [b"", "Data;LAeq".encode("utf-16"), b"ID3,LAeq\n", b"PK\3\4", b"RIFF\0\0\0\0WEBPVP8 "])
def test_what_is_not_audio_is_left_to_other_readers(head):
    assert not audio.recognises(head)
    assert refusal(head).phrase.code == "wav_damaged"


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (riff(fmt()), "wav_damaged"),
        (riff(DATA), "wav_damaged"),
        (riff(fmt(channels=0), DATA), "wav_damaged"),
        (riff(fmt(bits=16, code=3), DATA), "wav_damaged"),
        (riff(fmt().replace(struct.pack("<I", RATE), struct.pack("<I", 44_100)), DATA), "wav_damaged"),
        (riff(chunk(b"JUNK", b"") * 20_000, fmt(), DATA), "wav_damaged"),
        (riff(fmt(rate=0), DATA), "sample_rate"),
        (riff(fmt(rate=10**9), DATA), "sample_rate"),
        (riff(fmt(), chunk(b"data", b"")), "audio_too_short"),
        (wav(TONE[: RATE - 1]), "audio_too_short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, code):
    assert refusal(data).phrase.code == code


@pytest.mark.parametrize("rounds", [150, pytest.param(5000, marks=pytest.mark.full)])
def test_a_mangled_header_is_read_or_refused(rounds):
    chance, samples = random.Random(rounds), sine(1000, 94, 2.1, 8000) + pink(40, 2.1, 8000)
    originals = [
        wav(samples, 8000, 16, extra=bext()),
        wav(np.column_stack([samples, samples]), 8000, 32, 3, used=32),
        riff(chunk(b"ds64", bytes(28)), fmt(8000), chunk(b"data", encode(samples), 0xFFFFFFFF), magic=b"RF64"),
    ]
    outcomes = set()
    for _ in range(rounds):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(chance.choice([80, 700]))
            patch = chance.choice([chance.randbytes(1), chance.randbytes(4), b"\xff" * 4, bytes(4), b""])
            data[place : place + (len(patch) or 1)] = patch
        file = io.BytesIO(data[: chance.choice([None, None, None, chance.randrange(800)])])
        for use in (
            lambda file: json.dumps(
                audio.read(file, Choices(full_scale=120, start=START)).summary().laeq, allow_nan=False
            ),
            lambda file: audio.narrow_tones(file, Choices(full_scale=120), [(0, 9)]),
            lambda file: audio.full_scale_from(file, 94),
            lambda file: audio.clip(file, 0, 9),
        ):
            try:
                use(file)
                outcomes.add("read")
            except MeterFileError as error:
                outcomes.add(error.phrase.code)
    assert {"read", "wav_damaged", "audio_format"} <= outcomes


def test_importing_the_package_leaves_scipy_alone():
    script = "import sys, noiseapp.meterfiles.audio; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=False).returncode == 0
