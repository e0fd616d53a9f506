"""Small logs for the readers' tests."""

import io
from datetime import datetime, timedelta

import openpyxl
import pytest

from noiseapp.meterfiles import Choices, MeterFileError, read

START = datetime(2026, 3, 2, 23, 10)


def table(headings, *values):
    rows = (f"{START + timedelta(seconds=second)};{row}" for second, row in enumerate(values))
    return "\n".join([f"Data e hora;{headings}", *rows, ""])


def stamped(*stamps):
    return "Time;LAeq\n" + "".join(f"{stamp};{50 + place}\n" for place, stamp in enumerate(stamps))


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def load(content, **choices):
    return read(content.encode() if isinstance(content, str) else content, Choices(**choices))


def codes(series):
    return [warning.code for warning in series.warnings]


def failure(content, **choices):
    with pytest.raises(MeterFileError) as caught:
        load(content, **choices)
    return caught.value


def refusal(content, **choices):
    return failure(content, **choices).phrase
