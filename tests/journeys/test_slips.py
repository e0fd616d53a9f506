"""The phone refuses what the server refuses, at the same field: each entry goes through the script and is then sent."""

import random
from datetime import date
from io import BytesIO

import pytest
from django.db import transaction
from PIL import Image

from noiseapp.fieldwork.inspections.evidence import photos, points, readings
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.zoning import addresses
from noiseapp.registers.zoning.models import Address, Zone, ZoningMap
from noiseapp.staff.offline import blank_forms
from tests.support.city import SOURCE
from tests.support.phone import Screen, position
from tests.support.slips import ROOM, SPECTRUM, USUAL, Script, entry, opened, placed

#: Refusals of the services, which the server reaches only once the form is in order. The phone names them at once.
SECOND_STAGE = {"placement_note", "area_type", "area_reason", "started_at", "checked_at"}
LOOKED_UP = '{{"lat": {lat}, "lon": {lon}, "address": "Rua Dois, 2", "precision": "number"}}'.format(**position())
#: Where the mixed residential zone meets the commercial one, in metres east of the source.
BOUNDARY = -513.8


class Trial:
    """A saved visit with a point outdoors (`p`), a room (`r`) and a room for the NC curves (`n`), and one total."""

    def __init__(self, city, script, east=0):
        self.city, self.script, self.case = city, script, placed(city, east)
        screen = Screen(city, self.case).steps().edit("site", **position(east))
        screen.point(east=20, area_type=self.area, area_reason="So.")
        for key, way in (("r", "air"), ("n", "structure")):
            screen.enter("room", key, **ROOM | {"transmission": way, "area_type": self.area, "area_reason": "So."})
        screen.enter("total", "first", "p", started_at="2026-03-02T23:58:00", minutes=5, laeq="58,3")
        self.inspection = screen.save().inspection
        self.refresh()

    area = "mixed_residential"

    def refresh(self):
        self.screen = Screen(self.city, inspection=self.inspection)
        self.visit = opened(self.screen.view())
        self.script.pack(self.city, self.case)

    def entry(self, part, parent="", key=None, files=None, **changes):
        usual = USUAL["total-octaves" if parent == "n" and part in ("total", "residual") else part]
        if part == "instruments":
            usual = usual | {kind: self.city.instruments[kind].pk for kind in ("meter", "calibrator")}
        if parent in ("r", "n") and part.startswith(("total", "residual")):
            usual = usual | {"position": 1}
        return part, key or (part if part in self.screen.known else "new"), parent, files or {}, usual | changes

    def server(self, part, key, parent, files, values):
        """The server's messages by field. Nothing stays saved."""
        screen = self.screen
        screen.waiting, screen.files = {}, {}
        screen.enter(part, key, parent, files={field: [each[:2] for each in some] for field, some in files.items()})
        screen.waiting[key]["values"] = {name: str(each) for name, each in values.items()}
        with transaction.atomic():
            reply = screen.post().json()
            transaction.set_rollback(True)
        assert bool(reply["problems"]) != bool(reply["saved"])
        return {each["field"]: each["message"] for each in reply["problems"]}

    def phone(self, tried):
        calls = []
        for part, key, parent, files, values in tried:
            sized = {field: [(name, len(data), kind) for name, data, kind in some] for field, some in files.items()}
            record = self.screen.known.get(key, {}).get("record", "")
            calls.append((self.visit, entry(part, key, parent, "typing", sized, **values) | {"record": record}))
        return self.script.each("slips", calls)

    def exactly(self, rows, *, reworded=()):
        """Each row is an entry and the fields at which both sides must refuse it, in the same words."""
        for (tried, fields), slips in zip(rows, self.phone([each for each, _ in rows]), strict=True):
            refused, blocked = self.server(*tried), {each["field"]: each["message"] for each in slips if each["blocks"]}
            assert sorted(refused) == sorted(blocked) == sorted(fields), (tried, refused, blocked)
            assert all(blocked[name] == refused[name] for name in refused if name not in reworded), (refused, blocked)

    def agree(self, tried):
        """Hold both sides to each other, and return how many entries the server refused and the phone was unsure of."""
        refusals = unsure = 0
        for each, slips in zip(tried, self.phone(tried), strict=True):
            refused, blocked = self.server(*each), {slip["field"] for slip in slips if slip["blocks"]}
            assert refused.keys() <= {slip["field"] for slip in slips}, (each, refused, slips)
            assert blocked <= refused.keys() | (SECOND_STAGE if refused else set()), (each, refused, slips)
            refusals += bool(refused)
            unsure += any(not slip["blocks"] and slip["field"].startswith("area_") for slip in slips)
        return refusals, unsure


