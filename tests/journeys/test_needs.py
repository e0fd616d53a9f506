"""What the phone says a visit needs next, what it warns of, and that the server misses nothing more."""

import random
from datetime import datetime, timedelta

import pytest

from noiseapp.registers.instruments.models import Certificate, Instrument
from tests.fieldwork.offline.phone import assigned
from tests.support.city import log
from tests.support.laws import rule
from tests.support.phone import Screen, position
from tests.support.slips import ROOM, SPECTRUM, USUAL, entry, opened, placed


class Visit:
    """A visit that is made with no signal, and can then be sent."""

    def __init__(self, city, script, case=None):
        self.city, self.script, self.case = city, script, case or placed(city)
        self.screen, self.entries, self.view = Screen(city, self.case), {}, None
        self.clock = datetime(2026, 3, 2, 23, 45)
        script.pack(city, self.case)

    def add(self, part, key=None, parent="", state="waiting", files=None, **values):
        usual = dict(USUAL[part])
        if part == "instruments":
            usual |= {kind: str(self.city.instruments[kind].pk) for kind in ("meter", "calibrator")}
        if key not in self.entries and (
            timed := next((each for each in usual if each in ("started_at", "checked_at")), "")
        ):
            usual[timed], self.clock = self.clock.isoformat(), self.clock + timedelta(minutes=6)
        made = entry(part, key, parent, state, files)
        before = self.entries.get(made["key"], {"values": usual})
        self.entries[made["key"]] = made = (
            before | made | {"values": before["values"] | entry(part, **values)["values"]}
        )
        return made

    def steps(self, **source):
        for part in ("instruments", "weather"):
            self.add(part)
        self.add("source", **source)
        return self

    def send(self, files=None):
        """Send all that waits, and go on from the server's view."""
        for each in self.entries.values():
            if each["state"] == "waiting":
                self.screen.enter(
                    each["part"], each["key"], each["parent"], (files or {}).get(each["key"]), **each["values"]
                )
        self.view = (self.screen.save() if self.screen.waiting else self.screen).view()
        self.entries = {each["key"]: each for each in opened(self.view)["entries"]}
        return self.view

    def ask(self, name, *arguments):
        return self.script.call(name, list(self.entries.values()), *arguments, view=self.view)

    def needs(self):
        """Each need's words, with "?" if it may be passed over, or "!" if that has a cost."""
        return [each["words"] + ("!" if each["without"] else "?" * each["optional"]) for each in self.ask("needs")]

    def warnings(self, made):
        slips = self.ask("slips", made)
        assert not any(each["blocks"] for each in slips), slips
        return [(each["field"], each["message"]) for each in slips]


@pytest.fixture
def visit(city, script):
    return Visit(city, script)


TOTAL, RESIDUAL = "Now measure the total sound", "Now measure the residual sound?"
CHECK = "Now make the final check with the calibrator"


def test_the_needs_follow_the_order_of_a_visit(city, script):
    visit = Visit(city, script, assigned(city))
    assert [each["part"] for each in visit.ask("needs")] == [
        "site",
        "instruments",
        "weather",
        "source",
        "ground",
        "check",
    ]
    visit.add("site")
    visit.steps().add("ground", "p", state="typing")
    assert visit.ask("needs")[0] == {
        **{"part": "ground", "parent": "", "key": "p", "field": "", "position": None, "optional": False},
        "without": "",
        "words": "Say where the microphone stands",
    }
    visit.add("ground", "p")
    visit.add("total", "t", "p", state="typing")
    assert [(each["key"], each["words"]) for each in visit.ask("needs")[:1]] == [("t", TOTAL)]
    assert visit.needs() == [TOTAL, RESIDUAL, CHECK]
    visit.add("total", "t", "p", laeq="583")
    assert visit.needs() == ["Correct this: Total sound", RESIDUAL, CHECK]
    visit.add("total", "t", "p", laeq="58,3")
    visit.add("check")
    assert visit.needs() == [RESIDUAL]
    visit.add("residual", "r", "p")
    assert visit.needs() == ["Make the final check again: a reading ends after it"]
    visit.add("check", checked_at="2026-03-03T00:10")
    assert (visit.needs(), visit.send()["gaps"], visit.needs()) == ([], [], [])


