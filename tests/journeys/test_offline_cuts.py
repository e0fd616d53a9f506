"""The signal goes before each step of a stop in turn, and the report is always the same."""

import json

import pytest
from playwright.sync_api import expect

from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections.models import Inspection, Point, Reading
from noiseapp.fieldwork.inspections.report import full_content
from tests.fieldwork.offline.phone import Phone, assigned, position
from tests.journeys import night as nights
from tests.support import stop
from tests.support.city import SOURCE, run_jobs
from tests.support.processes import wait_for

pytestmark = pytest.mark.one_engine
night = nights.night
SITE = {"name": "Bar", "address": "Rua Dois, 2"} | position(0)
STEPS = {
    "tap": lambda page: page.locator("[data-measure]").click(),
    "site": lambda page: stop.site(page, **SITE),
    "kit": lambda page: stop.kit(page, adjusted_at="2026-03-02T23:40"),
    "source": lambda page: stop.source(page, source_description="A band."),
    "point": lambda page: stop.point(page, SOURCE.moved(20, 0), description="Pavement"),
    "total": lambda page: stop.reading(page, "total", "58,3", started_at="2026-03-02T23:58", minutes="5"),
    "residual": lambda page: stop.reading(page, "residual", "45", started_at="2026-03-03T00:10", minutes="5"),
    "check": lambda page: stop.final_check(page, checked_at="2026-03-03T00:30"),
}
#: The request is never made, or it is carried out and its reply lost, or it hangs.
CUTS = ("cut", "reply lost", "weak")
RUNS = [
    pytest.param(step, cut, marks=() if (step, cut) == ("residual", "reply lost") else pytest.mark.full)
    for step in (*STEPS, "verdict", "signature")
    for cut in CUTS
    if cut != "weak" or step in ("tap", "point", "check")
]


def lose_the_signal(night, step, cut):
    """The final check leads straight to the verdict, so that step's cut waits for the request of its page."""
    network = night.network
    if step == "verdict":
        network.go_at(lambda method, path: path.startswith("/staff/inspections/"), delivered=cut == "reply lost")
    elif cut == "reply lost":
        network.go_at(lambda method, path: "/stops/" in path if step == "tap" else method == "POST", delivered=True)
    else:
        network.weak() if cut == "weak" else network.off()


def reach_the_verdict(page):
    """The screen goes there by itself if the signal returns within seconds of the final check."""
    expect(page.locator("[data-verdict], #sign")).to_be_visible(timeout=30_000)
    page.evaluate("document.querySelector('[data-verdict]')?.click()")


def report_made_with_no_phone(city):
    """The same figures, saved in one piece."""
    phone = Phone(city).visit()
    assert phone.send().status_code == 200
    return city.judged(phone.case.inspections.get())


def what_was_measured(report):
    """A report's content, line by line, less the numbers that differ between any two cases."""
    lines = json.dumps(report, indent=0, sort_keys=True).splitlines()
    return [line for line in lines if not line.startswith(('"case":', '"inspection":', '"id":'))]


@pytest.mark.parametrize(("lost_before", "cut"), RUNS)
def test_the_report_is_the_same_wherever_the_signal_goes(night, lost_before, cut):
    night.wait_until("2026-03-03T00:35")
    assigned(night.city, address="Rua Dois, 2")
    with night.phone() as page:
        night.set_out()
        loads = []
        page.on("load", lambda page: loads.append(page.url))
        for name, step in STEPS.items():
            if name == lost_before or (name, lost_before) == ("check", "verdict"):
                lose_the_signal(night, lost_before, cut)
                loads.clear()
            step(page)

        if lost_before == "verdict":
            wait_for(lambda: page.wait_for_timeout(50) or loads, 20)  # the service worker leads back to the visit
        if lost_before != "signature":
            expect(page.locator(".ending :is(.notice, [data-verdict])")).to_be_visible()
            page.wait_for_timeout(300)
            assert (night.network.signal != "on", "/visit/" in page.url) == (True, True)
            night.signal_returns()
            reach_the_verdict(page)

        expect(page.locator("#sign button")).to_be_enabled()
        for tick in page.locator("[name=acknowledged]").all():
            tick.check()
        page.wait_for_timeout(1100)  # the button is deaf at first
        if lost_before == "signature":
            lose_the_signal(night, lost_before, cut)
        page.locator("#sign button").click()
        if lost_before == "signature":
            wait_for(lambda: night.network.signal == "off")
            expect(page.locator("[data-no-signal]")).to_be_visible()
            night.signal_returns()
        wait_for(Document.objects.exists)
        run_jobs()
        expect(page.locator("[data-signed]")).to_be_visible()
        assert [each["entries"] for each in night.call("store.readDrafts")] == [[]]

    assert [each.objects.count() for each in (Inspection, Point, Reading, Document)] == [1, 1, 2, 1]
    signed = Document.objects.get()
    assert (signed.assessment.verdict, signed.signed_at is not None) == ("exceeds", True)
    assert what_was_measured(full_content(signed.assessment)) == what_was_measured(
        report_made_with_no_phone(night.city)
    )
