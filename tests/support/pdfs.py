import io
import json
import subprocess

from pypdf import PdfReader
from pypdf.generic import IndirectObject, StreamObject

NOT_LAID_OUT = "Not laid out"


def text(pdf):
    words = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    assert NOT_LAID_OUT.encode() not in words, "Mark this test with `layout`."
    return " ".join(words.decode().split())


def attachment(pdf):
    return json.loads(PdfReader(io.BytesIO(pdf)).attachments["assessment.json"][0])


def everything(pdf):
    """The text, every dictionary, the metadata and the attachments: all but drawing commands and fonts."""
    reader = PdfReader(io.BytesIO(pdf))
    found = [text(pdf)]
    for number in range(1, reader.trailer["/Size"]):
        item = IndirectObject(number, 0, reader).get_object()
        if isinstance(item, StreamObject) and item.get("/Type") in ("/Metadata", "/EmbeddedFile"):
            found.append(item.get_data().decode())
        if isinstance(item, dict):
            found += _strings(item)
    return "\n".join(found)


def _strings(item):
    if isinstance(item, str):
        yield item
    elif isinstance(item, dict | list):
        for each in dict.values(item) if isinstance(item, dict) else item:
            yield from _strings(each)