def test_only_the_server_can_say_that_no_residual_is_needed(visit):
    visit.steps().add("ground", "p")
    visit.add("total", "t", "p", laeq="41")
    assert visit.needs() == [RESIDUAL, CHECK]
    visit.send()
    assert visit.needs() == [CHECK]
    for state in ("waiting", "saved"):  # until a newer view comes
        visit.add("total", "t", "p", state=state, laeq="61")
        assert visit.needs() == [RESIDUAL, CHECK]


def test_a_room_is_measured_at_each_of_its_positions(visit):
    visit.steps().add("room", "r", area_m2="45", positions="")
    visit.add("total", "t", "r", position=2)
    assert [(each["words"], each["position"], not each["without"]) for each in visit.ask("needs")[:4]] == [
        ("Total sound: position 2 of 4", 1, False),
        ("Total sound: position 3 of 4", 3, False),
        ("Total sound: position 4 of 4", 4, True),
        ("Residual sound: position 1 of 4", 1, True),
    ]
    visit.add("residual", "s", "r", position=1)
    assert "Residual sound: position 2 of 4!" in visit.needs()
    assert visit.ask("needs")[-2]["field"] == "positions"
    assert visit.ask("partOf", visit.entries["t"]) == "total"
    visit.add("room", "r", transmission="sealed")
    assert visit.ask("partOf", visit.entries["t"]) == "total-octaves"


def test_the_laws_readings_are_asked_for(city, script):
    rule(minimum_readings=3)
    visit = Visit(city, script).steps()
    visit.add("ground", "p")
    assert visit.needs()[:3] == [TOTAL, "Total sound: reading 2 of 3!", "Total sound: reading 3 of 3!"]
    for key in "tu":
        visit.add("total", key, "p")
    assert visit.needs() == ["Total sound: reading 3 of 3!", RESIDUAL, CHECK]


def test_the_detailed_method_needs_lafmax_a_spectrum_and_a_rooms_k(visit):
    visit.steps(method="detailed").add("room", "r")
    for number in (1, 2, 3):
        visit.add("total", f"t{number}", "r", position=number)

    def fields():
        return [(each["key"], each["field"]) for each in visit.ask("needs") if each["field"] or not each["part"]]

    assert fields() == [("t1", "lafmax"), ("t1", "bands"), ("r", "reverberation_time")]
    assert len(visit.send()["gaps"]) == 3
    assert fields() == [("t1", "lafmax"), ("t1", "bands"), ("r", "reverberation_time")]
    visit.add("impulses", parent="r")
    visit.add("room", "r", reverberation_time="0,6")
    assert fields() == []


@pytest.mark.parametrize(("residual", "swapped"), [("61,24", False), ("61,25", True)])
def test_a_louder_residual_is_noticed_as_the_server_notices_it(visit, residual, swapped):
    point = visit.steps().add("ground", "p")
    visit.add("total", "t", "p")
    warned = visit.warnings(visit.add("residual", "r", "p", laeq=residual))
    assert ([field for field, _ in warned], visit.ask("looksSwapped", point)) == (["laeq"] * swapped, swapped)
    parts = [each["part"] for each in visit.ask("needs")]
    assert parts == ["louder"] * swapped + ["check"]
    assert ("swapped" in [each["fault"] for each in visit.send()["gaps"]]) == swapped
    assert [each["part"] for each in visit.ask("needs")] == parts
    visit.add("louder", parent="p")
    assert visit.needs() == [CHECK]


