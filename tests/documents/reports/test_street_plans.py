"""The plan with streets, in both copies of an inspection's report. The town is fictional."""

import itertools
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import pytest
import shapely
from django.conf import settings
from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from PIL import ImageFont
from shapely import affinity

from noiseapp.base.accounts.city import save_city
from noiseapp.base.core import canonical
from noiseapp.documents.verification.documents import verify_document
from noiseapp.fieldwork.inspections import approval, report
from noiseapp.fieldwork.inspections.report_parts import public_shapes, shapes, surroundings
from noiseapp.fieldwork.inspections.templatetags.inspections import street_plan
from noiseapp.registers.sites import services as sites
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import Feature, FeatureKind, FileKind
from noiseapp.registers.zoning import selectors as zoning
from tests.documents.test_shapes import stored_misfits
from tests.support import pdfs
from tests.support.city import SOURCE, at, run_jobs
from tests.support.street_grid import building, houses, line, load_grid, streets


def visit(city, *public, homes=(), source=None):
    """An inspection with points at these metres east and north of the usual source."""
    inspection = city.visit()
    if source:
        sites.save_site(inspection.case.site, by=city.inspector, **SOURCE.moved(*source)._asdict())
    for setting, spots in (("public", public), ("home", homes)):
        for east, north in spots:
            mapped = zoning.locate(SOURCE.moved(east, north), at("23:00").date(), None).area_type
            chosen = {} if mapped else {"area_type": "mixed_residential", "area_reason": "As on the ground."}
            city.point(inspection, 58.3, 45, east, north, setting=setting, **chosen)
    return inspection


def drafted(city, *public, **more):
    return report.draft(city.judge(visit(city, *public, **more)).assessment)


def section(content, public=False):
    stored = json.loads(canonical.text(content))
    return render_to_string("documents/inspections/places.html", {**stored, "document": {"is_public": public}})


def kinds(sheet):
    return {each["kind"] for each in sheet["areas"] + sheet["ways"]}


def labels(sheet):
    """Each text on the drawing, with its angle and its outline by the font's own measures."""
    font = ImageFont.truetype(settings.FONT_DIR / "SourceSansPro-Regular.ttf", 100)
    for text in ElementTree.fromstring(street_plan(sheet, 680)).iterfind(".//{*}text[@transform]"):
        x, y, angle = map(float, re.findall(r"-?[\d.]+", text.get("transform")))
        size = float(text.get("font-size"))
        half = font.getlength(text.text) * size / 200
        turned = affinity.rotate(shapely.box(-half, -size / 2, half, size / 2), angle)
        yield text.text, angle, affinity.translate(turned, x, y)


@pytest.mark.layout
def test_a_signed_report_has_streets_a_scale_a_key_and_the_credit(city):
    load_grid()
    document = city.conclude(visit(city, (20, 12)))
    declared = shapes.InspectionFacts, shapes.FullReport, public_shapes.PublicReport
    assert stored_misfits(document, *declared) == []
    StreetFile.objects.all().delete()  # the document holds all that it draws
    run_jobs()
    for copy in document.copies.all():
        printed = pdfs.text(pdf := copy.file.read())
        wanted = ("Rua Fictícia 0", "OpenStreetMap", "openstreetmap.org", "20 m", " N ")
        assert [each for each in wanted if each not in printed] == []
        checked = verify_document(pdf, [])
        assert (checked.intact, checked.recomputed) == (True, True)


@pytest.mark.parametrize(
    ("osm", "register", "credits"), [(True, False, 1), (False, True, 1), (True, True, 2)], ids=["osm", "cnefe", "both"]
)
def test_either_file_or_both_give_a_plan(city, osm, register, credits):
    if osm:
        load_grid()
    if register:
        loading.install(FileKind.CNEFE, houses())
    draft = drafted(city, (20, 12))
    [full], [public] = draft.full["street_plans"], draft.public["street_plans"]
    assert ("building" in kinds(full), bool(full["house_numbers"])) == (
        osm,
        not osm,
    )  # an outline stands for its address
    assert (len(full["credits"]), [each["kind"] for each in full["zones"]]) == (
        credits,
        [draft.full["points"][0]["zone"]],
    )
    assert "built_up" in kinds(public)
    assert any(words.startswith("Rua Fictícia") for words, _, _ in labels(public))


