"""What may follow the first signature: other signatures and timestamps, and nothing else.

This is an allow-list. A few containers may gain a signature's entries; every other object that the
first signature covers must keep its value.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.reader import PdfFileReader

from noiseapp.signing.errors import LargeStampError, require
from noiseapp.signing.layout import revision_ends
from noiseapp.signing.metadata import same_metadata
from noiseapp.signing.objects import entry, object_in, open_pdf, raw_items, same, same_except, tree_nodes
from noiseapp.signing.signatures import Signature, Span, signed_fields, verify

MAX_REVISIONS = 32
# Visible signatures are usual, but a large one would be a new page laid over the old.
MAX_STAMPED_SHARE = 0.2

_CATALOG_KEYS = ("/AcroForm", "/DSS", "/Extensions", "/Metadata", "/Version")
_FORM_KEYS = ("/DA", "/DR", "/Fields", "/SigFlags")


def require_only_signatures(pdf: bytes, first: Signature, spans: list[Span]) -> list[Signature]:
    """Gives the signatures and timestamps that follow the first."""
    require(spans[-1].end == len(pdf), "the last signature covers the whole file")
    require(len(spans) <= MAX_REVISIONS, "the signatures are few")
    found = [first]
    for count in range(2, len(spans) + 1):
        later = verify(pdf, spans[:count])
        _require_signing_steps(pdf, found[-1], later)
        require_same_document(first.revision, later.revision)
        found.append(later)
    return found[1:]


def _require_signing_steps(pdf: bytes, previous: Signature, later: Signature) -> None:
    """An unsigned update between two signatures can only prepare the second."""
    ends = revision_ends(pdf, previous.span.end, later.span.end, later.revision)
    require(len(ends) <= MAX_REVISIONS, "the updates are few")
    steps = [previous.revision, *(open_pdf(pdf[:end]) for end in ends[:-1]), later.revision]
    for old, new in pairwise(steps):
        require(_history(new)[:-1] == _history(old), "each update continues the one before")
    for old, new in pairwise(steps[:-1]):
        adds_field = len(raw_items(_form(new), "/Fields")) > len(raw_items(_form(old), "/Fields"))
        adds_validation_data = not same(entry(old.root, "/DSS"), entry(new.root, "/DSS"))
        require(adds_field or adds_validation_data, "an unsigned update prepares a signature")


def require_same_document(old: PdfFileReader, new: PdfFileReader) -> None:
    require(same(old.trailer_view.raw_get("/Root"), new.trailer_view.raw_get("/Root")), "one catalog")
    require(same_except(old.root, new.root, _CATALOG_KEYS), "the catalog is unchanged")
    require(same_except(_form(old), _form(new), _FORM_KEYS), "the form is unchanged")
    require(same_metadata(old, new), "the metadata is unchanged")
    widgets = _added_widgets(old, new)
    judged = [
        old.trailer_view.raw_get("/Root"),
        *_raw(old.trailer_view, ["/Info"]),
        *_raw(old.root, _CATALOG_KEYS),
        *_raw(_form(old), _FORM_KEYS),
    ]
    for node in tree_nodes(old.root.raw_get("/Pages")):
        page = node.get_object()
        if "/Kids" not in page:
            _require_same_page(page, object_in(new, node), widgets)
            judged += [node, *_raw(page, ["/Annots"])]
    _require_same_objects(old, new, _numbers(judged))


def _added_widgets(old: PdfFileReader, new: PdfFileReader) -> set[int]:
    """The object numbers of new fields and their widgets, all of which must belong to signatures."""
    signed, widgets = _numbers(signed_fields(new)), set()
    for field in _appended(_form(old), _form(new), "/Fields"):
        require(field.idnum in signed, "a new field is a filled signature")
        nodes = list(tree_nodes(field))
        require(not any(key in node.get_object() for node in nodes for key in ("/A", "/AA")), "no actions")
        widgets |= _numbers(nodes)
    return widgets


def _require_same_page(old: Any, new: Any, widgets: set[int]) -> None:
    require(same_except(old, new, ["/Annots"]), "the page is unchanged")
    stamped = 0.0
    for reference in _appended(old, new, "/Annots"):
        annotation = reference.get_object()
        require(reference.idnum in widgets, "a new annotation belongs to a signature")
        require(annotation["/Subtype"] == "/Widget", "a new annotation is a widget")
        stamped += _area(annotation["/Rect"])
    if stamped and not stamped <= MAX_STAMPED_SHARE * _page_area(old):
        raise LargeStampError("the stamps are small")


def _require_same_objects(old: PdfFileReader, new: PdfFileReader, judged: set[int]) -> None:
    signed_sections = old.xrefs.total_revisions
    generations = {
        reference.idnum: reference.generation
        for section in range(signed_sections)
        for reference in old.xrefs.explicit_refs_in_revision(section)
    }
    for section in range(signed_sections, new.xrefs.total_revisions):
        freed = new.xrefs.get_xref_data(section).freed
        require(generations.keys().isdisjoint(set(freed) - {0}), "no signed object is deleted")
        for reference in new.xrefs.explicit_refs_in_revision(section):
            if reference.idnum in generations:
                require(reference.generation == generations[reference.idnum], "no number is reused")
                if reference.idnum not in judged:
                    before, after = object_in(old, reference), object_in(new, reference)
                    require(same(before, after), "a signed object keeps its value")


def _appended(old: Any, new: Any, key: str) -> list[Any]:
    before, after = raw_items(old, key), raw_items(new, key)
    require(same(before, after[: len(before)]), f"{key} keeps its items")
    return after[len(before) :]


def _form(revision: PdfFileReader) -> Any:
    return entry(revision.root, "/AcroForm", {})


def _history(revision: PdfFileReader) -> list[int]:
    xrefs = revision.xrefs
    return [xrefs.get_startxref_for_revision(section) for section in range(xrefs.total_revisions)]


def _raw(dictionary: Any, keys: Iterable[str]) -> list[Any]:
    return [dictionary.raw_get(key) for key in keys if key in dictionary]


def _numbers(values: Iterable[Any]) -> set[int]:
    return {value.idnum for value in values if isinstance(value, generic.IndirectObject)}


def _page_area(page: Any) -> float:
    return _area(page["/MediaBox"]) if "/MediaBox" in page else _page_area(page["/Parent"])


def _area(rectangle: Any) -> float:
    left, bottom, right, top = (float(rectangle[corner]) for corner in range(4))
    return abs((right - left) * (top - bottom))