def test_what_only_the_server_can_tell_of_a_file_is_said_once_and_last(visit):
    visit.steps().add("ground", "p")
    visit.add("recording", "f", "p", files={"uploads": ("log.csv", 900, "text/csv")})
    assert visit.needs() == [
        CHECK,
        "Mark the total and the residual sound on the recording's chart, which needs a signal",
    ]
    visit.send({"f": {"uploads": ("log.csv", log("23:45", [58] * 90))}})
    assert visit.needs() == [CHECK, "Record the LAeq of the total sound at P1."]
    visit.add("total-file", "g", "p", files={"uploads": ("late.csv", 900, "text/csv")})
    visit.add("check", checked_at="2026-03-02T23:50")
    assert visit.needs() == [RESIDUAL, "The rest is checked when the server has these readings?"]
    visit.send({"g": {"uploads": ("late.csv", log("23:55", [58] * 90))}})
    assert visit.needs() == [RESIDUAL, "Make the final check again: a reading ends after it?"]


def test_what_bars_the_signature_is_said_with_and_without_a_view(city, script):
    type(city.inspector).objects.update(registration="")
    city.inspector.refresh_from_db()
    visit = Visit(city, script).steps()
    last = visit.ask("needs")[-1]
    assert (last["part"], last["words"]) == ("", visit.send()["gaps"][-1]["text"])
    assert visit.needs().count(last["words"]) == 1


def test_a_much_later_adjustment_needs_the_weather_and_the_check_again(visit):
    visit.steps().add("check")
    visit.send()
    visit.add("instruments", adjusted_at="2026-03-03T09:00")
    assert [each["part"] for each in visit.ask("needs")] == ["weather", "ground", "check"]
    assert [each["step"] for each in visit.send()["gaps"]] == ["weather", "points", "check"]


def test_what_would_spoil_the_visit_is_warned_of_and_the_server_finds_it_too(city, script):
    lapsed, calibrator = city.instruments["lapsed"], city.instruments["calibrator"]
    rain = {"precipitation": "rain", "wind_speed": "1", "temperature": "20", "humidity": "80"}
    for part, values, fields, step in (
        ("instruments", {"meter": lapsed.pk}, ["meter"], "instruments"),
        ("instruments", {"extension_cable": "on"}, ["extension_cable"], "instruments"),
        ("instruments", {"adjusted_at": "2026-03-02T19:44"}, ["adjusted_at"], "check"),
        ("instruments", {"adjusted_at": "2026-03-02T19:45"}, [], ""),
        ("weather", {"windscreen": "False"}, ["windscreen"], "weather"),
        ("weather", {"strong_wind": "on"}, ["wind_speed", "weather_justification"], "weather"),
        ("weather", {"strong_wind": "on", "wind_speed": "5", "temperature": "-10"}, [], ""),
        ("weather", {"humidity": "91", "weather_justification": "Urgent."}, ["wind_speed"], "weather"),
        ("weather", rain, ["weather_justification"], "weather"),
        ("weather", rain | {"weather_justification": "Urgent."}, [], ""),
        ("check", {"read_after": "94,55"}, ["read_after"], "instruments"),
        ("check", {"read_after": "93,45"}, [], ""),
        ("check", {"checked_at": "2026-03-03T03:51"}, ["checked_at"], "check"),
    ):
        visit = Visit(city, script).steps()
        visit.add("ground", "p")
        visit.add("total", "t", "p")
        visit.add("check")
        assert [field for field, _ in visit.warnings(visit.add(part, **values))] == fields, values
        assert [name for name, faults in visit.send()["faults"].items() if faults] == [step] * bool(step), values
    Instrument.objects.filter(pk=calibrator.pk).update(grade="2")
    visit = Visit(city, script)
    [(field, message)] = visit.warnings(visit.add("instruments"))
    assert (field, message[:47]) == ("calibrator", "A class 2 calibrator serves only a class 2 mete")


