"""Slow requests, closed tabs and answers from something other than the server lose nothing and double nothing."""

import pytest
from playwright.sync_api import expect

from noiseapp.enforcement.notices.models import Notice, Proof
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Reading
from tests.fieldwork.inspections.test_closing import signed
from tests.journeys import night as nights
from tests.journeys.test_offline_queue import (
    PHOTO,
    PLANT,
    case_at,
    entry,
    kit,
    nothing_heard,
    open_case,
    point,
    saved,
    sent,
    states,
    to_the_app,
    total,
)
from tests.support import door
from tests.support.processes import wait_for

pytestmark = [pytest.mark.one_engine, pytest.mark.full]
night = nights.night


def confirm_a_photo(night, draft, key):
    night.page.evaluate(PLANT, [[], {key: PHOTO}])
    night.call("confirm", draft, entry("photo", key, files={"photo": [{"id": key, "name": "a.jpg"}]}, subject="source"))


def test_what_a_closed_tab_was_sending_does_not_undo_the_next_edit(night):
    case = case_at(night, "Bar Azul")
    with night.phone() as page:
        to_the_app(night)
        draft = open_case(night, case)
        saved(night, draft, kit(night.city), point())
        late = night.network.hold_up(b"85,3")
        night.call("confirm", draft, total("85,3"))
        wait_for(lambda: not night.network.delayed)
        night.page = night.tab()
        page.close()
        night.page.goto("/visit/#lost")
        saved(night, draft, total("58,3"))
        answered = len(night.network.statuses)
        late.set()
        wait_for(lambda: len(night.network.statuses) > answered)
    assert Reading.objects.get().laeq == 58.3


def test_a_slow_file_holds_up_neither_the_final_check_nor_the_next_stop(night):
    first, second = (case_at(night, name) for name in ("Bar Azul", "Bar Verde"))
    with night.phone():
        to_the_app(night, 2)
        one, other = open_case(night, first), open_case(night, second)
        saved(night, one, kit(night.city), point(), total())
        slow = night.network.hold_up(b"a.jpg")
        confirm_a_photo(night, one, "slow")
        night.call("confirm", one, entry("check", read_after="94,1", checked_at="2026-03-02T23:25"))
        nothing_heard(night, first, "23:28")
        night.call("confirm", other, kit(night.city))
        confirm_a_photo(night, other, "quick")
        wait_for(lambda: states(night, other).get("quick") == "saved", 30)
        assert (states(night, one)["check"], states(night, one)["slow"]) == ("saved", "waiting")
        assert not first.quiet_visits.exists()  # a case's own records keep their order
        slow.set()
        wait_for(first.quiet_visits.exists, 20)
        assert sent(night).count((first.pk, ["slow"])) == 1

        slow = night.network.hold_up(b"a.jpg")
        confirm_a_photo(night, other, "unwanted")
        wait_for(lambda: not night.network.delayed)
        night.call("remove", other, "unwanted")
        wait_for(lambda: night.call("sync.sendDrafts") == [], 20)
        answered = len(night.network.statuses)
        slow.set()
        wait_for(lambda: len(night.network.statuses) > answered)
    assert sorted(Photo.objects.values_list("inspection__case", flat=True)) == [first.pk, second.pk]


def test_three_stops_and_a_quiet_one_outlast_a_portal_and_a_server_that_is_away(night):
    *loud, quiet = (case_at(night, name) for name in ("Bar Azul", "Bar Verde", "Bar Roxo", "Bar Mudo"))
    with night.phone() as page:
        to_the_app(night, 4)
        night.network.off()
        for case in loud:
            night.call("confirm", open_case(night, case), kit(night.city), point(), total(f"6{loud.index(case)}"))
            if case == loud[1]:
                nothing_heard(night, quiet)
        for night.network.stand_in in ("200 OK", "502 Bad Gateway", "503 Service Unavailable"):
            night.network.on()
            assert night.call("sync.sendDrafts") == ["trouble"] * 4
        page.goto("/staff/tonight/")
        night.sees("Bar Roxo")
        assert [each["unsent"] for each in night.call("listRecords")] == [True] * 4
        night.network.stand_in = ""
        wait_for(lambda: night.call("sync.sendDrafts") == [])
    assert [case for case, _keys in sent(night)] == [each.pk for each in (*loud[:2], quiet, loud[2])]
    levels = [Reading.objects.get(point__inspection__case=each).laeq for each in loud]
    assert (levels, Inspection.objects.count(), quiet.quiet_visits.count()) == ([60, 61, 62], 3, 1)


def test_the_doors_screen_opens_by_itself_when_the_signal_returns(night):
    network, waiting = night.network, "Aguardando sinal"
    night.wait_until("2026-03-03T00:35")
    closing = signed(night.city)
    with night.phone() as page:
        night.log_in()
        night.sees("sem sinal: ")
        page.goto(closing)
        network.stand_in = "200 OK"
        page.wait_for_timeout(1100)  # the button is deaf at first
        page.get_by_role("button", name="Emitir e dar ciência").click()
        expect(page.locator("[data-no-signal]")).to_be_visible()
        network.go_at(lambda method, path: path.endswith("/door/"), delivered=False)
        network.stand_in = ""
        expect(page.locator("h1")).to_have_text(waiting, timeout=30_000)
        night.look("awaiting-door")
        night.tap("Tentar")
        expect(page.locator("h1")).to_have_text(waiting)

        # The signal lasts for the page, but not for its own scripts.
        network.on()
        network.go_at(lambda method, path: path.startswith("/static/js/door/"), delivered=False)
        page.wait_for_url("**/door/")
        assert network.signal == "off"
        door.sign_at_the_door(page, "Joana Prado")
        network.stand_in = "502 Bad Gateway"
        network.on()
        page.reload()
        expect(page.locator("h1")).to_have_text(waiting)
        network.stand_in = ""
        night.signal_returns()
        expect(page.locator("#hand-over .qr")).to_be_visible(timeout=30_000)
        wait_for(Proof.objects.exists)
    assert (Notice.objects.count(), Proof.objects.count()) == (1, 1)
