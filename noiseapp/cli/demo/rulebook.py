"""The fictional city's own law. It touches none of the demo's inspections, which are all judged by Table 3."""

from datetime import date, time, timedelta

from noiseapp.base.accounts.models import User
from noiseapp.cli.demo import town
from noiseapp.registers.rulebook import services
from noiseapp.registers.rulebook.models import Holiday, Permit, Receiver, Rule
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site

SCHOOL = town.lots()[town.SCHOOL].position()
_SINCE = date(2020, 1, 1)
_LAW = "Lei fictícia 200/2019"


def add_rulebook(by: User, today: date) -> dict[str, services.Entry]:
    """Add two rules, a protected school, a permit and a holiday. Return one entry of each kind."""
    works = services.save_rule(
        Rule(name="Obras de construção civil", citation=f"{_LAW}, art. 8º", valid_from=_SINCE, source_kinds=["works"]),
        by=by,
        windows=[
            {"starts": "07:00", "ends": "19:00", "period": "day", "limit": 80},
            {"starts": "19:00", "ends": "22:00", "period": "evening", "limit": 60},
            {"starts": "22:00", "ends": "07:00", "period": "night", "effect": "ban"},
            {"starts": "07:00", "ends": "22:00", "period": "night", "effect": "ban", "days": ["sun", "holiday"]},
        ],
    )
    services.save_rule(
        Rule(name="Entorno de escolas", citation=f"{_LAW}, art. 9º", valid_from=_SINCE),
        by=by,
        receiver_kinds=["school"],
        buffer_metres=100,
        windows=[
            {"starts": "07:00", "ends": "22:00", "period": "day", "limit": 50},
            {"starts": "22:00", "ends": "07:00", "period": "night", "limit": 45},
            {"starts": "07:00", "ends": "09:00", "period": "night", "limit": 45, "days": ["sun", "holiday"]},
        ],
    )
    school = Receiver(name="Escola Municipal Inventada", kind="school", radius=30, valid_from=_SINCE)
    where = town.lots()["Rua da Quimera, 247"].as_site()
    permit = services.save_permit(
        Permit(number="DEMO-12", citation=f"{_LAW}, art. 12", source_kinds=["music"], starts=time(18), ends=time(1)),
        by=by,
        site=sites.save_site(Site(), by=by, name="Arena Fictícia", **where),
        valid_from=today,
        valid_until=today + timedelta(days=14),
        grant=Permit.Grant.MARGIN_PERCENT,
        amount=15,
    )
    # The holiday is still to come, so that it falls on no inspection's date.
    holiday = Holiday(name="Aniversário de Vila Serena", first=today + timedelta(days=10))
    return {
        "rule": works,
        "receiver": services.save_receiver(school, by=by, **SCHOOL._asdict()),
        "permit": permit,
        "holiday": services.save_holiday(holiday, by=by),
    }