@pytest.mark.parametrize("elsewhere", [False, True], ids=["nothing loaded", "another district"])
def test_with_no_street_there_the_report_is_as_it_always_was(city, elsewhere):
    if elsewhere:
        loading.install(FileKind.OSM, [line("Rua Distante", (5000, 0), (5100, 0))])
    draft = drafted(city, (20, 12))
    assert (draft.full, draft.public) == (
        report.full_content(draft.assessment),
        report.public_content(draft.assessment),
    )


def test_a_document_that_waits_to_be_signed_is_drawn_from_its_own_content(city):
    content = city.conclude(visit(city, (20, 12))).public_copy.content
    before = section(content)
    load_grid()
    assert section(content) == before
    assert 'viewBox="0 0 680 286"' in before


def test_a_newer_street_file_does_not_undo_a_review(city):
    save_city(by=None, review_rule="all")
    read = city.read(inspection := visit(city, (20, 12)))
    load_grid()
    approval.submit(inspection, by=city.inspector, **read)
    loading.install(FileKind.OSM, [line("Rua Nova", (-200, 5), (200, 5))])
    document = approval.approve(inspection, by=city.supervisor, check_url=str, **read)
    assert document.assessment.sha256 == read["seen"]
    assert [each["name"] for each in document.public_copy.content["street_plans"][0]["ways"]] == ["Rua Nova"]


@pytest.mark.parametrize("damage", ["UPDATE map_tile SET drawing = substr(drawing, 1, 30)", "DROP TABLE map_tile", ""])
def test_a_damaged_pack_does_not_stop_a_report(city, damage):
    inspection = visit(city, (20, 12))
    path = Path(default_storage.path(load_grid().pack.path))
    if damage:
        with closing(sqlite3.connect(path)) as db:
            db.executescript(damage)
    else:
        path.write_bytes(b"\xa5" * 9000)
    content = city.conclude(inspection).copies.get(audience="full").content
    assert "street_plans" not in content
    assert "P1</text>" in section(content)


@pytest.mark.parametrize(("west", "listed"), [(-900, False), (10, True)])
def test_the_key_lists_a_zones_boundary_only_where_one_is_drawn(city, west, listed):
    load_grid()
    [sheet] = drafted(city, (20, 12)).full["street_plans"]
    sheet["zones"] = [{"kind": "ZR", "rings": [list(shapely.box(west, -900, 900, 900).exterior.coords)]}]
    assert ("Zone boundary" in street_plan(sheet, 680)) is listed


def test_the_frame_grows_until_it_shows_a_corner(city):
    road = line("Estrada Longa", (-900, 0), (900, 0))
    reaches = []
    for corner in (40, 130, 800):
        loading.install(FileKind.OSM, [road, line("Travessa", (corner, -300), (corner, 300))])
        reaches.append(drafted(city, (6, 0)).full["street_plans"][0]["reach"][0])
    assert reaches == [75, 160, 75]


@pytest.mark.parametrize("turn", [0, 27, 90, 135, 181])
def test_names_are_upright_and_nothing_covers_a_label_or_a_marker(city, turn):
    loading.install(FileKind.OSM, streets(block=45, turn=turn))
    [sheet] = drafted(city, (0, 0), (3, 0), (3, 3), (6, 1), (6, 1), (60, -30)).full["street_plans"]
    found = list(labels(sheet))
    assert sum(words.startswith(("Rua", "Avenida")) for words, _, _ in found) >= 4
    assert sorted(words for words, _, _ in found if re.fullmatch(r"P\d", words)) == [f"P{n}" for n in range(1, 7)]
    assert all(-90 <= angle <= 90 for _, angle, _ in found)
    assert [(one[0], two[0]) for one, two in itertools.combinations(found, 2) if one[2].intersects(two[2])] == []
    scale = 340 / sheet["reach"][0]
    spots = [shapely.Point(340 + x * scale, (sheet["reach"][1] - y) * scale) for _, x, y in sheet["points"]]
    assert min(outline.distance(spot) for _, _, outline in found for spot in spots) > 5
    assert spots[0].distance(spots[1]) > 8  # two dots that are 3 m apart do not touch


