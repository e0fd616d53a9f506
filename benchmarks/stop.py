"""Counts the screens, typed fields and taps of a night's stops, in Chromium at the size of a phone.

Run it with the project's Python: .venv/bin/python benchmarks/stop.py
An inspector with no earlier visit makes three outdoor visits, each with a total and a residual. The first two sites
have only a resident's address. The third is a known business, which is then fined and served. The browser does the
counting: a screen is each page or address after the round, and each tap that redraws a page in place. A typed field is
each one that text was typed into, and the taps include those into fields.
It exits with 1 if a count is over its target.
"""

import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from playwright.sync_api import Page, expect, sync_playwright
from servers import free_port, installation, started

FIRST, NEXT, FINE = (5, 7), (3, 5), (2, 2)
COUNT = """
const typed = new WeakSet();
if (location.protocol !== "about:") count("screens");
let tapped = false;
addEventListener("hashchange", () => count("screens"));
addEventListener("page:shown", () => (tapped && count("screens"), (tapped = false)), true);
addEventListener("pointerdown", () => (count("taps"), (tapped = true)), true);
addEventListener("input", ({ target, isTrusted }) => {
  const isText = target.matches("textarea, input:not([type=radio], [type=checkbox], [type=file])");
  const isByHand = isTrusted || document.activeElement === target;
  if (target.matches("select")) for (const tap of [1, 2]) count("taps");
  else if (isText && isByHand && !typed.has(target)) count("typed"), typed.add(target);
}, true);
"""


def town() -> dict[int, tuple[float, float]]:
    """Make the city and its three cases. Return where the inspector will stand, by case."""
    from noiseapp.cases import services as cases
    from noiseapp.cli.demo import notices, streets, town
    from noiseapp.registers.sites import services as sites

    city = import_module("tests.support.city").City()
    streets.add_streets(city.supervisor)
    notices.add_schedule(city.supervisor)
    lots = [each for each in town.lots().values() if each.street.name == "Rua do Exemplo"][20:50:10]
    spots = {}
    for lot in lots:
        case = city.complain(address=f"{lot.address.lower()}, ao lado da minha casa").filing.case
        cases.assign(case, city.inspector, by=city.supervisor)
        spots[case.pk] = lot.position().moved(0, 8)
    business = {"name": "Bar Fictício Ltda.", "address": lots[-1].address, "small_business": False}
    sites.save_site(case.site, by=city.supervisor, **business, **lots[-1].position()._asdict())
    return spots


@contextmanager
def counted(page: Page, counts: Counter[str], name: str, most: tuple[int, int], missed: list[str]) -> Iterator[None]:
    counts.clear()
    yield
    page.wait_for_timeout(300)  # for the last counts to arrive
    screens, typed = (f"{counts[kind]} ({target})" for kind, target in zip(("screens", "typed"), most, strict=True))
    print(f"{name:42}{screens:>9}{typed:>14}{counts['taps']:>6}", flush=True)
    if not (0 < counts["screens"] <= most[0] and 0 < counts["typed"] <= most[1]):
        missed.append(name)


def night(page: Page, spots: dict[int, tuple[float, float]]) -> list[str]:
    """Make the stops and serve the fine. Return the names of the counts that are over their targets."""
    stop, door, browsing = (import_module(f"tests.support.{name}") for name in ("stop", "door", "browsing"))
    counts, missed = Counter[str](), list[str]()
    page.expose_function("count", lambda kind: counts.update([kind]))
    page.add_init_script(COUNT)
    page.goto("/staff/")
    page.fill("[name=username]", "inspector")
    page.fill("[name=password]", "demo")
    page.locator("main button").click()
    print(f"{'from the round to (target)':42}{'screens':>9}{'typed fields':>14}{'taps':>6}")
    names = ("the first stop", "the next stop", "the next stop, a known site")
    for (case, spot), name, most in zip(spots.items(), names, (FIRST, NEXT, NEXT), strict=True):
        page.context.set_geolocation(browsing.geolocation(spot))
        page.goto("/staff/tonight/", wait_until="networkidle")
        with counted(page, counts, f"a signed report, {name}", most, missed):
            page.locator(f"[data-measure][href$='#case={case}']").click()
            stop.measure(page, spot)
            stop.sign(page)
    with counted(page, counts, "a served fine, beyond that", FINE, missed):
        page.locator("#notice [data-issue]").click()
        door.sign_at_the_door(page, "Fulana de Tal")
    return missed


def require_done() -> None:
    """Stop unless the night left three signed reports of an excess, and a served fine."""
    from noiseapp.documents.reports.models import Document
    from noiseapp.enforcement.notices.models import Notice

    reports = Document.objects.filter(inspection__isnull=False, signed_at__isnull=False, assessment__verdict="exceeds")
    if (reports.count(), Notice.objects.filter(kind="fine", served_on__isnull=False).count()) != (3, 1):
        sys.exit("The night did not end in three signed reports and a served fine.")


if __name__ == "__main__":
    port = free_port()
    expect.set_options(timeout=30_000)
    with installation(postgresql=False):
        spots = town()
        with (
            started(sys.executable, "-m", "noiseapp", "serve", "--port", port, ready="Serving at"),
            sync_playwright() as playwright,
        ):
            browser = playwright.chromium.launch(executable_path=shutil.which(os.environ.get("CHROMIUM", "chromium")))
            phone = {"viewport": {"width": 360, "height": 740}, "locale": "pt-BR", "permissions": ["geolocation"]}
            missed = night(browser.new_context(base_url=f"http://127.0.0.1:{port}", **phone).new_page(), spots)
            browser.close()
        require_done()
    sys.exit(f"Over the target: {'; '.join(missed)}." if missed else 0)
