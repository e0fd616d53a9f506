"""Every box that searches by address or place gives one answer."""

from html import unescape
from html.parser import HTMLParser
from re import search
from urllib.parse import quote, urljoin

import pytest

from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.studies import report as study_report, services as studies
from noiseapp.registers.sites import searching, services as sites
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning.models import Address
from noiseapp.staff.studies.views import FORMS
from tests.support import notices
from tests.support.programs import Program

PLACES = {
    "brasil": "Av. Brasil, 1.200",
    "further": "Avenida Brasil 1850",
    "sete": "Rua Sete de Setembro, 40",
    "seven": "R. 7 de Setembro, 52",
    "house": "Rua Vinte de Setembro, 7",
    "quinze": "Rua XV de Novembro, 15",
    "opposite": "Rua Quinze de Novembro, 16",
    "senhora": "Rua N. Sra. da Paz, 33",
    "avila": "Travessa Ana D'Ávila, 9",
    "road": "Rodovia BR-116, 4500",
    "poet": "Alameda Drummond, 116",
    "bare": "Palmeiras 88",
}
SPELLINGS = {
    "brasil": [
        *("Av. Brasil, 1.200", "avenida brasil 1200", "brasil 1200", "AV BRASIL Nº 1200", "1200 brasil"),
        *("Av. Brasil, 1200 - Centro, Vila Serena - SP, 01234-567", "Avenida Brasil, 1.200, Centro, Curitiba/PR"),
        *("rua brasil 1200", "Av. Brasil, 1200, apto 31", "av brasil 12"),
    ],
    "brasil further": ["brasil", "av bra", "Avenida Brasil", "rasil"],
    "sete seven": ["Rua Sete de Setembro", "rua 7 de setembro", "R. VII de Setembro", "7 de setembro", "sete de setem"],
    "house": ["rua 20 de setembro, 7", "vinte de setembro"],
    "quinze opposite": ["rua 15", "rua quin", "xv de nov", "Quinze de Novembro"],
    "quinze": ["rua quinze de novembro 15", "15 de novembro, 15"],
    "senhora": ["N. Sra. da Paz", "nossa senhora da paz", "rua n s da paz 33", "senhora da pa"],
    "avila": ["D'Ávila", "davila", "d’avila 9", "ávila", "tv ana d avila"],
    "road": ["BR-116", "br 116", "BR116", "Rod. BR-116, 4.500"],
    "poet": ["al dr", "alameda drum", "drummond 116"],
    "bare": ["Rua das Palmeiras, 88"],
    "": ["avenida argentina 1200", "brasil 300", "rua oito de setembro", "?!", "%", "_"],
}


def register(city, address, **values):
    return sites.save_site(Site(), by=city.supervisor, address=address, **values)


def test_every_box_finds_the_same_places(city):
    notices.schedule(city)
    for address in PLACES.values():
        report = city.document()
        sites.save_site(report.inspection.case.site, by=city.supervisor, address=address, name="", neighbourhood="")
        made = notices.issue(city, notices.offence(report), served=False, recipient="X")
        cases.close(made.case, Case.Ending.RESOLVED, by=city.supervisor)
        Address.objects.create(address=address, key=address, area_type="industrial")
    other = city.complain(address="Z", place_name="", neighbourhood="").filing.case
    client, program = city.client("supervisor"), Program("all")

    def page(path, text):
        return client.get(f"/staff/{path}", {"q": text}).context["page"]

    def header(text):
        reply = client.get("/staff/search/", {"q": text})
        return reply.context["found"].sites if reply.context else [Site.objects.get(pk=reply.url.split("/")[-2])]

    def move(text):
        offered = client.get(f"/staff/cases/{other.pk}/split/", {"q": text}).context["form"].fields["to"].choices
        return Site.objects.filter(pk__in=[pk for pk, _label in offered if str(pk).isdigit()])

    boxes = {
        "header": header,
        "queue": lambda text: [each.site for each in page("cases/", text)],
        "sites": lambda text: page("sites/", text),
        "merge": lambda text: page(f"sites/{other.site_id}/merge/", text),
        "move": move,
        "reports": lambda text: [each.inspection.case.site for each in page("reports/", text)],
        "notices": lambda text: [each.site for each in page("notices/", text)],
        "saved addresses": lambda text: page("zones/addresses/", text),
        "api": lambda text: Site.objects.filter(pk__in=program.listed(f"sites/?search={quote(text)}")),
    }
    wrong = {
        (box, text): found
        for wanted, texts in SPELLINGS.items()
        for text in texts
        for box, ask in boxes.items()
        if (found := sorted(each.address for each in ask(text))) != sorted(PLACES[name] for name in wanted.split())
    }
    assert wrong == {}


