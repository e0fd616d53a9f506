"""A map goes from the page through the worker, and out to browsers."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from noiseapp.base.core.models import Event, StoredFile
from noiseapp.registers.zoning import imports, selectors, services
from noiseapp.registers.zoning.models import MapImport, Shape, ZoningMap
from tests.registers.zoning.test_maps import TODAY, collection, square
from tests.support.city import run_jobs

FORM = {"attribute": "code", "name": "Lei 2", "valid_from": "2026-03-03"}
TWO_ZONES = collection(("ZI", square(0)), ("NEW", square(5)))


def send(city, data=TWO_ZONES, address="/staff/zones/import/", **change):
    file = {"file": SimpleUploadedFile("map.geojson", data)} if data else {}
    return city.client("supervisor").post(address, FORM | file | change)


def drawn_types(client):
    return list(client.get("/map/sources.json").json()["types"].values())


def changes():
    return Event.objects.filter(topic=services.MAP_CHANGED).count()


def test_the_worker_loads_a_map_whose_known_codes_keep_their_type(city, client):
    supervisor, old, stored, told = (
        city.client("supervisor"),
        selectors.map_on(TODAY),
        StoredFile.objects.count(),
        changes(),
    )
    address = send(city).url
    assert (selectors.map_on(TODAY), "Waiting for its turn" in supervisor.get(address).text) == (old, True)
    assert address in supervisor.get("/staff/zones/").text
    run_jobs()
    imports.load(MapImport.objects.get().pk)  # a second run of the job loads nothing
    zones, page = selectors.map_on(TODAY).zones, supervisor.get(address, follow=True)
    assert ("Map loaded. Polygons: 2." in page.text, drawn_types(client)) == (True, ["", "industrial"])
    assert (ZoningMap.objects.count(), StoredFile.objects.count(), changes()) == (2, stored, told + 1)
    for _twice in range(2):
        supervisor.post(page.redirect_chain[-1][0], {f"zone_{zone.pk}": "mixed_leisure" for zone in zones.all()})
    assert (drawn_types(client), changes()) == (["mixed_leisure"] * 2, told + 2)
    services.remove_map(selectors.map_on(TODAY), by=city.supervisor)
    assert (selectors.map_on(TODAY), changes()) == (old, told + 3)


def test_a_refused_map_is_tried_again_with_no_second_upload(city):
    address = send(city, attribute="").url
    run_jobs()
    page = city.client("supervisor").get(address)
    assert ("The file has: code (ZI)" in page.text, 'value="Lei 2"' in page.text) == (True, True)
    assert send(city, None, address).url == address
    run_jobs()
    assert selectors.map_on(TODAY).name == "Lei 2"


def test_a_map_with_its_axes_swapped_does_not_replace_the_citys(city):
    swapped = {"type": "Polygon", "coordinates": [[each[::-1] for each in square(0)["coordinates"][0]]]}
    old, stored = selectors.map_on(TODAY), StoredFile.objects.count()
    address = send(city, collection(("ZI", swapped))).url
    run_jobs()
    assert ("lies outside Brazil" in city.client("supervisor").get(address).text, selectors.map_on(TODAY)) == (
        True,
        old,
    )
    MapImport.objects.update(sent_at=timezone.now() - timedelta(days=8))
    imports.prune()
    assert (MapImport.objects.count(), StoredFile.objects.count()) == (0, stored)


def test_a_failure_while_saving_leaves_the_old_map_whole_and_is_not_tried_for_ever(city, client, monkeypatch):
    def fail(*given, **values):
        raise OSError

    before = (ZoningMap.objects.count(), Shape.objects.count(), client.get("/map/sources.json").content)
    address = send(city).url
    monkeypatch.setattr(services.audit, "record", fail)
    for _attempt in range(imports.MOST_ATTEMPTS):
        with pytest.raises(OSError):  # noqa: PT011
            imports.load(MapImport.objects.get().pk)
    assert "Read so far: 90%" in city.client("supervisor").get(address).text
    imports.load(MapImport.objects.get().pk)
    assert "could not finish reading" in city.client("supervisor").get(address).text
    assert (ZoningMap.objects.count(), Shape.objects.count(), client.get("/map/sources.json").content) == before


def test_progress_is_told_while_the_polygons_are_read(db, monkeypatch):
    monkeypatch.setattr("noiseapp.registers.zoning.mapfiles.features._ROWS_A_REPORT", 1)
    services.prepare_map(TWO_ZONES, attribute="code", progress=(told := []).append)
    assert told == [45, 90, 90]