@pytest.fixture
def trial(city, script):
    return Trial(city, script)


def test_a_field_is_refused_on_both_sides_in_the_same_words(trial, city):
    e = trial.entry
    Instrument.objects.filter(pk=city.instruments["lapsed"].pk).update(integrating=False)
    trial.refresh()
    impulses = dict.fromkeys(USUAL["impulses"], "")
    trial.exactly(
        [
            *((e(part), []) for part in ("site", "instruments", "weather", "source", "check", "ground", "facade")),
            *((e(part, "p"), []) for part in ("total", "residual", "elsewhere", "impulses", "louder")),
            (e("room"), []),
            (e("total", "n"), []),
            (e("site", address=" "), ["address"]),
            (e("site", address="\u202e"), ["address"]),
            (e("site", name="x" * 121), ["name"]),
            (e("site", name="🎸" * 120), []),
            (e("site", name="Bar do Zé 529.982.247-25"), ["name"]),
            (e("site", address="Rua Um, 1 CPF:52998224725"), ["address"]),
            (e("site", name="Bar 529.982.247-26", neighbourhood="111.111.111-11"), []),
            (e("site", name="Bar (14) 99999-0000", neighbourhood="ze@example.org"), ["name", "neighbourhood"]),
            (e("site", address="Rua Um, 1, ao lado do MEU prédio"), ["address"]),
            (e("site", neighbourhood="Minha Casa, Minha Vida"), []),
            (e("site", lat="0", lon="0"), ["lon"]),
            (e("site", lat="22.25"), ["lat"]),
            (e("site", lat="2.25"), ["lat"]),
            (e("site", lat="-48.5", lon="-22.2"), ["lat"]),
            (e("site", lon=""), ["lon"]),
            (e("site", looked_up=LOOKED_UP), ["position_confirmed"]),
            (e("site", looked_up=LOOKED_UP, address="Rua Dois, 2, fundos"), ["position_confirmed"]),
            (e("site", looked_up=LOOKED_UP, address="Rua Dois, 25"), ["lat", "lon"]),
            (e("site", looked_up=LOOKED_UP, position_confirmed="on"), []),
            (e("site", looked_up=LOOKED_UP, **position(5)), []),
            (e("instruments", meter=""), ["meter"]),
            (e("instruments", meter=city.instruments["calibrator"].pk), ["meter"]),
            (e("instruments", meter=city.instruments["lapsed"].pk), ["meter"]),
            (e("instruments", adjusted_to="940"), ["adjusted_to"]),
            (e("instruments", adjusted_at="2026-03-03T10:30"), ["adjusted_at"]),
            (e("instruments", adjusted_at="2026-03-03T10:09"), []),
            (e("instruments", adjusted_at="0026-03-03T10:30"), ["adjusted_at"]),
            (e("instruments", adjusted_at="2026-02-30T10:30"), ["adjusted_at"]),
            (e("weather", windscreen="", precipitation="hail"), ["windscreen", "precipitation"]),
            (e("weather", temperature="−5,5", humidity="100", wind_speed="0"), []),
            (e("weather", humidity="101"), ["humidity"]),
            (e("source", source_description="a\r\n" * 1000), []),
            (e("source", source_description="a" * 2001), ["source_description"]),
            (e("check", checked_at="2026-03-02T23:39"), ["checked_at"]),
            (e("check", checked_at="2026-03-02T23:40", read_after="96"), []),
            (e("ground", height="1,19"), ["placement_note"]),
            (e("ground", wall_distance="1.99"), ["placement_note"]),
            (e("ground", height="1,2", wall_distance="2"), []),
            (e("ground", wall_distance="0", placement_note="A narrow lane."), []),
            (e("ground", description="Pavement", area_type=trial.area, area_reason="So."), []),
            (e("facade", wall_distance="0,9"), ["placement_note"]),
            (e("facade", floor="0"), ["floor"]),
            (e("facade", floor="101"), ["floor"]),
            (e("facade", floor="1,5"), ["floor"]),
            (e("room", positions_kept="False"), ["placement_note"]),
            (e("room", reverberation_index="0"), ["reverberation_basis"]),
            (
                e("room", reverberation_index="3", reverberation_basis="A", reverberation_time="1"),
                ["reverberation_index"],
            ),
            (e("room", **ROOM, area_type=trial.area, area_reason="So."), ["description"]),
            (e("room", key="p"), [""]),
            (e("facade", key="p"), []),
            (e("elsewhere", "p", **dict.fromkeys(USUAL["elsewhere"], "")), []),
            (e("elsewhere", "p", lon="", residual_reason=""), ["lon", "residual_reason"]),
            (e("impulses", "p", **impulses), []),
            (
                e("impulses", "p", **impulses | {"impulse_laeq": "60"}),
                ["impulse_lafmax", "impulse_seconds", "impulse_reason"],
            ),
            (e("impulses", "p", from_source=""), ["from_source"]),
            (e("impulses", "p", impulse_lafmax="59,9"), ["impulse_lafmax"]),
            (e("total", "p", laeq="583"), ["laeq"]),
            (e("total", "p", laeq="58 dB"), ["laeq"]),
            (e("total", "p", laeq="58.300"), ["laeq"]),
            (e("total", "p", lafmax="50"), ["lafmax"]),
            (e("total", "p", minutes=""), ["minutes"]),
            (e("total", "p", minutes="1440", seconds="1", started_at="2026-03-01T10:00:00"), ["minutes"]),
            (e("total", "p", minutes="1,5"), ["minutes"]),
            (e("total", "p", minutes="", seconds="0,5"), ["minutes"]),
            (e("total", "p", started_at=""), ["started_at"]),
            (e("residual", "p", started_at="2026-03-03T00:01:59"), ["started_at"]),
            (e("residual", "p", started_at="2026-03-03T00:02:00"), []),
            (e("total", "p", started_at="2026-03-02T23:58:00", minutes="", seconds="20"), ["started_at"]),
            (e("total", "p", "first", started_at="2026-03-02T23:59:00"), []),
            (e("total", "p", position="99"), []),
            (e("total", "r", position=""), ["position"]),
            (e("total", "r", position="26"), ["position"]),
            (e("total", "n", bands=""), ["bands"]),
            (e("total", "n", bands=SPECTRUM, laeq=""), []),
            (e("total", "p", bands=SPECTRUM.replace(" ", "\n")), []),
            (e("total", "p", bands=SPECTRUM.replace("50", "150"), weighting="A"), ["bands"]),
            (e("total-file", "p"), ["uploads"]),
        ]
    )


