"""An address gives a site an approximate position, by every door, and takes it away again."""

import sqlite3
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from noiseapp.base.core.models import Job
from noiseapp.base.jobs import services as jobs
from noiseapp.cases import merging, splitting
from noiseapp.oversight.privacy.erasure import Cause, erase
from noiseapp.registers.sites import importing, placing, services
from noiseapp.registers.sites.models import Site
from noiseapp.registers.streets import loading, packs
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from tests.support.city import SOURCE, run_jobs
from tests.support.forms import Tab
from tests.support.open311 import System
from tests.support.placing import ADDRESS, ELSEWHERE, OTHER, THERE, is_near, load, stored
from tests.support.programs import Program

ANSWERS = {"kind": "music", "address": "r. das bigornas 100", "times": "night", "frequency": "daily"}


def add(city, address=ADDRESS, **values):
    return services.save_site(Site(), by=city.supervisor, address=address, **values)


def bring(city, text):
    importing.apply(data := text.encode(), by=city.supervisor, seen=importing.plan(data).digest())


DOORS = {
    "website": lambda city, client: Tab(client, "/").save(**ANSWERS),
    "telephone": lambda city, client: Tab(city.client("clerk"), "/staff/complaints/telephone/").save(**ANSWERS),
    "complaints API": lambda city, client: Program("complaints_write").post(
        "complaints/", {"kind": "music", "address": ADDRESS}, 201
    ),
    "Open311": lambda city, client: System().file(address_string=ADDRESS, lat="", long=""),
    "site form": lambda city, client: Tab(city.client("clerk"), "/staff/sites/new/").save(address=ADDRESS),
    "sites API": lambda city, client: Program("registers_write").post("sites/", {"address": ADDRESS}, 201),
    "spreadsheet": lambda city, client: (bring(city, f"Nome;Endereço\nBar;{ADDRESS}"), run_jobs()),
}


@pytest.mark.parametrize("door", DOORS)
def test_every_door_places_a_new_site(city, streets, client, door):
    DOORS[door](city, client)
    assert is_near(Site.objects.get(), THERE)


@pytest.mark.parametrize(
    ("address", "by"),
    [
        (ADDRESS, "number"),
        ("Rua das Bigornas, 110", "interpolated"),
        ("Rua das Bigornas", "street"),
        ("Avenida Comprida", ""),
        ("Rua Que Ninguém Abriu, 100", ""),
    ],
)
def test_an_address_is_placed_only_as_well_as_it_is_known(city, streets, address, by):
    site = stored(add(city, address))
    assert (site.approximate_by, bool(site.approximate_position)) == (by, bool(by))


def test_the_position_follows_the_address_until_a_person_gives_one(city, streets):
    site = add(city)
    assert is_near(services.save_site(site, by=city.inspector, address=OTHER), ELSEWHERE)
    assert stored(services.save_site(site, by=city.inspector, address="Sítio Sem Rua")).rough_position is None
    services.save_site(site, by=city.inspector, address=ADDRESS, **SOURCE._asdict())
    load(north=50)
    assert (stored(site).position, stored(site).approximate_lat) == (SOURCE, None)
    assert is_near(services.save_site(site, by=city.inspector, lat=None, lon=None), THERE.moved(0, 50))


def test_saving_only_the_address_moves_the_position_too(city, streets):
    site = add(city)
    site.address = OTHER
    site.save(update_fields=["address"])
    assert is_near(site, ELSEWHERE)


def test_a_spreadsheets_position_replaces_the_approximate_one_which_no_export_holds(city, streets):
    site, exported = add(city, name="Bar"), city.client().get("/staff/sites/export.csv").getvalue().decode()
    assert ADDRESS in exported
    assert f"{THERE.lat:.4f}"[-4:-1] not in exported
    bring(city, f"Nome;Endereço;Atividade\nBar;{ADDRESS};bar")
    assert is_near(site, THERE)
    bring(city, f"Nome;Endereço;Latitude;Longitude\nBar;{ADDRESS};{SOURCE.lat:.6f};{SOURCE.lon:.6f}")
    assert (stored(site).approximate_lat, placing.counts()) == (None, (1, 0, 0))


def test_the_export_imported_again_changes_no_site(city, streets):
    add(city, name="Bar"), add(city, name="Oficina", **SOURCE.moved(1, 1)._asdict())
    planned = importing.plan(city.client().get("/staff/sites/export.csv").getvalue())
    assert (planned.created, planned.updated, planned.unchanged) == ([], [], 2)


