"""Every page, at the width of a phone and of a desktop."""

import re
from urllib.parse import urlsplit

import pytest
from django.urls import get_resolver, resolve
from playwright.sync_api import expect

from tests.staff.routes import named
from tests.support import stop
from tests.support.accessibility import faults

#: Routes that answer with a file, with data or with a redirect.
NOT_PAGES = {
    *("conclude_campaign", "days_csv", "hours_csv", "weather_file"),
    *("certificate", "health", "language", "public_copy", "original", "reading_file"),
    *("home", "logout", "conclude", "conclude_study", "open_case", "reopen_case"),
    *("listen", "recording_file", "settle_delivery", "apply_range", "map_shapes"),
    *("certificate_file", "countersigned_original", "countersigned_public", "crest", "sites_template"),
    *("statistics_csv", "statistics_json", "export_my_data", "attachment", "notice_file", "notice_report"),
    *("again", "write", "choose_mail", "read_decision", "metrics", "ready"),
    *("addresses", "map_sources", "street_tile", "zone_tile"),
    *named("NOT_PAGES"),
}
#: Public pages that their subject's own browser test checks.
PUBLIC_IN_JOURNEYS = {
    *("withdraw", "recover", "stop_mail", "privacy", "my_data", "erase_my_data", "erased", "statistics"),
    *("defence", "file_plea", "plea_receipt", "erase_others"),
}


def route(address):
    path = urlsplit(address).path
    found = resolve(path)
    variety = found.kwargs["code"] if found.url_name in ("add_study", "calculator") else ""
    return f"{found.url_name} {variety}".strip()


def links(page, selector):
    """The paths of those that stay on this site. Directions and downloads lead elsewhere."""
    script = "links => links.filter(each => each.origin === location.origin).map(each => each.pathname)"
    return page.eval_on_selector_all(selector, script)


def crawl(page, starts, width, seen):
    """Follow links, and look at one page of each route."""
    waiting, visited, found = list(starts), set(), []
    while waiting:
        address = waiting.pop(0)
        name = route(address)
        if address in visited or name in NOT_PAGES or (name in seen and name not in ("case", "studies", "instrument")):
            continue
        visited.add(address)
        assert page.goto(address).status == 200, address
        if route(page.url) == "app":  # which the phone draws
            expect(page.locator("h1")).to_be_visible()
        waiting += links(page, "a[href]")
        if (landed := route(page.url)) not in seen:
            seen.add(landed)
            found += faults(page, landed, width)
    return found


def files_on_their_way(page, width, seen):
    """A question, a remembered answer and both kinds of analysis, one of them in the dark theme."""
    rows = "".join(f"\n01/01/2020;10:00:0{second};58,{second};71,0" for second in range(9))
    table = f"Data;Hora;Canal A;Canal {width}{rows}".encode()
    page.goto("/visit/#inspection=7")
    expect(page.locator(".point-end .track").first).to_be_visible()
    sent = {"name": "tabela.csv", "mimeType": "text/csv", "buffer": table}
    stop.confirm(stop.add(page, "recording"), uploads=sent)
    page.get_by_role("link", name="Uma pergunta sobre o arquivo").first.click()
    seen.add(route(page.url))
    found = faults(page, "delivery", width)
    page.get_by_label("Canal A").check()
    page.get_by_role("button", name="Salvar").click()
    page.get_by_role("link", name="Remover este registro").click()
    page.get_by_role("button", name="Remover").click()
    for number, point in enumerate(("Esquina", "Portão")):
        page.wait_for_url("**/visit/*")
        page.get_by_role("link", name="Analisar", exact=True).nth(number).click()
        page.locator("#hints a").first.click()
        page.emulate_media(color_scheme="dark" if point == "Portão" else "light")
        found += faults(page, f"analysis {point}", width)
        page.goto("/visit/#inspection=7")
    page.emulate_media(color_scheme="light")
    return found


def cards(page, width):
    """The measuring screen of a begun visit, and then each of its cards in both themes. None is confirmed."""
    page.goto("/visit/#inspection=7")
    expect(page.locator(".point-end .verdict").first).to_be_visible()
    found = faults(page, "measuring", width)

    def look(part):
        for scheme in ("dark", "light"):
            page.emulate_media(color_scheme=scheme)
            found.extend(faults(page, f"card-{part}-{scheme}", width))

    for part in ("site", "instruments", "source", "check"):
        if not page.locator(f".open-card[data-part={part}]").count():
            stop.reopen(page, part)
        look(part)
    for kinds in ("ground facade room", "total total-file", "residual", "recording", "impulses", "elsewhere", "photo"):
        first, *others = kinds.split()
        stop.add(page, first)
        look(first)
        for part in others:
            stop.turn(page, part)
            look(part)
        stop.cancel(page)
    stop.tap(stop.add(page, "ground"))
    expect(page.locator(".open-card .wrong").first).to_be_visible()
    look("with-slips")
    stop.cancel(page)
    return found


