import pytest
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from noiseapp.cases.models import Case
from noiseapp.registers.sites import duplicates, words
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning.addresses import saved_at
from noiseapp.registers.zoning.models import Address


@pytest.mark.full
def test_a_site_of_the_last_release_opens_whole(transactional_db):
    old = [("places", "0001_initial"), ("cases", "0001_initial")]
    apps = MigrationExecutor(connection).migrate(old).apps
    site = apps.get_model("places.Site").objects.create(name="Bar", address="Rua Um, 1", confirmed=True)
    apps.get_model("cases.Case").objects.create(site=site)
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    site = Site.objects.get()
    assert (site.name, site.confirmed, site.tax_id, site.small_business) == ("Bar", True, "", None)
    assert Case.objects.get().site == site
    assert (site.address_key, site.words) == ("rua 1, 1", words.of(site))
    assert {"rua", "1", "bar"} <= set(site.words.split())


@pytest.mark.full
def test_keys_that_become_one_lose_and_merge_nothing(transactional_db):
    old = [("places", "0005_indexes_for_lists"), ("zoning", "0005_outline_each_map")]
    MigrationExecutor(connection).migrate(old)
    apps = MigrationExecutor(connection).loader.project_state(old).apps
    released = {"Av. Sete, 1.200": "avenida sete 1 200", "Avenida 7, 1200": "avenida 7 1200"}
    for (address, key), area_type in zip(released.items(), ("industrial", "rural_residential"), strict=True):
        apps.get_model("places.Site")._base_manager.create(address=address, address_key=key)
        apps.get_model("zoning.Address").objects.create(address=address, key=key, area_type=area_type, reason="Law")
    changed = list(apps.get_model("places.Site")._base_manager.order_by("pk").values_list("updated_at", flat=True))
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    one, other = Site.objects.order_by("pk")
    assert [(each.address, each.address_key) for each in (one, other)] == [
        (each, "avenida 7, 1200") for each in released
    ]
    assert [one.updated_at, other.updated_at] == changed
    assert duplicates.of_site(one) == [(other, "Same street and number")]
    assert list(Address.objects.values_list("address", "key")) == [(each, "avenida 7, 1200") for each in released]
    assert saved_at("Av. Sete, 1.200", None) is None  # they disagree, so the inspector chooses
