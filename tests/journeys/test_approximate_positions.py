"""From a complaint's address to a position that the inspector confirms, in both themes."""

import pytest
from playwright.sync_api import expect

from noiseapp.cases import services as cases
from tests.support import stop
from tests.support.accessibility import faults
from tests.support.browsing import window
from tests.support.city import SOURCE
from tests.support.placing import ADDRESS, OTHER, THERE, load, stored

pytestmark = [pytest.mark.full, pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]


@pytest.mark.parametrize(("width", "scheme"), [(360, "dark"), (1280, "light")])
def test_an_inspector_goes_to_an_approximate_position_and_confirms_it(live_server, city, browser, width, scheme):
    load()
    case = city.complain(address=ADDRESS).filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    city.complain(address=OTHER), city.complain(**SOURCE._asdict()), city.complain()
    options, found = {"locale": "en", "viewport": {"width": width, "height": 740}, "color_scheme": scheme}, []
    with window(browser, base_url=live_server.url, **options) as context:
        cookies = city.client().cookies.items()
        context.add_cookies([{"name": n, "value": c.value, "url": live_server.url} for n, c in cookies])
        page = context.new_page()
        page.on("pageerror", lambda error: found.append(error))
        page.on("request", lambda sent: sent.url.startswith(live_server.url) or found.append(sent.url))
        for name, address in (("case", f"cases/{case.pk}"), ("site", f"sites/{case.site_id}"), ("round", "tonight")):
            page.goto(f"/staff/{address}/")
            expect(page.get_by_role("link", name="Directions").first).to_be_visible()
            found += faults(page, f"approximate-{name}", width)
        expect(page.locator(".map .stop-number")).to_have_count(3)
        page.get_by_role("link", name="Measure").first.click()
        site = stop.card(page, "site")
        expect(site.locator("[name=address]")).to_have_value(ADDRESS)
        found += faults(page, "approximate-visit", width)
        site.get_by_label("The pin is where the noise is made").check()
        stop.confirm(site)
        stop.card(page, "instruments")
        expect(page.locator(".sync.saved")).to_be_visible()
    assert stored(case.site).position.distance_to(THERE) < 3
    assert found == []