def test_erasure_takes_the_position_with_the_words(city, streets):
    complaint = city.complain(address=ADDRESS)
    erase(complaint, Cause.RESIDENT)
    site = stored(complaint.filing.case.site)
    assert (site.approximate_lat, site.approximate_lon, site.approximate_by) == (None, None, "")


def test_a_split_places_its_new_site(city, streets):
    first, second = city.complain(address=ADDRESS), city.complain(address=OTHER)
    merging.merge(second.filing.case.site, first.filing.case.site, by=city.supervisor)
    moved = splitting.split(first.filing.case, [second], None, by=city.supervisor)
    assert is_near(moved.target.site, ELSEWHERE)
    assert is_near(moved.source.site, THERE)


def test_a_merge_lends_only_a_persons_position_and_its_undoing_places_the_site_again(city, streets):
    kept, unplaced = add(city), add(city, "Sítio Sem Rua")
    merging.merge(add(city, OTHER), unplaced, by=city.supervisor)
    assert stored(unplaced).position is None
    record = merging.merge(add(city, OTHER, **SOURCE._asdict()), kept, by=city.supervisor)
    assert (stored(kept).position, stored(kept).approximate_lat) == (SOURCE, None)
    merging.undo(record, by=city.supervisor)
    assert is_near(kept, THERE)


def test_a_load_places_the_existing_sites_in_batches_and_a_removal_takes_that_back(city, monkeypatch):
    monkeypatch.setattr(placing, "BATCH", 2)
    sites = [add(city, name=str(n)) for n in range(4)] + [city.complain(address=ADDRESS).filing.case.site]
    add(city, **SOURCE._asdict()), add(city, "Sítio Sem Rua")
    assert placing.counts() == (1, 0, 6)
    load()
    assert placing.counts() == (1, 5, 1)
    loaded = load(north=80)
    assert all(is_near(each, THERE.moved(0, 80)) for each in sites)
    loading.remove(loaded, by=city.supervisor)
    run_jobs()
    assert placing.counts() == (1, 0, 6)


def test_the_job_stamps_only_the_sites_that_it_moves(city):
    site = add(city)
    load()
    placed_at = stored(site).updated_at
    placing.place()
    assert stored(site).updated_at == placed_at > site.updated_at


@pytest.mark.parametrize("edit", [{"address": "Sítio Sem Rua"}, SOURCE._asdict()])
def test_the_job_leaves_a_site_that_was_edited_during_its_lookup(city, monkeypatch, edit):
    site, locate = add(city), gazetteer.locate

    def slowly(*words):
        Site.objects.filter(pk=site.pk).update(**edit)
        return locate(*words)

    monkeypatch.setattr(gazetteer, "locate", slowly)
    load()
    assert stored(site).approximate_lat is None


def test_a_lost_pack_stops_no_complaint_and_the_job_waits_for_it(city, streets):
    site = add(city)
    Path(default_storage.path(streets.pack.path)).unlink()
    vars(packs._thread).clear()
    assert city.complain(address=OTHER).filing.case.site.rough_position is None
    jobs.enqueue(placing.JOB)
    run_jobs()
    assert "cannot be opened" in Job.objects.get(handler=placing.JOB, done_at=None).failure
    assert is_near(site, THERE)


def test_a_damaged_pack_stops_no_complaint_and_logs_no_address(city, streets, monkeypatch, caplog):
    def damaged(address, neighbourhood):
        raise sqlite3.DatabaseError(address)

    monkeypatch.setattr(gazetteer, "locate", damaged)
    assert city.complain(address=ADDRESS).filing.case.site.rough_position is None
    assert "could not be looked up" in caplog.text
    assert "Bigornas" not in caplog.text


def test_the_api_shows_the_approximate_position_apart_and_hides_a_residents(city, streets):
    known, reported = add(city), city.complain(address=OTHER).filing.case.site
    program = Program("registers_read")
    shown = program.get(f"sites/{known.pk}/")
    assert (shown["lat"], shown["approximate_lat"]) == (None, pytest.approx(THERE.lat, abs=1e-5))
    hidden = program.get(f"sites/{reported.pk}/")
    assert (hidden["approximate_lat"], hidden["approximate_lon"]) == (None, None)
    assert Program("registers_read", "personal_data").get(f"sites/{reported.pk}/")["approximate_lon"]


def test_the_list_finds_sites_by_where_their_position_comes_from(city, streets):
    sites = {"given": add(city, **SOURCE._asdict()), "approximate": add(city), "none": add(city, "Sítio Sem Rua")}
    for choice, site in sites.items():
        assert list(city.client().get("/staff/sites/", {"position": choice}).context["page"]) == [site]
