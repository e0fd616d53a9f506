"""A street file goes from the page or the command, through a worker, into a pack. All the data here is fictional."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from noiseapp.base.core.geometry import Position
from noiseapp.base.core.models import StoredFile
from noiseapp.base.jobs import heartbeats
from noiseapp.registers.streets import building, imports, loading, packs
from noiseapp.registers.streets.basemap.selectors import features_within
from noiseapp.registers.streets.gazetteer.selectors import lookup, nearest
from noiseapp.registers.streets.models import StreetFile, StreetImport
from noiseapp.registers.streets.records import AddressPoint, FileKind
from noiseapp.staff.setup.checklist import items
from tests.support.buckets import bucket_url, move_to, s3_server  # noqa: F401
from tests.support.city import run_jobs

PAGE = "/staff/streets/"
OSM = b"""<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">
<node id="1" lat="-25.431" lon="-49.271"/><node id="2" lat="-25.431" lon="-49.269"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/><tag k="name" v="Rua dos Tucanos"/></way>
</osm>"""


def register(street):
    heading = "COD_UF;COD_MUNICIPIO;CEP;DSC_LOCALIDADE;NOM_TIPO_SEGLOGR;NOM_TITULO_SEGLOGR;NOM_SEGLOGR;NUM_ENDERECO;"
    heading += "DSC_MODIFICADOR;LATITUDE;LONGITUDE;NV_GEO_COORD;COD_ESPECIE;DSC_ESTABELECIMENTO"
    rows = (f"41;4199999;80000000;CENTRO;RUA;;{street};{n};;-25.43;{-49.27 + n / 1e5:.5f};1;1;" for n in (10, 20, 30))
    return "\n".join((heading, *rows)).encode()


def send(city, data, name="town.csv"):
    return city.client("supervisor").post(PAGE, {"file": SimpleUploadedFile(name, data)}, follow=True)


def load(city, data):
    send(city, data)
    run_jobs()
    return city.client("supervisor").get(PAGE).text


def found(text):
    return [each.address for each in lookup(text)]


def test_a_worker_loads_the_file_and_keeps_only_its_pack(city):
    heartbeats.beat("imports")
    stored = StoredFile.objects.count()
    assert "Waiting for its turn" in send(city, register("PERIQUITOS")).text
    sent = StreetImport.objects.get().pk
    assert found("periquitos 20") == []
    run_jobs()
    imports.load(sent)  # a second run of the job loads nothing
    assert found("periquitos 20") == ["Rua Periquitos, 20"]
    assert (StoredFile.objects.count(), StreetImport.objects.count()) == (stored + 1, 0)
    assert "Addresses: 3" in city.client("supervisor").get(PAGE).text


def test_a_file_replaces_the_older_of_its_kind_alone(city, django_capture_on_commit_callbacks):
    load(city, register("PERIQUITOS"))
    older = StreetFile.objects.get().pack.path
    load(city, OSM)
    with django_capture_on_commit_callbacks(execute=True):
        load(city, register("GAVIOES"))
    assert [bool(found(each)) for each in ("periquitos", "tucanos", "gavioes")] == [False, True, True]
    assert not default_storage.exists(older)


@pytest.mark.parametrize("data", [OSM[:-40], b"<html>Not found</html>", register("X").split(b"\n")[0]])
def test_a_refused_file_leaves_the_old_data_whole(city, data):
    load(city, register("PERIQUITOS"))
    load(city, OSM)
    before = [each.version for each in packs.current()], StoredFile.objects.count()
    assert "“town.csv” was not loaded" in load(city, data)
    assert ([each.version for each in packs.current()], StoredFile.objects.count()) == before
    assert "was not loaded" not in load(city, OSM)


def test_a_file_that_stops_its_worker_is_given_up(city, monkeypatch):
    send(city, OSM)
    monkeypatch.setattr(building, "build", lambda *given: 1 / 0)
    sent = StreetImport.objects.get().pk
    for _ in range(imports.MOST_ATTEMPTS):
        with pytest.raises(ZeroDivisionError):
            imports.load(sent)
    imports.load(sent)
    assert "The server stopped each time" in city.client("supervisor").get(PAGE).text


def test_a_full_disk_is_named_and_leaves_no_draft(city, monkeypatch, settings):
    connect = sqlite3.connect

    def small(*given, **options):
        (db := connect(*given, **options)).execute("PRAGMA max_page_count = 2")
        return db

    monkeypatch.setattr(building.sqlite3, "connect", small)
    assert "disk is full" in load(city, OSM)
    assert list(Path(settings.FILE_UPLOAD_TEMP_DIR).glob("*.upload")) == []


def test_progress_is_saved_while_the_file_is_read(city, monkeypatch):
    def read_half(path, *, progress, **options):
        progress(0.5)
        seen.append(city.client("supervisor").get(PAGE).text)

    seen = []
    heartbeats.beat("imports")
    monkeypatch.setattr(loading, "load_file", read_half)
    load(city, OSM)
    assert 'value="40"' in seen[0]


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(b"x" * path.stat().st_size)])
def test_a_lost_pack_stops_no_work_and_the_page_asks_for_it(city, damage):
    loaded = loading.install(FileKind.CNEFE, [AddressPoint("RUA UM", 1, "", "", -25.43, -49.27)])
    damage(Path(default_storage.path(loaded.pack.path)))
    assert (found("rua um"), city.complain(address="Rua Um, 1").address) == ([], "Rua Um, 1")
    assert "lost or damaged" in city.client("supervisor").get(PAGE).text
    load(city, register("PERIQUITOS"))
    assert found("periquitos 10") == ["Rua Periquitos, 10"]


def spoil(loaded, tables):
    """Overwrite some tables' first pages, which opening the pack does not read, and return the whole bytes."""
    whole = (path := Path(default_storage.path(loaded.pack.path))).read_bytes()
    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as db:
        pages = db.execute(f"SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE {tables}").fetchall()
    spoilt = bytearray(whole)
    for page, size in pages:
        spoilt[(page - 1) * size : page * size] = b"x" * size
    path.write_bytes(spoilt)
    return whole