def test_a_spectrum_with_the_wrong_count_or_a_stray_level_is_refused(trial):
    wrong = [
        ("p", "50 " * 23),
        ("p", "50,5\n" * 25),
        ("p", "50;" * 7 + "50"),
        ("n", "50 " * 9),
        ("p", "50 " * 23 + "505"),
    ]
    rows = [(trial.entry("total", at, bands=text), ["bands"]) for at, text in wrong]
    trial.exactly(rows, reworded={"bands"})
    assert trial.phone([rows[3][0]])[0][0]["message"] == (
        "There are 9 levels here, and a spectrum needs 24 or 8. Count them again."
    )


def picture(kind="JPEG", shade=0):
    Image.new("L", (8, 8), shade).save(output := BytesIO(), kind)
    return output.getvalue()


def test_files_are_refused_by_their_number_size_and_kind(trial):
    e, log = trial.entry, ("log.csv", b"time,LAeq", "text/csv")
    trial.exactly(
        [
            (e("photo", files={"photo": [("a.jpg", picture(), "image/jpeg")]}), []),
            (e("photo"), ["photo"]),
            (e("photo", files={"photo": [("a.jpg", b"", "image/jpeg")]}), ["photo"]),
            (e("photo", files={"photo": [("a.gif", picture("GIF"), "image/gif")]}), ["photo"]),
            (e("photo", files={"photo": [("a.jpg", b"x" * (photos.MOST_BYTES + 1), "image/jpeg")]}), ["photo"]),
            (e("total", "p", files={"photo": [("a.pdf", b"%PDF-1.7", "application/pdf")]}), ["photo"]),
            (e("total", "p", files={"bands_file": [("a.csv", b"5" * (2**20 + 1), "text/csv")]}), ["bands"]),
            (e("recording", "p", files={"uploads": [log] * 7}), ["uploads"]),
            (e("total-file", "p", files={"uploads": [log, ("b.csv", b"", "text/csv")]}), ["uploads"]),
            (e("total-file", "p", files={"uploads": [log]}, since="25:00"), ["since"]),
        ]
    )


