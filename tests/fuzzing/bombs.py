"""Small files that ask a reader for a great deal of memory or time."""

import bz2
import sqlite3
import struct
import zipfile
import zlib

from asn1crypto import pkcs12

from tests.lib.pasted.test_sheets import ods
from tests.meterfiles.audio import wavs
from tests.meterfiles.old_workbooks import stream, wrapped, xls
from tests.meterfiles.tables import workbook
from tests.registers.streets.files.makers import register, village
from tests.registers.zoning.test_map_files import geopackage
from tests.support.archives import packed, unpacked

MIB = 2**20


def deflated(mebibytes):
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH)
    return block * mebibytes + packer.flush()


def lying_zip(name, stream, method, stated):
    """Its checksum is right for the first 1000 bytes."""
    data = bytearray(packed({name: stream}))
    for start in (8, data.rindex(b"PK\x01\x02") + 10):
        struct.pack_into("<H", data, start, method)
        struct.pack_into("<I", data, start + 6, zlib.crc32(bytes(1000)))
        struct.pack_into("<I", data, start + 14, stated)
    return bytes(data)


def zips(name, bzipped):
    return {
        "zip": lying_zip(name, deflated(3000), zipfile.ZIP_DEFLATED, 3000 * MIB),
        "zip-said-small": lying_zip(name, deflated(3000), zipfile.ZIP_DEFLATED, 1000),
        "bzip2-said-small": lying_zip(name, bzipped, zipfile.ZIP_BZIP2, 1000),
    }


def tables(bzipped):
    book, sheet = unpacked(workbook(a=[[1, 2]])), "xl/worksheets/sheet1.xml"
    return zips(sheet, bzipped) | {
        "far-cell": packed(book | {sheet: book[sheet].replace(b'"B1"', b'"XFD1048576"')}),
        "repeated-rows": ods(2**31),
        "entities": packed(book | {sheet: _entities() + b"<worksheet><c><v>&e9;</v></c></worksheet>"}),
        "one-line": b"1" * (MIB - 1),
        "columns": b"Time;LAeq" + b";" * 500_000 + b"\n" + b"1;2\n" * 2000,
        "quotes": b'"' * 500_001,
        "spaces": b"Time;LAeq\n1" + b" " * 100_000 + b"x;1\n",
    }


def old_workbooks():
    looped = bytearray(xls([[1, 2]]))
    struct.pack_into("<I", looped, 512 + 4 * 5, 3)  # a sector of the stream leads back to an earlier one
    return {
        "far-cell": wrapped(stream([(0, 0, 1), (65_535, 255, 2)])),
        "farthest-cell": wrapped(stream([(0, 0, 1), (65_535, 65_535, 2)])),
        "sparse": wrapped(stream([(0, 0, "Time"), (0, 1, "LAeq"), (65_535, 100, 2)])),
        "said-large": wrapped(stream([(0, 0, 1)], extent=(2**32 - 1, 65_535))),
        "copied-text": xls([["a" * 8000] * 100] * 200),
        "looped-sectors": bytes(looped),
    }


def _entities():
    each = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return f'<!DOCTYPE a [<!ENTITY e0 "aaaaaaaaaa">{each}]>'.encode()


def _database(script):
    database = sqlite3.connect(":memory:")
    database.deserialize((data := geopackage("z"))[:18] + b"\x01\x01" + data[20:])
    database.executescript(script)
    return database.serialize()


def maps(bzipped):
    polygon = b"<Polygon><outerBoundaryIs><coordinates>0,0 0,1 1,1</coordinates></outerBoundaryIs></Polygon>"
    endless = """ALTER TABLE gpkg_geometry_columns RENAME TO g; CREATE VIEW gpkg_geometry_columns AS
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT g.* FROM n, g WHERE i < 0"""
    nested = b"GP\x00\x01" + bytes(4) + struct.pack("<BII", 1, 7, 1) * 100_000 + struct.pack("<BII", 1, 7, 0)
    return zips("a.kml", bzipped) | {
        "deep-json": b"[" * MIB,
        "entities": _entities() + b"<kml>&e9;</kml>",
        "nested-placemarks": b"<kml>" + b"<Placemark>" * 30_000 + polygon + b"</Placemark>" * 30_000 + b"</kml>",
        "nameless-folder": b"<kml>" + b"<Placemark/>" * 60_000 + b"</kml>",
        "endless-view": _database(endless),
        "computed-column": _database("ALTER TABLE z ADD COLUMN b AS (zeroblob(900000000))"),
        "nested-geometry": _database(f"UPDATE z SET geom = x'{nested.hex()}'"),
    }


