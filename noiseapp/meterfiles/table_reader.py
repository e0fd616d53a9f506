"""Reads the rows under a header, however many there are."""

import re
from collections.abc import Callable
from functools import partial

from noiseapp.meterfiles import limits
from noiseapp.meterfiles.block_reader import BlockReader
from noiseapp.meterfiles.choices import Choices
from noiseapp.meterfiles.errors import MeterFileError
from noiseapp.meterfiles.header import Header, read_stamp
from noiseapp.meterfiles.layout import Layout
from noiseapp.meterfiles.row_reader import RowReader
from noiseapp.meterfiles.source import Source
from noiseapp.meterfiles.stamps import NO_DAY, days_since_1970
from noiseapp.meterfiles.table import Table
from noiseapp.meterfiles.text import HEAD_ROWS, Row, fold
from noiseapp.phrases import gettext_noop

_STATED_DATE = re.compile(
    r"(?:dat[ae]|dia|start(?: date)?|inicio|data (?:d[aeo] )?(?:medicao|inicio|inicial)|measurement date)"
    r"\W+(\d{1,4}[/.-]\d\d?[/.-]\d{1,4})\b"
)


def read_table(
    source: Source, layout: Layout, choices: Choices, ends_table: Callable[[Row], bool] | None = None
) -> Table:
    """The rows in time order."""
    most = limits.most_rows(len(layout.levels))
    if source.has_more_lines_than(most + HEAD_ROWS):
        raise limits.too_many_rows(most)
    reader = RowReader(layout, partial(_first_day, layout.header, choices))
    blocks = BlockReader(reader, ends_table)
    for block in source.blocks(layout.header.first_line):
        blocks.take(block)
        if reader.lines.count > most:
            raise limits.too_many_rows(most)
    table = reader.finish()
    table.sort()
    return table


def _first_day(header: Header, choices: Choices) -> int:
    """The day that the user gives, or the one date that the title rows label as the measurement's."""
    if choices.date:
        return days_since_1970(choices.date)
    stated = (_STATED_DATE.match(fold(" ".join(row.cells))) for row in header.above)
    days = {read_stamp(match[1])[0] for match in stated if match}
    if len(days) == 1 and (day := days.pop()):
        return day.month_first if day.day_first == NO_DAY else day.day_first
    raise MeterFileError(
        "no_date",
        gettext_noop("The rows under line %(line)s have times but no date. Give the day on which the log begins."),
        line=header.row.line,
    ).asking(header.question("date"))
