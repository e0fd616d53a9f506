"""Finds what a file holds, inside any ZIP, gzip or bzip2 round it, and streams its bytes or its text."""

import bz2
import codecs
import gzip
import json
import re
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile, ZipInfo

from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.lib.tables import archives
from noiseapp.lib.tables.text import to_unicode

#: Unpacked. The register of the whole state of São Paulo, as GeoJSON, has about 10 GiB.
LARGEST_GIB = 16
#: Real files shrink to a twentieth or so.
_MOST_SHRINKING = 300
_MOST_MEMBERS = 50
_CHUNK = 2**20
_HEAD = 2**16
_NOT_ASCII = bytes(range(128, 256))
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


class Format(Enum):
    PBF = auto()
    XML = auto()
    CSV = auto()
    GEOJSON = auto()


class Content(NamedTuple):
    path: Path
    format: Format
    #: Where the file is a ZIP.
    member: ZipInfo | None = None

    def chunks(self, progress: Callable[[float], object] = float) -> Iterator[bytes]:
        return _chunks(self.path, self.member, progress)

    def texts(self, progress: Callable[[float], object] = float) -> Iterator[str]:
        return _texts(self.chunks(progress))


def damaged() -> PhraseError:
    return PhraseError("damaged", gettext_noop("The file is damaged or cut short. Download it again."))


def content_of(path: Path) -> Content:
    """Return the street data that a file holds, or refuse it by saying what it is instead."""
    with path.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    members: list[ZipInfo | None] = [*_members(path)] if is_zip else [None]
    heads = [_head(path, member) for member in members]
    found = [Content(path, kind, each) for each, head in zip(members, heads, strict=True) if (kind := _format(head))]
    if len(found) > 1:
        raise PhraseError("several", gettext_noop("This ZIP holds several street files. Load them one at a time."))
    if not found:
        raise _wrong_file(heads)
    return found[0]


@contextmanager
def _unpacking() -> Iterator[None]:
    try:
        yield
    except (BadZipFile, EOFError, OSError, zlib.error, ValueError, RuntimeError, OverflowError):
        raise damaged() from None


def _members(path: Path) -> list[ZipInfo]:
    """Return a ZIP's largest files."""
    with _unpacking(), ZipFile(path) as archive:
        members = [each for each in archive.infolist() if each.file_size]
    if _WORKBOOK_PARTS & {each.filename for each in members}:
        raise _workbook()
    if any(each.flag_bits & 1 for each in members):
        raise PhraseError("password", gettext_noop("This ZIP has a password. Unpack it, and load the file inside."))
    return sorted(members, key=lambda each: -each.file_size)[:_MOST_MEMBERS]


def _chunks(path: Path, member: ZipInfo | None, progress: Callable[[float], object]) -> Generator[bytes]:
    size, given = path.stat().st_size, 0
    limit = min(LARGEST_GIB * 2**30, 16 * _CHUNK + _MOST_SHRINKING * size)
    with path.open("rb") as file, ExitStack() as stack:
        with _unpacking():
            start = file.peek(3)[:3]
            if member:
                chunks = archives.chunks(stack.enter_context(ZipFile(file)), member)
            else:
                packed = gzip.open(file) if start == b"\x1f\x8b\x08" else bz2.open(file) if start == b"BZh" else file  # noqa: SIM115
                chunks = iter(lambda: packed.read(_CHUNK), b"")
        while True:
            with _unpacking():
                chunk = next(chunks, b"")
            if not chunk:
                return
            if max(given := given + len(chunk), member.file_size if member else 0) > limit:
                words = gettext_noop(
                    "The file unpacks to more than %(limit)s GiB, or to hundreds of times its size. "
                    "Download the file of your town alone."
                )
                raise PhraseError("too_large", words, limit=LARGEST_GIB)
            progress(file.tell() / size)
            yield chunk


def _texts(chunks: Iterator[bytes]) -> Iterator[str]:
    """Decode chunks without splitting a letter between two."""
    first = next(chunks, b"")
    encoding = json.detect_encoding(first)
    if not encoding.startswith("utf-8"):
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        yield decoder.decode(first)
        yield from map(decoder.decode, chunks)
        return
    rest = first
    for chunk in chunks:
        whole = rest.rstrip(_NOT_ASCII) or rest
        yield to_unicode(whole, "utf-8")
        rest = rest[len(whole) :] + chunk
    yield to_unicode(rest, "utf-8")


def _head(path: Path, member: ZipInfo | None) -> str:
    with closing(_chunks(path, member, float)) as chunks:
        start = next(chunks, b"")[:_HEAD]
    # Only ASCII words are looked for.
    return (
        start.decode("latin-1") if b"OSMHeader" in start[:20] else start.decode(json.detect_encoding(start), "replace")
    )


def _format(head: str) -> Format | None:
    if "OSMHeader" in head[:20]:
        return Format.PBF
    first = head.lstrip()[:1]
    if first == "<":
        return Format.XML if re.search(r"<osm[\s>]", head) else None
    if first == "{":
        return Format.GEOJSON if re.search(r'(?i)"(LOGRAD_NUM|NOM_SEGLOGR)"\s*:', head) else None
    return Format.CSV if any(map(is_heading, head.splitlines())) else None


def is_heading(line: str) -> bool:
    """Tell the register's row of headings from a title above it, and from a row of its dictionary."""
    words = set(re.findall(r"\w+", re.sub(r"(?<=[A-Z]) (?=[A-Z])", "_", line.upper())))
    return "{" not in line and bool(
        words & {"NOM_SEGLOGR", "LOGRAD_NUM"} and words & {"CEP", "LATITUDE", "NUM_ENDERECO"}
    )


def _workbook() -> PhraseError:
    words = gettext_noop(
        "This is a spreadsheet or an office document. Load IBGE's ZIP as it was downloaded, without opening it."
    )
    return PhraseError("workbook", words)


def _wrong_file(heads: list[str]) -> PhraseError:
    head = heads[0].lstrip() if heads else ""
    if any(re.search(r"COD_ESPECIE.*NV_GEO_COORD", each[:300]) and "CEP" not in each[:300] for each in heads):
        words = gettext_noop(
            "This is IBGE's file of coordinates, which has no streets or numbers. "
            "Download the town's file from the folder Arquivos_CNEFE, not from Coordenadas_enderecos."
        )
        return PhraseError("coordinates_only", words)
    if not head:
        return PhraseError("empty", gettext_noop("The file is empty. Download it again."))
    if "\x11" in head[:4] and "\x1a" in head[:8]:  # what decoding leaves of an old workbook's signature
        return _workbook()
    if re.search(r"(?i)<!doctype html|<html", head[:2000]):
        words = gettext_noop("This is a web page, which a failed download often leaves. Download the file again.")
        return PhraseError("web_page", words)
    if head.startswith("{") and '"Feature' in head:
        words = gettext_noop(
            "This GeoJSON is not IBGE's address register. Load a zoning map on the zoning page, "
            "and OpenStreetMap as .osm.pbf or .osm."
        )
        return PhraseError("other_geojson", words)
    words = gettext_noop(
        "This is not a street file. Load OpenStreetMap as .osm.pbf or .osm, "
        "or IBGE's address register of 2022 (CNEFE) as CSV or GeoJSON, zipped or not."
    )
    return PhraseError("unknown", words)
