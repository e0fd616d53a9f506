"""Fills in the rulebook's forms, and asks its question."""

from tests.support.city import SOURCE

BOOK = "/staff/rulebook/"
CITED = {"citation": "Lei 1/2020, art. 4", "valid_from": "2020-01-01"}


def row(key, starts, ends, period, limit="", effect="limit", days=()):
    cells = {"starts": starts, "ends": ends, "period": period, "limit": limit, "effect": effect, "days": days}
    return {f"{key}-{name}": value for name, value in cells.items()}


def send(city, page, **change):
    """The page's form as it is offered, with these changes."""
    client = city.client("supervisor")
    offered = {each.name: each.value() for each in client.get(BOOK + page).context["form"]}
    return client.post(BOOK + page, {name: value for name, value in (offered | change).items() if value is not None})


def refusal(reply):
    assert reply.status_code == 200
    return " ".join(reply.text.partition('role="alert"')[2].partition("</div>")[0].split())


def enter(city, page, **change):
    reply = send(city, page, **change)
    assert reply.status_code == 302, refusal(reply)
    return reply.url.removeprefix(BOOK)


def add_rule(city, example="evening", **change):
    return enter(city, f"new/?example={example}", **CITED | {"name": example} | change)


def add_permit(city, site, act=enter, **change):
    hours = {"valid_from": "2026-03-02", "valid_until": "2026-03-02", "starts": "20:00", "ends": "02:00"}
    return act(city, f"permits/new/?example=event&site={site.pk}", **CITED | hours | {"number": "A-1"} | change)


def ask(city, at, position=SOURCE, **change):
    usual = {"at": at if "-" in at else f"2026-03-02T{at}", "source_kind": "music", "where": "outdoors"}
    return city.client("clerk").post("/staff/limit/", usual | (position._asdict() if position else {}) | change)


def limit(city, at, position=SOURCE, **change):
    """The answer's headline."""
    return ask(city, at, position, **change).text.partition('class="word">')[2].partition("<")[0].strip().split("&")[0]