def test_one_point_reading_or_photo_too_many_is_refused(queries_beside_browser, browser, city, monkeypatch):
    for module, name, most in ((points, "MOST_POINTS", 3), (readings, "MOST_READINGS", 1), (photos, "MOST_PHOTOS", 1)):
        monkeypatch.setattr(module, name, most)
    with browser.new_context() as window:
        trial = Trial(city, Script(window.new_page()))
        trial.screen.enter("photo", "one", files={"photo": ("a.jpg", picture())}, subject="source").save()
        trial.refresh()
        e, another = trial.entry, {"photo": [("b.jpg", picture(shade=200), "image/jpeg")]}
        full = [(e("ground"), [""]), (e("residual", "p"), [""]), (e("photo", files=another), ["photo"])]
        edits = [e("ground", key="p"), e("total", "p", "first"), e("photo", key="one"), e("total", "r")]
        trial.exactly([*full, *((each, []) for each in edits)])


def test_the_type_of_area_is_asked_where_the_map_does_not_settle_it(city, script):
    trial = Trial(city, script, east=-480)
    e, near = trial.entry, position(BOUNDARY + 6) | {"position_error": "10"}
    trial.exactly(
        [
            (e("ground", **near | {"position_error": "5"}), []),
            (e("ground", **near | {"position_error": "5"}, area_type="mixed_commercial"), ["area_type"]),
            (e("ground", **near), ["area_type"]),
            (e("ground", **near, area_type="industrial", area_reason="So."), ["area_type"]),
            (e("ground", **near, area_type="mixed_commercial"), ["area_reason"]),
            (e("ground", **near, area_type="mixed_commercial", area_reason="Its door is there."), []),
        ]
    )
    question = script.call("areaQuestion", [], entry("ground", **near))
    assert (question["ask"], question["choices"]) == (True, ["mixed_residential", "mixed_commercial"])
    assert question["why"].startswith("A zone's boundary lies within the position's error.")
    assert script.call("areaQuestion", [], entry("ground", **position(-480))) == {
        "ask": False,
        "why": "",
        "choices": None,
    }


