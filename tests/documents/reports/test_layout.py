"""Every kind of signed document, laid out for real."""

import subprocess
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from django.template.loader import render_to_string
from django.utils import translation
from weasyprint import HTML

from noiseapp.cli.demo import installation
from noiseapp.documents import signing
from noiseapp.documents.reports import rendering
from noiseapp.documents.reports.keys import signing_key
from noiseapp.documents.reports.models import Copy, Document
from noiseapp.enforcement.defences import packing
from tests.documents.signing.makers import countersign, make_key
from tests.support import pdfs
from tests.support.city import run_jobs

LONG = "W" * 100
#: Wherever one of these keys is in a document's content, a person typed its value.
TYPED = """
    name department job_title registration serial maker model laboratory accreditation address neighbourhood
    description source_description area_reason equipment_reason impulse_reason residual_place residual_reason
    placement_note weather_justification note notes map zone place subject source sources surroundings citation station
    recipient facts instructions override_reason waiver_reason desk how_to_pay ground_name rule unit number
"""
#: In points: A4, less the right margin.
RIGHT_EDGE = 595.3 - 48.2
_XHTML = "{http://www.w3.org/1999/xhtml}"


def stretched(value, key=None):
    if isinstance(value, dict):
        untouched = ("calculations", "results", "requests", "document")
        return {name: each if name in untouched else stretched(each, name) for name, each in value.items()}
    if isinstance(value, list):
        return [stretched(each, key) for each in value]
    return LONG if isinstance(value, str) and key in TYPED.split() else value


def words(pdf):
    """Each word's page, text, and rectangle from the page's top left corner."""
    found = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True, check=True).stdout
    for number, page in enumerate(ElementTree.fromstring(found).iter(f"{_XHTML}page")):
        for word in page:
            yield number, word.text, {name: float(value) for name, value in word.attrib.items()}


def assert_fits(pdf, name):
    assert "W" * 10 in pdfs.text(pdf)
    assert [(name, page, text) for page, text, at in words(pdf) if at["xMax"] > RIGHT_EDGE + 3] == []


def assert_has_a_box(pdf):
    """A stamp that fills the box, frame and all, is accepted. One that reaches the label above it is refused."""
    (page, first), (_, last) = [(page, at) for page, text, at in words(pdf) if text in ("Box", "empty.")]
    left, top, person = first["xMin"] - 1, 841.9 - last["yMax"], make_key("CN=Maria")
    assert signing.check(countersign(pdf, person, box=(left, top - 80, 548, top - 3), page=page), []).intact
    assert not signing.check(countersign(pdf, person, box=(left, top - 60, 548, top + 9), page=page), []).intact


def test_a_long_name_stays_on_the_page_and_the_box_takes_a_stamp(city, monkeypatch):
    document = city.document()
    lay_out_stretched(monkeypatch)
    pdf = signed(document.copies.get(audience=Copy.Audience.FULL))
    assert_fits(pdf, document.title)
    assert_has_a_box(pdf)


@pytest.mark.parametrize("level", ["11,9 dB", "−3.5\n  dB(A).", "(55 dB)"])
def test_a_level_stays_on_one_line_with_its_unit(db, monkeypatch, level):
    monkeypatch.setattr(rendering, "HTML", HTML)
    page = f'<link rel="stylesheet" href="css/document.css"><p style="width: 19mm">Excesso de {level}</p>'
    *_, (_, _, number), (_, _, unit) = words(rendering.lay_out(page, {}, None))
    assert number["yMin"] == unit["yMin"]


def lay_out_stretched(monkeypatch):
    monkeypatch.setattr(rendering, "HTML", HTML)
    for module in (rendering, packing):
        monkeypatch.setattr(module, "render_to_string", lambda name, values: render_to_string(name, stretched(values)))


def signed(copy):
    return signing.sign(rendering.render(copy, signing_key()), signing_key(), reason="Test")


@pytest.mark.full
@pytest.mark.one_engine
def test_so_it_is_in_every_kind_of_document(db, monkeypatch):
    installation.fill("http://testserver")
    run_jobs()
    monkeypatch.setattr(rendering, "HTML", HTML)
    notice = Document.objects.filter(kind=Document.Kind.NOTICE).earliest("pk").copies.get(audience=Copy.Audience.FULL)
    with translation.override("pt-br"):
        assert max(page for page, _, _ in words(signed(notice))) == 1  # one sheet, and its receipt
    lay_out_stretched(monkeypatch)
    copies = Copy.objects.filter(audience=Copy.Audience.FULL).order_by("-pk")
    with translation.override("en"):
        made = {title: signed(copy) for title, copy in {each.document.title: each for each in copies}.items()}
        packing.pack(Document.objects.filter(inspection__isnull=False).order_by("pk")[1], packed := BytesIO())
    made["dossier"] = ZipFile(packed).read("dossier.pdf")
    assert {each.document.kind for each in copies} == set(Document.Kind)
    for name, pdf in made.items():
        assert_fits(pdf, name)
        assert_has_a_box(pdf)