def test_a_name_in_the_file_stays_text(city):
    loading.install(
        FileKind.OSM, [line('Rua <b a="1">&\x07', (-200, 20), (200, 20)), line("W" * 150, (-200, 0), (200, 0))]
    )
    [sheet] = drafted(city, (6, -20)).full["street_plans"]
    assert 'Rua <b a="1">&' in [words for words, _, _ in labels(sheet)]
    assert max(len(each["name"]) for each in sheet["ways"]) <= surroundings.LONGEST_NAME


@pytest.mark.parametrize("east", [550, 2000, 5000, 400_000])
def test_points_far_apart_in_a_dense_town_get_closer_plans_of_bounded_size(city, east):
    blocks = [building(x, y, 6) for x in range(-100, 700, 9) for y in range(-150, 150, 9)]
    loading.install(FileKind.OSM, [*streets(block=60, reach=3000), *blocks])
    wide, close, *_ = sheets = drafted(city, (4, 0), (east, 0)).full["street_plans"]
    assert ([each[0] for each in wide["points"]], [each[0] for each in close["points"]]) == (["P1", "P2"], ["P1"])
    assert ("building" in kinds(wide), "building" in kinds(close)) == (False, True)
    assert len(canonical.text(sheets)) < 120_000
    for sheet in sheets:
        corners = [each for way in sheet["ways"] for each in way["corners"]]
        corners += [each for area in sheet["areas"] + sheet["zones"] for ring in area["rings"] for each in ring]
        assert all(abs(x) < 1.1 * sheet["reach"][0] and round(y, 1) == y for x, y in corners)
        assert "P1" in street_plan(sheet, 680) or "P2" in street_plan(sheet, 680)


@pytest.mark.parametrize("public", [[(20, 12)], [(20, 12), (-700, 40), (-703, 40)]], ids=["close", "wide"])
def test_the_public_plan_is_the_same_wherever_the_homes_and_the_source_are(city, public):
    load_grid()
    loading.install(FileKind.CNEFE, houses())
    drafts = [
        drafted(city, *public, homes=homes, source=source)
        for homes, source in (
            ([(55, 12)], (0, 0)),  # inside the public frame
            ([(-20, -20), (140, 260)], (-18, -20)),
            ([(-600, 300)], (300, -250)),  # in another zone
            ([(3000, 0)], (2900, 0)),  # past the last street
        )
    ]
    stored = {canonical.text(each.public["street_plans"]) for each in drafts}
    drawn = {tuple(re.findall(r"<figure>.*?</figure>", section(each.public, True), re.DOTALL)) for each in drafts}
    assert (len(stored), len(drawn), len({canonical.text(each.full["street_plans"]) for each in drafts})) == (1, 1, 4)
    sheets = drafts[0].public["street_plans"]
    assert [(each["source"], each["zones"]) for each in sheets] == [(None, [])] * len(sheets)
    assert len(sheets[0]["points"]) == len(public)


def test_a_source_at_the_residents_pin_does_not_move_the_public_plan(city):
    load_grid()
    plans = []
    for east in (0, 150):
        place = SOURCE.moved(east, 0)._asdict()
        inspection = city.visit(city.complain(**place).filing.case)
        sites.save_site(inspection.case.site, by=city.inspector, **place)
        city.point(inspection, 58.3, 45, east=60)
        plans.append(report.draft(city.judge(inspection).assessment).public["street_plans"])
    assert plans[0] == plans[1]
    assert plans[0][0]["source"] is None


def test_with_every_point_withheld_the_public_copy_has_no_plan(city):
    load_grid()
    draft = drafted(city, homes=[(20, 12)])
    assert "<svg" in section(draft.full)
    assert "<svg" not in section(draft.public, True)


def test_a_lone_house_its_sheds_its_number_and_its_driveway_leave_no_trace_in_the_public_copy(city):
    road = line("Estrada Longa", (-900, 0), (900, 0))
    number = Feature(FeatureKind.HOUSE, "4711", shapely.Point(*SOURCE.moved(20, 30)[::-1]))
    farm = [building(30, 15), building(45, 20), building(30, 35), number]
    drafts = []
    for more in ([], [*farm, line("", (25, 0), (25, 15), kind=FeatureKind.SERVICE_ROAD)]):
        loading.install(FileKind.OSM, [road, *more])
        drafts.append(drafted(city, (25, 4)))
    assert drafts[0].public["street_plans"] == drafts[1].public["street_plans"]
    assert kinds(drafts[1].full["street_plans"][0]) == {"street", "service_road", "building"}
    assert ">4711<" in section(drafts[1].full)
