"""What the pack carries for the phone's limits and checks stays small and quick, however intricate the city."""

import json
import math
from datetime import date, timedelta
from itertools import pairwise

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone, translation

from noiseapp.base.core.models import City
from noiseapp.fieldwork.offline import briefing
from noiseapp.fieldwork.offline.timetables import Timetables
from noiseapp.registers.rulebook.models import Permit, Rule
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import services as zoning
from noiseapp.registers.zoning.models import AreaType
from tests.support.city import SOURCE
from tests.support.laws import FOUR_PERIODS, day_and_night, permit, rule, school


def map_of_blocks(city, corners):
    """Put in force a map that draws each block of 80 m, in twelve zones."""

    def block(east, north):
        turns = [2 * math.pi * (n + 0.5) / corners for n in [*range(corners), 0]]
        ring = [SOURCE.moved(east + 45 * math.cos(each), north + 45 * math.sin(each))[::-1] for each in turns]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": {"code": f"Z{(east + 3 * north) // 100 % 12}"}, "geometry": geometry}

    features = [block(east, north) for east in range(-400, 1000, 100) for north in range(-400, 1000, 100)]
    data = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    made = zoning.import_map(data, attribute="code", name="Blocks", valid_from=date(2020, 1, 1), by=city.supervisor).map
    types = {zone.pk: AreaType.values[int(zone.code[1:]) % 6] for zone in made.zones.all()}
    zoning.classify(made, types, by=city.supervisor)


def night(site):
    """The briefing for 30 stops, its size in bytes, and its number of queries."""
    with CaptureQueriesContext(connection) as queries:
        made = briefing.Briefing(City.current())
        stops = [
            made.for_stop(site if n < 1 else Site(pk=0), SOURCE.moved(n % 6 * 110, n // 6 * 110)) for n in range(30)
        ]
        size = len(json.dumps([made.for_pack(), stops], cls=DjangoJSONEncoder))
    return stops, size, len(queries)


def test_thirty_stops_under_the_standard_take_a_few_kilobytes(city):
    stops, size, queries = night(city.complain().filing.case.site)
    assert (size < 20_000, queries < 25, [each["limits"] for each in stops]) == (True, True, [None] * 30)


def test_thirty_stops_under_an_intricate_law_and_map_stay_small(city):
    map_of_blocks(city, corners=8)
    rule(FOUR_PERIODS)
    for number in range(6):
        rule(day_and_night(50 + number, 40 + number), zone_codes=[f"Z{number}", f"Z{number + 6}"])
    rule(day_and_night(75, "ban"), source_kinds=["works"])
    rule(day_and_night(45, 35), where="indoors")
    rule(day_and_night(47, 42), receiver_kinds=["school"], buffer_metres=200)
    for number in range(200):
        school(SOURCE.moved(number % 14 * 500 - 3000, number // 14 * 500 - 3000))
    site = city.complain().filing.case.site
    permit(site, "margin_db", 5, valid_until=date(2026, 3, 9))
    stops, size, queries = night(site)
    assert (size < 150_000, queries < 150) == (True, True)
    assert [bool(each["limits"]) for each in stops] == [True] + [False] * 29


def test_the_limits_are_worked_out_again_only_when_what_they_are_made_from_changes(city, monkeypatch):
    site, law = city.complain().filing.case.site, rule(day_and_night(61, 41))
    granted = permit(site, "limit", 70, valid_until=timezone.localdate() + timedelta(9))

    def limits():
        return briefing.Briefing(City.current()).for_stop(site, None)["limits"]

    seen = [limits()]
    with monkeypatch.context() as patch:
        patch.delattr(Timetables, "_work_out")
        assert limits() == seen[0]
    Rule.objects.filter(pk=law.pk).update(citation="Another law")
    seen.append(limits())
    Permit.objects.filter(pk=granted.pk).update(amount=72)
    seen.append(limits())
    with translation.override("en" if translation.get_language() != "en" else "pt-br"):
        seen.append(limits())
    assert all(one != other for one, other in pairwise(seen))


def test_a_finely_drawn_map_reaches_less_far(city):
    map_of_blocks(city, corners=20)
    zones = briefing.Briefing(City.current()).for_stop(None, SOURCE)["zones"]
    corners = sum(len(ring) // 2 for shape in zones["maps"][0]["shapes"] for ring in shape["rings"])
    assert (zones["reach"], corners <= briefing.MOST_CORNERS) == (150, True)
