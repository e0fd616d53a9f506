from io import BytesIO
from struct import pack

import pytest

from noiseapp.meterfiles.errors import MeterFileError
from noiseapp.meterfiles.workbook import Workbook

END, FREE = 0xFFFFFFFE, 0xFFFFFFFF


def record(kind, data=b""):
    return pack("<HH", kind, len(data)) + data


def entry(name, kind, child, start, size):
    head = name.encode("utf-16-le").ljust(64, b"\0") + pack("<HBB3I", 2 * len(name) + 2, kind, 1, FREE, FREE, child)
    return head.ljust(116, b"\0") + pack("<IQ", start, size)


def xls(*cells):
    """One BIFF8 sheet of numbers, in a compound file: its header, allocation table, directory and 8 sectors."""
    book, sheet = (record(0x809, pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    book += record(0x85, pack("<IHBB", len(book) + 17, 0, 1, 0) + b"A") + record(10)
    sheet += b"".join(record(0x203, pack("<HHHd", row, column, 0, value)) for row, column, value in cells) + record(10)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += pack("<10I", 0, 1, 1, 0, 4096, END, 0, END, 0, 0)
    table = pack("<10I", 0xFFFFFFFD, END, *range(3, 10), END)
    directory = entry("Root Entry", 5, 1, END, 0) + entry("Workbook", 2, FREE, 2, 4096)
    parts = (header.ljust(512, b"\xff"), table.ljust(512, b"\xff"), directory.ljust(512, b"\0"))
    return BytesIO(b"".join(parts) + (book + sheet).ljust(4096, b"\0"))


def test_an_old_workbook_is_read():
    assert Workbook(xls((0, 0, 1), (0, 1, 55.5), (1, 0, 2), (1, 1, 60))).head("A") == "1\t55.5\n2\t60\n"


def test_an_old_workbook_with_cells_far_apart_is_refused_and_ends_no_process():
    with pytest.raises(MeterFileError, match="a sheet spans more than"):
        Workbook(xls((0, 0, 1), (65535, 1100, 2)))
