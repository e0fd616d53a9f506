"""Real meters' files, which are read in place and never enter the project."""

import json
from pathlib import Path

import pytest

from noiseapp.meterfiles import MeterFileError, join, read

SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples"
INDEX = SAMPLES / "expected.json"
if not INDEX.exists():
    pytest.skip("the real meter files are not in ../shared/samples", allow_module_level=True)

METERS = {entry["file"]: entry["expected"] for entry in json.loads(INDEX.read_text()) if entry["type"] == "meter"}
REFUSED = [name for name in METERS if "refused" in METERS[name]]


@pytest.mark.parametrize("name", [name for name in METERS if name not in REFUSED])
def test_a_real_file_gives_its_known_values(name):
    expected = dict(METERS[name])
    summary = read((SAMPLES / name).read_bytes()).summary()
    expected.pop("meter_says", None)
    assert summary.start.isoformat() == expected.pop("start", summary.start.isoformat())
    for band, level in expected.pop("bands", {}).items():
        assert summary.bands[band] == pytest.approx(level, abs=0.01)
    assert {key: getattr(summary, key) for key in expected} == pytest.approx(
        expected, abs=0.1 if ".wav" in name else 0.01
    )


@pytest.mark.parametrize("name", REFUSED)
def test_a_real_file_that_cannot_be_read_is_refused_with_its_cause(name):
    with pytest.raises(MeterFileError, match="Lmax"):
        read((SAMPLES / name).read_bytes())


@pytest.mark.parametrize("entry", [each for each in json.loads(INDEX.read_text()) if "companion_of" in each])
def test_a_real_log_and_its_spectrum_make_one_recording(entry):
    summary = join(*(read((SAMPLES / entry[key]).read_bytes()) for key in ("file", "companion_of"))).summary()
    assert summary.laeq == pytest.approx(METERS[entry["companion_of"]]["laeq"], abs=0.01)
    assert summary.bands["1000"] == pytest.approx(entry["expected"]["bands"]["1000"], abs=0.01)