def test_a_reading_or_a_point_that_would_not_count_is_warned_of(city, script):
    Certificate.objects.filter(instrument=city.instruments["meter"]).update(covers=["A.1"])
    visit = Visit(city, script).steps()

    def warned(*given, **values):
        return [f"{field}: {message[:30]}" for field, message in visit.warnings(visit.add(*given, **values))]

    assert warned("source", tone_perceived="True") == ["method: Tonal or impulsive sound was p"]
    assert warned("source", method="detailed") == warned("ground", "p") == warned("check") == []
    assert warned("total", "t", "p", started_at="2026-03-02T23:38:59") == ["started_at: This reading starts before the"]
    assert warned("total", "t", "p", started_at="2026-03-02T23:41:01") == ["started_at: This reading ends after the fi"]
    assert warned("total", "t", "p", started_at="2026-03-02T23:40:00") == []
    assert warned("total", "t", "p", bands=SPECTRUM) == ["bands: A tonal analysis needs third-o"]
    assert warned("check", checked_at="2026-03-03T02:00") == []
    assert warned("residual", "s", "p", started_at="2026-03-03T01:00:00") == [
        "started_at: The residual sound was measure"
    ]
    assert warned("room", "n", **ROOM | {"transmission": "structure"}) == [
        "transmission: The NC curves need octave or t"
    ]
    assert warned("ground", "far", **position(2100))[0] == "lat: This point is over 2 km from t"


def follow(visit, need, rng):
    """Do what a need asks, as an inspector would."""
    known, key, parent = visit.entries, need["key"], need["parent"]
    cures = {
        "lafmax": {"lafmax": "80"},
        "bands": {"bands": SPECTRUM},
        "reverberation_time": {"reverberation_time": "1"},
    }
    cures |= {"positions": {"positions": "Three."}, "positions_kept": {"positions_kept": "True"}}
    if need["field"] in cures:
        visit.add(need["part"], key, parent, **cures[need["field"]])
    elif need["part"] == "check":
        visit.add("check", checked_at=visit.clock.isoformat())
    elif need["part"] == "ground" and not key:
        room = {"transmission": rng.choice(["air", "air", "sealed"]), "area_m2": rng.choice(["10", "65"])}
        room |= {"positions": rng.choice(["", "Three."]), "positions_kept": rng.choice(["", "True"])}
        for number in range(rng.randint(1, 2)):
            part = rng.choice(["ground", "facade", "room"])
            visit.add(part, f"p{number}", description=f"No. {number}", **room if part == "room" else {})
    elif need["part"] in ("total", "residual"):
        by_curves = known[parent]["values"].get("transmission") == "sealed"
        levels = {"laeq": rng.choice(["44", "52", "58,3"]), "position": need["position"] or ""}
        visit.add(need["part"], f"r{len(known)}", parent, **levels | ({"bands": SPECTRUM} if by_curves else {}))
    else:
        method = {"method": rng.choice(["simplified", "detailed"])} if need["part"] == "source" else {}
        visit.add(need["part"], key or None, parent, **method)


@pytest.mark.parametrize("seed", [*range(3), *(pytest.param(each, marks=pytest.mark.full) for each in range(3, 20))])
def test_whoever_does_what_the_phone_asks_leaves_the_server_nothing_to_miss(city, script, seed):
    rng = random.Random(seed)
    rule(minimum_readings=rng.choice([None, 2, 4]))
    visit = Visit(city, script)
    visit.clock = datetime(2026, 3, 3, 6, rng.choice([0, 40, 52]))  # the limit changes at 07:00
    visit.add("instruments", adjusted_at="2026-03-03T05:50")
    passed = []
    for _ in range(80):
        needs = [each for each in visit.ask("needs") if each["part"] and each not in passed]
        if not needs:
            break
        if needs[0]["optional"] and rng.random() < 0.3:
            passed.append(needs[0])
        else:
            follow(visit, needs[0], rng)
        if rng.random() < 0.1:
            visit.send()
    left = visit.ask("needs")
    assert all(each["optional"] for each in left), left
    assert visit.send()["gaps"] == [] or any(not each["part"] for each in left)
    assert bool(visit.view["gaps"]) == any(not each["optional"] for each in visit.ask("needs"))
