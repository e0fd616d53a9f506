"""A table's columns, and which of them say when each row was measured."""

from typing import NamedTuple

from noiseapp.meterfiles.errors import MeterFileError
from noiseapp.meterfiles.header import Header, read_stamp
from noiseapp.meterfiles.headings import Heading, Role, stated_offset
from noiseapp.phrases import gettext_noop


class Column(NamedTuple):
    place: int
    name: str
    heading: Heading


Stamp = tuple[Column, ...]


def having(columns: list[Column], role: Role, edge: str = "") -> list[Column]:
    return [column for column in columns if (column.heading.role, column.heading.edge) == (role, edge)]


def only(columns: list[Column]) -> Column | None:
    if len(columns) > 1:
        raise ambiguous(columns)
    return columns[0] if columns else None


def ambiguous(columns: list[Column]) -> MeterFileError:
    return MeterFileError(
        "ambiguous_columns",
        gettext_noop(
            "Columns %(first)s (“%(first_name)s”) and %(second)s (“%(second_name)s”) could hold "
            "the same thing. Remove or rename the one that does not apply."
        ),
        first=columns[0].place + 1,
        first_name=columns[0].name,
        second=columns[1].place + 1,
        second_name=columns[1].name,
    )


def stamp_columns(header: Header, columns: list[Column], chosen: int | None) -> tuple[Stamp, Stamp]:
    """The start and the end of a row. Headings decide, and where they are silent, the cells below them."""
    finder = _Finder(header, columns, chosen)
    start, end = finder.headed("start") or finder.headed(""), finder.headed("end")
    if not start and not end:
        start = finder.by_content() or finder.date_alone()
    if not start and not end:
        raise MeterFileError(
            "no_stamps",
            gettext_noop("Line %(line)s heads no column of local times. Head the columns “Date” and “Time”."),
            line=header.row.line,
        )
    return start, end


class _Finder(NamedTuple):
    header: Header
    columns: list[Column]
    chosen: int | None

    def headed(self, edge: str) -> Stamp:
        time = self._one(having(self.columns, Role.DATE_TIME, edge) or having(self.columns, Role.TIME, edge))
        if not time:
            return ()
        return (time,) if time.heading.role is Role.DATE_TIME else self._with_date(time)

    def by_content(self) -> Stamp:
        unknown = [each for each in self.columns if each.heading.role in (Role.OTHER, Role.DATE)]
        timed = [each for each in unknown if self._holds(each, time=True)]
        time = self._one([each for each in timed if self._holds(each, day=True, time=True)] or timed)
        if not time:
            return ()
        time = time._replace(heading=Heading(Role.TIME, utc_offset=stated_offset(time.name)))
        return (time,) if self._holds(time, day=True, time=True) else self._with_date(time)

    def date_alone(self) -> Stamp:
        """A column headed as a date may hold the time too."""
        date = only(having(self.columns, Role.DATE, "start") or having(self.columns, Role.DATE))
        return (date,) if date else ()

    def _with_date(self, time: Column) -> Stamp:
        headed = having(self.columns, Role.DATE, time.heading.edge) or having(self.columns, Role.DATE)
        unknown = having(self.columns, Role.OTHER)
        dated = [each for each in unknown if each.place != time.place and self._holds(each, day=True)]
        date = only(headed) if headed else dated[0] if len(dated) == 1 else None
        return (date, time) if date else (time,)

    def _holds(self, column: Column, *, day: bool = False, time: bool = False) -> bool:
        """Whether most of the first cells are written as such. Bare numbers do not count."""
        cells = self.header.sample(column.place)
        found = [read_stamp(cell) for cell in cells if not cell.strip().replace(",", "").replace(".", "", 1).isdigit()]
        return sum(1 for each in found if (each[0] or not day) and (each[1] or not time)) * 2 > len(cells)

    def _one(self, columns: list[Column]) -> Column | None:
        columns = [each for each in columns if each.place + 1 == self.chosen] or columns
        if len(columns) > 1:
            places = [each.place for each in columns]
            raise ambiguous(columns).asking(self.header.question("time_column", places, lasting=True))
        return columns[0] if columns else None