def registers(page, width, seen):
    """A saved address, and two sites that are imported and merged."""
    page.goto("/staff/zones/addresses/new/")
    page.get_by_label("Endereço").fill(f"Rua Fictícia, {width}")
    page.locator("[value=industrial]").check()
    page.locator("[name=reason]").fill("Exemplo")
    page.get_by_role("button", name="Salvar").click()
    page.goto("/staff/sites/import/")
    table = f"Nome;Endereço\nBar Fictício;Rua Nova {width}\nBar Inventado;Rua Velha {width}".encode()
    page.locator("[name=upload]").set_input_files({"name": "locais.csv", "mimeType": "text/csv", "buffer": table})
    page.locator("main form button").first.click()
    seen.add(route(page.url))
    found = faults(page, "preview_sites", width)
    page.locator("main form button").first.click()
    page.goto(f"/staff/sites/?q={width}")
    first, second = (each.get_attribute("href").split("/")[-2] for each in page.locator("a.main").all())
    found += crawl(
        page,
        ["/staff/zones/addresses/", "/staff/sites/duplicates/", f"/staff/sites/{first}/merge/{second}/"],
        width,
        seen,
    )
    page.goto(f"/staff/sites/{first}/merge/{second}/")
    page.locator("[name=keep]").first.check()
    page.locator("main form button").first.click()
    return found + crawl(page, links(page, "main a"), width, seen)


@pytest.mark.one_engine
@pytest.mark.full
@pytest.mark.parametrize("width", [360, 1280])
def test_every_page_meets_wcag_and_fits_the_screen(demo, visitor, width):
    seen = named("IN_JOURNEYS") | PUBLIC_IN_JOURNEYS
    inspector, admin = visitor("inspector", width), visitor("admin", width)
    admin.goto("/staff/instruments/2/incidents/new/")
    admin.get_by_label("Reparo", exact=True).check()
    admin.get_by_label("Data").fill("2020-01-01")
    admin.get_by_role("button", name="Salvar").click()
    reports = [f"/staff/reports/{each['number']}/" for each in demo.reports(demo.key())[::-1]]
    report = reports[2]  # the bar's
    inspector.goto(report)
    public = [re.search(r"/track/\w+/", demo.server.output())[0], inspector.locator("[readonly]").input_value()]

    found = crawl(visitor(width=width), ["/", "/staff/login/", *public], width, seen)
    found += crawl(
        admin,
        [
            "/staff/instruments/2/",
            "/staff/city/",
            "/staff/setup/",
            "/staff/setup/zones/",
            "/staff/stations/1/reinstate/",
        ],
        width,
        seen,
    )
    found += files_on_their_way(inspector, width, seen) + cards(inspector, width)
    found += crawl(
        inspector,
        [
            report,
            "/staff/cases/1/",
            "/staff/inspections/7/",
            "/staff/inspections/7/discard/",
            "/staff/points/10/",
            "/staff/studies/8/",
            "/staff/tracks/6/",
            "/staff/layouts/",
            "/staff/monitoring/2/",
        ],
        width,
        seen,
    )

    inspector.goto("/staff/stations/1/")  # the administrator, who came first, sees no figures there
    found += faults(inspector, "station-figures", width)
    found += crawl(inspector, links(inspector, "main a"), width, seen)

    inspector.goto("/visit/#inspection=7")
    inspector.get_by_role("link", name="Memória de cálculo").last.click()  # at a point whose reading is from a file
    inspector.wait_for_url("**/points/**")
    found += crawl(inspector, links(inspector, "main a"), width, seen)
    supervisor = visitor("supervisor", width)
    found += crawl(supervisor, ["/staff/inspections/7/"], width, seen)  # its own inspector would go on measuring

    found += registers(supervisor, width, seen)
    for number, address in enumerate([reports[3], *reports[7:15]], 5):  # indoors, one of each study, and monitoring
        inspector.goto(address)
        found += faults(inspector, f"report {number}", width)
    inspector.goto("/staff/studies/calculators/rating/")
    inspector.get_by_label("Som de impacto").check()
    inspector.locator("textarea").fill("60 " * 16)
    inspector.get_by_role("button", name="Calcular").click()
    found += faults(inspector, "calculator-answer", width)

    resident = visitor(width=width)
    resident.goto("/")
    resident.get_by_role("button", name="Enviar a reclamação").click()
    found += faults(resident, "complain-errors", width)
    resident.goto("/nothing-here/")
    found += faults(resident, "not-found", width)

    assert found == []
    routes = {name for app in ("portal", "staff") for name in get_resolver().namespace_dict[app][1].reverse_dict}
    assert {name for name in routes if isinstance(name, str)} - NOT_PAGES - {name.split()[0] for name in seen} == set()