def test_with_no_map_a_type_is_always_asked_and_its_reason_unless_the_address_may_be_saved(trial, city):
    ZoningMap.objects.update(valid_from=date(2030, 1, 1))
    saved = {"address": "Rua Três, 3", "area_type": "industrial", "reason": "SECRET"}
    addresses.save(Address(), by=city.supervisor, **SOURCE._asdict(), **saved)
    trial.refresh()
    e = trial.entry
    trial.exactly(
        [
            (e("ground"), ["area_type"]),
            (e("ground", area_type="mixed_leisure"), ["area_reason"]),
            (e("ground", area_type="mixed_leisure", area_reason="Bars."), []),
            (e("ground", description="Rua Três, 3", area_type="industrial"), []),
        ]
    )
    assert trial.agree([e("ground", description="Rua Três, 3"), e("ground", area_type="industrial")]) == (2, 1)
    assert not trial.script.page.evaluate("/Três|SECRET/.test(JSON.stringify(held))")


@pytest.mark.parametrize(("east", "north"), [(-500, 400), (800, 560)], ids=["four zones meet", "the map ends"])
def test_random_positions_get_the_same_answer_about_their_type_of_area(city, script, east, north):
    trial, rng = Trial(city, script), random.Random(east)
    trial.screen.edit("site", **position(east, north)).save()
    Zone.objects.filter(code="ZT").update(area_type="")
    trial.refresh()
    types = ["", "", "mixed_residential", "mixed_commercial", "rural_residential"]
    tried = [
        trial.entry(
            "ground",
            **position(east + rng.uniform(-90, 90), north + rng.uniform(-90, 90)),
            position_error=rng.choice(["", "0", "4", "15", "40", "120"]),
            area_type=rng.choice(types),
            area_reason=rng.choice(["", "So."]),
        )
        for _ in range(80)
    ]
    refused, unsure = trial.agree(tried)
    assert (20 < refused < 70, unsure < 8) == (True, True)


TEXTS = ["", " ", "\t\n", "Rua A, 1", "<b>&", "é" * 200, "e\u0301" * 101, "x" * 2001, "\u0958" * 101, "390.533.447-05"]
TEXTS += ["a\x00b", "\x07"]
NUMBERS = ["", "0", "1", "-1", "+2", "1,2", "0.5", "58,3", "94", "170", "171", "1.200", "1,2,3", "1e2", ",5", "5.", "x"]
NUMBERS += ["−3", " 7 ", "1 2", "30.25", "٣", "9999999999"]
WRONG = {
    "text": TEXTS,
    "number": NUMBERS,
    "whole": ["", "0", "1", "3", "3.0", "2.5", "25", "26", "101", "-1", "x"],
    "tick": ["", "on"],
    "instrument": ["", "x"],
    "lookup": ["", "{", "null", LOOKED_UP],
    "moment": [
        "",
        "x",
        "1989-12-31T23:59",
        "2026-03-01T08:00",
        "2026-03-02T23:59:30",
        "2026-03-03T09:00",
        "2027-01-01T00:00",
    ],
    "spectrum": ["", SPECTRUM, "50 " * 8, "50 " * 10, "50,5\n" * 24, "50\t" * 23 + "-31", "160 " * 24, "50"],
}


@pytest.mark.parametrize("seed", [1, *(pytest.param(each, marks=pytest.mark.full) for each in range(2, 6))])
def test_random_entries_are_refused_alike(trial, seed):
    rng, described = random.Random(seed), blank_forms.rules()["parts"]
    parts = [(part, "") for part in ("site", "instruments", "weather", "source", "check", "ground", "facade", "room")]
    parts += [(part, at) for part in ("total", "residual") for at in "prn"] + [("elsewhere", "p"), ("impulses", "p")]
    tried = []
    for part, parent in rng.choices(parts, k=300):
        fields = {name: each for name, each in described[part]["fields"].items() if each["kind"] != "photo"}
        names = rng.sample(sorted(fields), rng.randint(1, min(3, len(fields))))
        choices = {name: WRONG.get(fields[name]["kind"]) or [*fields[name]["choices"], "", "other!"] for name in names}
        tried.append(trial.entry(part, parent, **{name: rng.choice(each) for name, each in choices.items()}))
    refused, _unsure = trial.agree(tried)
    assert 120 < refused < 270
