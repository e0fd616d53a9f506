"""A damaged or hostile file is read or refused, within the caps. See docs/operating/security.md for a longer run."""

import os
import pickle
import subprocess
import sys

import pytest

from noiseapp.documents import signing
from noiseapp.lib.storage import folders
from tests.documents.signing import makers
from tests.enforcement.defences.test_dossiers import marked_report
from tests.fuzzing import bombs, child
from tests.meterfiles import test_makers, test_mutations, test_workbooks
from tests.meterfiles.audio import wavs
from tests.meterfiles.old_workbooks import xls
from tests.meterfiles.tables import workbook
from tests.registers.streets.files.makers import village
from tests.registers.streets.files.test_register import SAVED as REGISTERS
from tests.registers.zoning.test_map_files import FILES as MAPS
from tests.staff.test_crest_and_key import picture
from tests.support import campaigns, defences
from tests.support.residents import photo, recording
from tests.support.samples import ROOT

pytestmark = [pytest.mark.full, pytest.mark.one_engine]

BANDS = [["Posição", 125, 250, 500, 1000], ["Ponto 1", 58.3, 51.2, 49.9, 44.1], ["Ponto 2", 57.1, 52.6, 48.2, 45.7]]
SITES = [["Nome", "Endereço", "Latitude", "Longitude", "CNPJ"], ["Bar", "Rua Um, 10", -22.25, -48.55, "11222333000181"]]
INMET = """ESTACAO:;FICTICIA\nCODIGO (WMO):;A000\nLATITUDE:;-22,25\nLONGITUDE:;-48,55
Data;Hora UTC;PRECIPITAÇÃO TOTAL, HORÁRIO (mm);VENTO, VELOCIDADE HORARIA (m/s);
2026/02/20;0000 UTC;0;1,2;\n2026/02/20;0100 UTC;,2;-9999;\n2026/02/20;0200 UTC;0;3;\n"""


def both_ways(rows):
    return ["\n".join(";".join(map(str, row)) for row in rows).encode(), workbook(a=rows)]


def valid_files(signed, dossier, key, folder):
    """For each reader, how many damaged files it gets in a round, and what they are made from."""
    logs = [each.encode() for each in (*test_mutations.FILES, test_makers.dbtrait())]
    tone = wavs.sine(1000, 94, 1.1)
    sounds = [("ipod", "aac"), ("ogg", "libopus"), ("mp3", "libmp3lame"), ("wav", "pcm_s16le")]
    media = [recording(), recording("webm", "libvpx", "libopus"), *(recording(m, None, c) for m, c in sounds)]
    photos = [photo(kind) for kind in ("JPEG", "PNG", "WEBP")]
    return {
        "meter": (700, [*logs, workbook(a=test_workbooks.LOG)]),
        "xls": (150, [xls(test_workbooks.LOG), xls([*test_workbooks.LOG, ["Média", 52]])]),
        "wav": (100, [wavs.wav(tone, bits=bits, code=code, extra=wavs.bext()) for bits, code in ((24, 1), (32, 3))]),
        "weather": (1000, [campaigns.WEATHER, INMET.encode("latin-1")]),
        "sheet": (600, both_ways(BANDS)),
        "map": (800, list(MAPS.values())),
        "sites": (600, both_ways(SITES)),
        "register": (800, [each if isinstance(each, bytes) else each.encode() for each in REGISTERS.values()]),
        "extract": (60, [village().xml(), village().pbf(folder, ",pbf_compression=none")]),
        "crest": (400, [picture(), photo()]),
        "photo": (600, photos),
        "media": (600, [*media, photo("HEIF"), photo("AVIF")]),
        "plea": (400, [*photos[:2], defences.PDF]),
        "certificate": (200, [signed]),
        "document": (150, [signed, makers.countersign(signed, makers.make_key("CN=Maria"))]),
        "dossier": (40, [dossier]),
        "key": (200, [key, makers.as_pkcs12(makers.make_key("CN=Cidade"))]),
    }


def test_every_reader_reads_or_refuses_within_the_caps(city, tmp_path):
    report = marked_report(city)
    dossier = defences.dossier(report)
    signed, key = report.copies.first().file.read(), makers.as_pkcs12(makers.make_key("CN=Cidade"), "senha")
    plan = {
        "valid": valid_files(signed, dossier, key, tmp_path),
        "bombs": bombs.for_each_reader(signed, key),
        "trust": signing.own_certificates(folders.keys_dir()),
        "seed": os.environ.get("FUZZ_SEED", "1"),
        "rounds": int(os.environ.get("FUZZ_ROUNDS", "1")),
    }
    (tmp_path / "plan").write_bytes(pickle.dumps(plan))
    alone = {"OPENBLAS_NUM_THREADS": "1"}
    environment = os.environ | alone | {"PYTHONWARNINGS": "ignore", "DJANGO_SETTINGS_MODULE": "noiseapp.settings"}
    command = [sys.executable, "-m", child.__name__, tmp_path]
    done = subprocess.run(command, env=environment, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stdout
