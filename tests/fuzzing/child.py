"""Feeds files to the readers, each in a process of its own under caps. Prints a line for each failure.

usage: python -m tests.fuzzing.child FOLDER, where the test has left `plan`.
"""

import os
import pickle
import random
import resource
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from io import BytesIO
from pathlib import Path
from tempfile import NamedTemporaryFile
from zoneinfo import ZoneInfo

import django

from tests.fuzzing.mutations import mutated

#: For one file. The memory is what it adds to the process's peak, so a reader that swallows MemoryError is caught too.
CPU_SECONDS, MEMORY_MIB = 5, 512
_HARD_CAP = 2 * 2**30


def readers(trust):
    """Each reader, and its own refusals."""
    django.setup()
    from django.core.exceptions import ValidationError
    from django.core.files.base import ContentFile

    from complaints import media
    from noiseapp import meterfiles
    from noiseapp.base.files import crests, redrawing
    from noiseapp.documents import signing, verification
    from noiseapp.documents.signing.keys import read_pkcs12
    from noiseapp.enforcement.defences import attachments
    from noiseapp.fieldwork.inspections.evidence import photos
    from noiseapp.lib import pasted
    from noiseapp.lib.phrases import PhraseError
    from noiseapp.monitoring import weather
    from noiseapp.registers.instruments import pdfs
    from noiseapp.registers.sites import spreadsheet
    from noiseapp.registers.streets import files, records
    from noiseapp.registers.zoning import mapfiles

    import_module("scipy.signal")  # once, not in each process

    def sheet(data):
        text = pasted.to_text(data)
        with suppress(pasted.SheetError):
            pasted.marked_numbers(text, between=(0, 140), marks="*x")
        with suppress(pasted.SheetError):
            pasted.number_rows(text, (2, 3))
        pasted.band_readings(text, ("125", "250", "500", "1000"), between=(0, 140))

    def streets(data):
        with NamedTemporaryFile(buffering=0) as file:
            file.write(data)
            for _item in files.read(Path(file.name), records.Town("São Paulo", "SP")):
                pass

    def key(data):
        return read_pkcs12(data, "senha", name="a1.pfx").subject

    return {
        "meter": (meterfiles.read, meterfiles.MeterFileError),
        "xls": (meterfiles.read, meterfiles.MeterFileError),
        "wav": (meterfiles.read, meterfiles.MeterFileError),
        "weather": (lambda data: weather.read(data, ZoneInfo("America/Sao_Paulo")), PhraseError),
        "sheet": (sheet, pasted.SheetError),
        "map": (lambda data: mapfiles.read(data, "SIGLA"), ValidationError),
        "sites": (spreadsheet.read, ValidationError),
        "register": (streets, ValidationError),
        "extract": (streets, ValidationError),
        "crest": (lambda data: crests.redraw(BytesIO(data)), ValidationError),
        "photo": (photos.cleaned, ValidationError),
        "media": (lambda data: media.clean(BytesIO(data), BytesIO()), (media.UnreadableError, redrawing.TooLargeError)),
        "plea": (lambda data: attachments.checked([ContentFile(data, "a")]), ValidationError),
        "certificate": (pdfs.check, ValidationError),
        "document": (lambda data: verification.verify(data, trust), ()),
        "dossier": (lambda data: verification.verify(data, trust), ()),
        "key": (key, signing.SigningError),
    }


def _usage():
    """Peak MiB and seconds of CPU, with those of the processes that a reader starts."""
    both = [resource.getrusage(whose) for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return max(each.ru_maxrss for each in both) // 1024, sum(each.ru_utime + each.ru_stime for each in both)


def _failure(read, refusals, data):
    before = _usage()
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)  # its signal ends the process, even inside a C library
    signal.alarm(20 * CPU_SECONDS)
    try:
        with suppress(refusals):
            read(data)
    except BaseException as error:
        places = traceback.extract_tb(error.__traceback__)[-3:]
        return f"{error!r:.150} at {' > '.join(f'{Path(each.filename).name}:{each.lineno}' for each in places)}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    grown, seconds = (now - then for now, then in zip(_usage(), before, strict=True))
    return f"took {grown} MiB and {seconds:.1f} s" if grown > MEMORY_MIB or seconds > CPU_SECONDS else ""


def _feed(reader, cases, current):
    """The file being read lies in `current`, for when the process dies."""
    resource.setrlimit(resource.RLIMIT_DATA, (_HARD_CAP, _HARD_CAP))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for name, data in cases:
        (path := current / name).write_bytes(data)
        if failure := _failure(*reader, data):
            print(f"{current.parent / name}: {failure}", flush=True)
            path.rename(current.parent / name)
        else:
            path.unlink()


def _apart(reader, cases, folder):
    (current := folder / "current").mkdir(exist_ok=True)
    if not (pid := os.fork()):
        try:
            _feed(reader, cases, current)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    if status := os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]):
        ending = signal.Signals(-status).name if status < 0 else f"status {status}"
        print(*(each.rename(folder / each.name) for each in current.iterdir()), f"ended by {ending}", flush=True)


def _damaged(kind, valid, seed, count):
    for number in range(count):
        chance = random.Random(f"{kind} {seed} {number}")
        yield f"{kind}-{number}", mutated(valid[number % len(valid)], chance)


def main(folder):
    plan = pickle.loads((folder / "plan").read_bytes())
    known = readers(plan["trust"])
    # Here a decoder's crash must be seen, and a thousand pictures need no process each.
    import_module("noiseapp.base.files.pictures")._in_a_child = import_module("noiseapp.base.files.redrawing").redraw
    assert known.keys() == plan["valid"].keys() == plan["bombs"].keys()
    for kind, (count, valid) in plan["valid"].items():
        _apart((known[kind][0], ()), [(f"{kind}-valid-{n}", each) for n, each in enumerate(valid)], folder)
        _apart(known[kind], _damaged(kind, valid, plan["seed"], count * plan["rounds"]), folder)
        for name, data in plan["bombs"][kind].items():
            _apart(known[kind], [(f"{kind}-{name}", data)], folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
