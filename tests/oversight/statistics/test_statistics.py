from collections import Counter, defaultdict
from itertools import product

import time_machine

from noiseapp.oversight.statistics import releases
from noiseapp.registers.sites import services as sites
from tests.support.city import at
from tests.support.statistics import complained, csv_rows, heard_nothing


def counts(client, month):
    rows = client.get("/statistics.json").json()["rows"]
    return {(row["table"], row["category"]): row["count"] for row in rows if row["month"] == month and row["count"]}


def confirm(city, case, neighbourhood):
    sites.save_site(case.site, by=city.inspector, address=case.site.address, neighbourhood=neighbourhood)


def test_whole_past_months_are_rounded_and_hold_no_residents_words(city, client):
    for name in ["São José"] * 4 + ["sao jose"] * 2 + ["Vila Pequena"]:
        case = complained(city, "2026-01-31T23:30")
        confirm(city, case, name)
        heard_nothing(city, case, "2026-02-01T10:00", close=True)
    for _ in range(6):
        complained(city, "2026-01-10T10:00", kind="party", neighbourhood="Zuleica", address="Rua Dois, 2")
        city.complain()
    complained(city, "2026-01-10T10:00", kind="worship")
    assert counts(client, 1) == {
        ("complaints", "all"): 10,
        ("kind", "music"): 5,
        ("kind", "party"): 5,
        ("area", "São José"): 5,
    }
    assert counts(client, 2) == {("closed", "all"): 5, ("outcome", "nothing_heard"): 5}
    table, data = csv_rows(client.get("/statistics.csv")), client.get("/statistics.json").json()
    assert table[0] == [each["name"] for each in data["fields"]]
    assert table[1:] == [["" if each is None else str(each) for each in row.values()] for row in data["rows"]]
    assert ["2026", "1", "kind", "worship", "Place of worship", "", "4"] in table
    assert {row["month"] for row in data["rows"]} == {1, 2}
    page = client.get("/statistics/?month=2026-01").text
    assert "10–14" in page
    assert not any(word in page + str(data) for word in ("Zuleica", "Vila Pequena"))


def test_a_released_month_never_changes(city, client):
    for _ in range(4):
        complained(city, "2026-02-10T10:00")
    before = client.get("/statistics.json").json()["rows"]
    complained(city, "2026-02-11T10:00")
    assert client.get("/statistics.json").json()["rows"] == before
    with time_machine.travel(at("2026-05-01T00:00")):
        assert [str(each) for each in releases.published()] == ["2026-04", "2026-03", "2026-02"]
        assert client.get("/statistics.json").json()["rows"][-len(before) :] == before


def test_a_total_and_its_parts_narrow_no_small_count():
    for categories in (releases.KINDS, releases.OUTCOMES):
        possible = defaultdict(set)
        for parts in product(range(releases.STEP), repeat=len(categories)):
            shown = releases._parts(Counter(dict(zip(categories, parts, strict=True))), categories)
            possible[releases.rounded(sum(parts)), *shown].add(parts[0])
        assert list(possible.values()) == [{0, 1, 2, 3, 4}] * 5


def test_before_the_first_month_ends(city, client):
    assert "The first totals will appear" in client.get("/statistics/").text
    city.complain()
    assert client.get("/statistics.json").json()["rows"] == []
    assert client.get("/statistics/?month=%00").status_code == 200