@pytest.mark.parametrize("wanted", SPELLINGS)
def test_the_database_finds_what_a_short_list_does(db, wanted):
    Site.objects.bulk_create(Site(address=each) for each in PLACES.values())
    for text in SPELLINGS[wanted]:
        found = {each.address for each in searching.sites(text)}
        assert found == set(searching.among(text, PLACES.values())) == {PLACES[each] for each in wanted.split()}, text


def test_an_activity_and_a_licence_find_a_site_and_the_api_looks_within_words_too(city):
    bar = register(city, "Rua Torta, 1", activity="Bar e lanchonete", licence="A-77")
    shop = register(city, "Rua Embaré, 2")
    for text in ("bar", "lanchonete torta", "A-77"):
        assert list(searching.sites(text)) == [bar]
    assert set(Program("all").listed("sites/?search=bar")) == {bar.pk, shop.pk}


def test_a_residents_words_do_not_change_what_an_administrator_finds(city):
    shop = register(city, "Rua Embaré, 2")
    home = city.complain(address="Rua Barata, 3", place_name="").filing.case.site
    assert list(searching.sites("bar", city.staff["clerk"])) == [home]
    assert list(searching.sites("bar", city.staff["admin"])) == [shop]


def test_a_studys_place_is_searched_only_for_those_who_may_see_it(city):
    study, method = city.study("cetesb_room", place="R. Sete de Setembro, 40"), FORMS["cetesb_room"]({}, {}).method
    studies.conclude(study, method, by=city.inspector, seen=study_report.assess(study, method).sha256, check_url=str)
    for login, count in (("inspector", 1), ("clerk", 0)):
        assert len(city.client(login).get("/staff/reports/", {"q": "rua 7 de setembro"}).context["page"]) == count


class Forms(HTMLParser):
    """The names and values of each form's inputs."""

    def __init__(self, page):
        super().__init__()
        self.forms = []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.forms.append((attrs.get("class"), {}))
        elif tag == "input" and attrs.get("value"):
            self.forms[-1][1][attrs["name"]] = attrs["value"]


def follow(client, path, page, words):
    return client.get(urljoin(path, unescape(search(rf'href="([^"]*)"[^>]*>\s*{words}', page.text)[1])))


@pytest.mark.parametrize(("path", "more"), [("/staff/cases/", {"status": "waiting"}), ("/staff/sites/", {})])
def test_the_search_box_keeps_the_filters_and_the_filters_keep_the_search(city, path, more):
    for address, neighbourhood in (("Rua Torta, 1", "Lapa"), ("Rua Torta, 2", "Sé"), ("Rua Reta, 3", "Lapa")):
        city.complain(address=address, neighbourhood=neighbourhood)
    client, asked = city.client("clerk"), {"q": "torta", "neighbourhood": "Lapa", **more}
    page = client.get(path, asked | {"page": 1})
    forms = dict(Forms(page.text).forms[::-1])
    assert forms["beside search"] == next(each for _, each in Forms(page.text).forms[::-1] if "q" in each) == asked
    assert len(page.context["page"]) == 1
    for words in ("Clear the filters", "Clear the search"):
        assert len(follow(client, path, page, words).context["page"]) == 2
    assert len(b"".join(follow(client, path, page, "Export this list")).splitlines()) == 2


def test_the_tabs_count_and_narrow_what_a_search_found(city):
    found = [city.complain(address=each).filing.case for each in ("Rua Torta, 1", "Rua Torta, 2", "Rua Reta, 3")]
    cases.close(found[0], Case.Ending.RESOLVED, by=city.supervisor)
    client = city.client("clerk")
    page = client.get("/staff/cases/", {"q": "torta"})
    assert list(page.context["page"]) == [found[1], found[0]]
    assert [page.context["counts"][tab] for tab in ("open", "closed", "all")] == [1, 1, 2]
    assert list(follow(client, "/staff/cases/", page, "All open").context["page"]) == [found[1]]
