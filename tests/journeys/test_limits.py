"""The limit that the phone shows with no signal is the one that the rulebook gives at that point and time."""

import json
import random
from datetime import date, datetime, time, timedelta

from noiseapp.base.core.models import City
from noiseapp.registers.rulebook.law import Law, Place, possible_zones
from noiseapp.registers.zoning import selectors as zoning, services as zoning_services
from tests.support.city import SOURCE
from tests.support.laws import FOUR_PERIODS, day_and_night, permit, rule, school, window
from tests.support.phone import position
from tests.support.slips import ROOM, USUAL, entry, placed

NIGHT = "2026-03-03T23:00:00"


def limit(script, wall=NIGHT, part="ground", entries=(), **values):
    return script.call("limitAt", list(entries), entry(part, "p", **USUAL[part] | values), wall)


def test_the_limit_follows_the_points_own_zone_and_the_readings_own_time(city, script):
    script.pack(city, placed(city, -480))
    assert limit(script, **position(-480)) == {
        "text": "50 dB (night-time)",
        "more": ["Mixed, mainly homes · ABNT NBR 10151.", "Until 04/03 07:00, then 55 dB (daytime)."],
    }
    assert limit(script, "2026-03-03T21:59:59", **position(-480))["text"] == "55 dB (daytime)"
    assert limit(script, **position(-540))["text"] == "55 dB (night-time)"
    between = position(-510) | {"position_error": "20"}
    assert limit(script, **between)["text"] == "50 to 55 dB (night-time)"
    assert limit(script, **between, area_type="mixed_commercial")["text"] == "55 dB (night-time)"
    assert limit(script, "2026-03-01T23:00:00") is limit(script, "2026-03-08T23:00:00") is None


def test_on_patrol_the_limits_are_given_by_type_of_area(city, script):
    script.pack(city)
    unknown, chosen = limit(script), limit(script, area_type="industrial")
    assert (unknown["text"], unknown["more"][1]) == ("35 to 60 dB (night-time)", "Rural homes: 35 dB (night-time).")
    assert (chosen["text"], chosen["more"][-1][:39]) == (
        "60 dB (night-time)",
        "This is for the type of area that you c",
    )


def test_what_the_limit_assumes_is_said(city, script):
    rule(day_and_night(45, 40), name="Escolas", receiver_kinds=["school"], buffer_metres=100)
    rule([window("00:00", "00:00", "day", "ban")], source_kinds=["works"])
    school(SOURCE.moved(150, 0))
    script.pack(city, placed(city))
    source = [entry("source", **USUAL["source"])]
    assert limit(script)["more"][-1] == "The limit may change once you choose the kind of source."
    assert limit(script, entries=source, **position(60), position_error=5)["text"] == "40 dB (night-time)"
    edge = limit(script, entries=source, **position(52), position_error=5)
    assert edge["text"] == "50 dB (night-time)"
    assert edge["more"][-1] == "The limit may differ at your point, under this rule: Escolas."
    assert limit(script, part="room", entries=source)["more"][-1].startswith("The room's level is converted")
    assert limit(script, part="room", **ROOM | {"transmission": "structure"})["text"] == "NC curves"
    assert "dB" not in limit(script, entries=[entry("source", source_kind="works")])["text"]


def test_a_new_map_holds_from_its_first_day(city, script):
    square = [
        SOURCE.moved(east, north)[::-1] for east, north in ((-90, -90), (90, -90), (90, 90), (-90, 90), (-90, -90))
    ]
    feature = {"type": "Feature", "properties": {"code": "Z"}, "geometry": {"type": "Polygon", "coordinates": [square]}}
    data = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    new = zoning_services.import_map(
        data, attribute="code", name="New", valid_from=date(2026, 3, 5), by=city.supervisor
    ).map
    zoning_services.classify(new, {new.zones.get().pk: "industrial"}, by=city.supervisor)
    script.pack(city, placed(city))
    adjusted = [[entry("instruments", adjusted_at=f"2026-03-0{day}T09:00")] for day in (3, 5)]
    script.page.evaluate("held.pack.now += 3 * 86_400_000")
    assert [limit(script, "2026-03-05T10:00:00", entries=each)["text"][:2] for each in adjusted] == ["55", "70"]


def test_random_points_and_times_get_the_rulebooks_limit(city, script):
    rule(FOUR_PERIODS)
    rule(day_and_night(62, 52), zone_codes=["ZC", "ZT"], background_margin=5)
    rule(day_and_night(48, 38), zone_codes=["ZC"], where="indoors", valid_until=date(2026, 3, 4))
    rule(day_and_night(75, "ban"), source_kinds=["works"], minimum_readings=3)
    rule(day_and_night(47, 42), receiver_kinds=["school"], buffer_metres=60, zone_codes=["ZM", "ZC"])
    rule(day_and_night(50, 37), receiver_kinds=["hospital"], buffer_metres=80, valid_from=date(2026, 3, 4))
    school(SOURCE.moved(-500, 380), radius=15)
    school(SOURCE.moved(-450, 420), kind="hospital", valid_until=date(2026, 3, 5))
    case, rng = placed(city, -500, 400), random.Random(1)
    permit(case.site, "margin_db", 7, source_kinds=["music"], valid_until=date(2026, 3, 4), starts=time(20, 30))
    script.pack(city, case)
    asked, expected = [], []
    for _ in range(300):
        where, error = SOURCE.moved(-500 + rng.uniform(-120, 120), 400 + rng.uniform(-120, 120)), rng.choice([0, 5, 25])
        moment = datetime(2026, 3, 3) + timedelta(minutes=30 * rng.randrange(200), seconds=rng.choice([-1, 0, 60]))
        part, kind = rng.choice(["ground", "room"]), rng.choice(["music", "works", "party"])
        location = zoning.locate(where, date(2026, 3, 3), error)
        area = location.area_type or location.zones[0].area_type
        place = Place(where, area, possible_zones(location, area), kind, part == "room", case.site_id, error)
        ruling = Law(place, City.current()).at(moment)
        expected.append(f"{ruling.limit:g} dB" if ruling.effect == "limit" else None)
        values = {"lat": f"{where.lat:.9f}", "lon": f"{where.lon:.9f}", "position_error": error, "area_type": area}
        visit = {"entries": [entry("source", source_kind=kind)]}
        asked.append((visit, entry(part, "p", **USUAL[part] | values), moment.isoformat()))
    shown = [each["text"] for each in script.each("limitAt", asked)]
    assert [each[: each.index("dB") + 2] if "dB" in each else None for each in shown] == expected
    assert len(set(expected)) > 12