def test_a_pack_damaged_in_its_middle_is_left_out_until_it_is_whole_again(city):
    load(city, OSM)
    loaded = loading.install(FileKind.CNEFE, [AddressPoint("RUA UM", 1, "", "", -25.43, -49.27)])
    whole = spoil(loaded, "name = 'map_extent'")

    @packs.despite_damage
    def kinds():
        return [pack.kind for pack in packs.current() if pack.db.execute("SELECT * FROM map_extent").fetchall()]

    assert kinds() == ["osm"]
    assert "lost or damaged" in city.client("admin").get("/staff/menu/").text
    assert not next(each.done for each in items() if each.code == "streets")
    assert "lost or damaged" in city.client("supervisor").get(PAGE).text
    Path(default_storage.path(loaded.pack.path)).write_bytes(whole)
    assert "lost or damaged" not in city.client("supervisor").get(PAGE).text
    assert kinds() == ["osm", "cnefe"]
    with pytest.raises(ZeroDivisionError):
        packs.despite_damage(lambda: 1 / 0)()


READINGS = {
    "complaint": lambda city: city.complain(address="Rua Um, 1").address == "Rua Um, 1",
    "lookup": lambda city: found("rua um 1") == [],
    "pin": lambda city: nearest(Position(-25.43, -49.27)) is None,
    "sources": lambda city: "streets" not in city.client("supervisor").get("/map/sources.json").json(),
    "tile": lambda city: city.client("supervisor").get("/map/streets.json").status_code == 200,
    "plan": lambda city: features_within(Position(-25.431, -49.271), Position(-25.429, -49.269)) == [],
}


@pytest.mark.parametrize("reading", READINGS)
def test_whatever_first_meets_the_damage_goes_on_without_the_pack(city, reading):
    loaded = loading.install(FileKind.CNEFE, [AddressPoint("RUA UM", 1, "", "", -25.43, -49.27)])
    spoil(loaded, "name != 'amenities' AND rootpage")
    assert READINGS[reading](city)
    assert StreetFile.objects.get().damaged


def test_with_no_worker_the_page_says_so_and_the_file_may_be_taken_back(city):
    stored, supervisor = StoredFile.objects.count(), city.client("supervisor")
    assert "No worker is running" in send(city, OSM).text
    discard = f"{PAGE}sent/{StreetImport.objects.get().pk}/discard/"
    heartbeats.beat("imports")
    assert "A worker is running again" in supervisor.post(discard, follow=True).text
    heartbeats.leave()
    for _ in range(2):
        assert 'type="file"' in supervisor.post(discard, follow=True).text
    run_jobs()
    assert (found("tucanos"), StoredFile.objects.count()) == ([], stored)


def test_a_remark_is_shown_in_its_readers_language_whoever_loaded_the_file(city, tmp_path):
    (file := tmp_path / "town.csv").write_bytes(register("PERIQUITOS"))
    with translation.override("pt-br"):
        loading.load_file(file)
    assert 'warning">This is the register of' in city.client("supervisor").get(PAGE).text


def test_a_refusal_may_be_hidden(city):
    load(city, b"%PDF-1.7")
    hidden = city.client("supervisor").post(f"{PAGE}sent/{StreetImport.objects.get().pk}/discard/", follow=True)
    assert (hidden.status_code, "was not loaded" in hidden.text) == (200, False)


def test_removing_from_an_old_tab_spares_the_newer_file(city):
    load(city, register("PERIQUITOS"))
    old_tab, supervisor = f"{PAGE}{StreetFile.objects.get().pk}/remove/", city.client("supervisor")
    load(city, register("GAVIOES"))
    assert (supervisor.post(old_tab).status_code, bool(found("gavioes"))) == (404, True)
    supervisor.post(f"{PAGE}{StreetFile.objects.get().pk}/remove/")
    assert found("gavioes") == []


def test_the_set_up_recommends_streets_without_waiting_for_them(city):
    def item():
        return next((each.done, each.required) for each in items() if each.code == "streets")

    assert item() == (False, False)
    load(city, OSM)
    assert item() == (True, False)


def test_every_host_fetches_the_pack_from_the_bucket_once(move_to, city, settings):  # noqa: F811
    load(city, register("PERIQUITOS"))
    move_to("second")
    load(city, register("GAVIOES"))
    move_to("first")
    packs._thread.connections = {}
    assert found("gavioes 10") == ["Rua Gavioes, 10"]
    (copy,) = (settings.DATA_DIR / "streets").glob("cnefe-*")
    default_storage.delete(StreetFile.objects.get().pack.path)
    packs._thread.connections = {}
    assert found("gavioes 10")
    shutil.rmtree(copy.parent)
    packs._thread.connections = {}
    assert found("gavioes 10") == []


def test_the_command_loads_one_file_and_refuses_another(installation, tmp_path):
    (file := tmp_path / "S\udce3o Paulo").write_bytes(register("PERIQUITOS"))
    assert "1 streets, 3 addresses" in installation.run("import_streets", file).stdout
    file.write_bytes(b"%PDF-1.7")
    refused = installation.run("import_streets", file)
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert installation.run("audit_verify").returncode == 0
