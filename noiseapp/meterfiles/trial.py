"""Tries an old `.xls` in a child process. Two cells far apart make calamine ask for gigabytes, or abort."""

import subprocess
import sys
from typing import BinaryIO

from noiseapp.meterfiles.extent import ExtentError

_MOST_BYTES, _MOST_CPU_SECONDS = 2 * 2**30, 60
_TRIAL = f"""
import contextlib, io, sys
from python_calamine import CalamineWorkbook

with contextlib.suppress(ImportError):
    import resource
    for kind, most in ("CORE", 0), ("CPU", {_MOST_CPU_SECONDS}), ("AS", {_MOST_BYTES}):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(getattr(resource, "RLIMIT_" + kind), (most, most))
book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
for name in book.sheet_names:
    with contextlib.suppress(Exception):
        sheet = book.get_sheet_by_name(name)
        if sheet.height * sheet.width > int(sys.argv[1]):
            sys.exit(3)
"""


def check_old_workbook(file: BinaryIO, most_cells: int) -> None:
    file.seek(0)
    command = [sys.executable, "-P", "-c", _TRIAL, str(most_cells)]
    if status := subprocess.run(command, input=file.read(), capture_output=True, check=False).returncode:
        raise ExtentError("unreadable" if status == 1 else "too_large")