def _png(side, *chunks):
    head = (b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))
        for name, body in (head, *chunks, (b"IEND", b""))
    )


def pictures():
    zeros = b"\x78\x9c" + deflated(1000)
    return {
        "wide": _png(13_000, (b"IDAT", zeros)),
        "widest": _png(2**31 - 1, (b"IDAT", zeros)),
        "text": _png(40, (b"zTXt", b"a\0\0" + zeros), (b"IDAT", zeros)),
    }


def sounds():
    def wav(size=None, **shape):
        return wavs.riff(wavs.fmt(**shape), wavs.bext(), wavs.chunk(b"data", bytes(range(240)) * 1000, size))

    return {
        "slow": wav(rate=1),
        "fast": wav(rate=2**30),
        "channels": wav(channels=20_000),
        "endless": wav(2**32 - 2),
        "chunks": wavs.riff(wavs.chunk(b"JUNK", b"") * 200_000),
    }


def pdfs(signed):
    stream = b"\x78\x9c" + deflated(1500)
    index = b"1 0 obj<</Type/XRef/Size 2/W[1 1 1]/Root 1 0 R/Filter/FlateDecode/Length %d>>stream\n" % len(stream)
    endless = b"1 0 obj<</Type/XRef/Size 2000000000/W[0 0 0]/Root 1 0 R/Length 1>>stream\n0"

    def ending(start, body):
        return start + body + b"\nendstream endobj\nstartxref\n%d\n%%%%EOF\n" % len(start)

    return {
        "packed-index": ending(b"%PDF-1.7\n", index + stream),
        "packed-index-added": ending(signed, index + stream),
        "endless-index": ending(b"%PDF-1.7\n", endless),
        "endless-index-added": ending(signed, endless),
        "deep": ending(b"%PDF-1.7\n", b"1 0 obj<</A" + b"[" * 100_000),
        "many-ranges": signed + b"/ByteRange [0 1 2 3]" * 50_000,
    }


def keys(valid):
    slow = pkcs12.Pfx.load(valid)
    slow["mac_data"]["iterations"] = 2**31 - 1
    return {"iterations": slow.dump(force=True), "deep": b"\x30\x80" * 100_000}


def registers(bzipped):
    start = b'{"features": [{"properties": {"LOGRAD_NUM": '
    return zips("a.csv", bzipped) | {
        "bzip2": bzipped,
        "deep": start + b"[" * MIB,
        "long-text": start + b'"' + b"a" * 8 * MIB,
        "one-line": register({}).encode() + b";" * 8 * MIB,
        "blank-lines": packed({"a.csv": register({}) + "\n" * 100 * MIB}, zipfile.ZIP_DEFLATED),
        "many-members": packed({str(number): b"a" for number in range(20_000)}),
    }


def extracts():
    start = b'<osm version="0.6">'
    return {
        "entities": _entities() + start + b'<node id="1"><tag k="a" v="&e9;"/></node></osm>',
        "deep": start + b"<a>" * MIB,
        "long-tag": start + b"<node " + b"action='delete' " * MIB,
        "far-ids": village().xml().replace(b'id="', b'id="900000000000000').replace(b'ref="', b'ref="900000000000000'),
        "long-block": b"\0\0\0\x11\x0a\x09OSMHeader\x18\xff\xff\xff\xff\x07",
    }


def for_each_reader(signed, key):
    packer = bz2.BZ2Compressor()
    bzipped = b"".join(packer.compress(bytes(MIB)) for _ in range(300)) + packer.flush()
    return {
        **dict.fromkeys(("meter", "weather", "sheet", "sites"), tables(bzipped)),
        **dict.fromkeys(("crest", "photo", "plea"), pictures()),
        **dict.fromkeys(("certificate", "document"), pdfs(signed)),
        "media": pictures() | sounds(),
        "xls": old_workbooks(),
        "wav": sounds(),
        "map": maps(bzipped),
        "register": registers(bzipped),
        "extract": extracts(),
        "dossier": zips("dossier.pdf", bzipped),
        "key": keys(key),
    }
