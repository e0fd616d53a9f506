"""Two years of the fictional office's everyday cases. The latest are still open, as their next steps are to come."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random
from typing import Any, NamedTuple

from django.utils import timezone

from complaints import services as complaints
from complaints.models import Channel, Complaint
from noiseapp.base.accounts.models import User
from noiseapp.cases import planning, residents, services as cases
from noiseapp.cases.models import Case
from noiseapp.cli.demo import town
from noiseapp.cli.demo.clock import Story
from noiseapp.fieldwork.shifts.services import nothing_heard
from noiseapp.registers.sites import services as sites

DAYS = 730
_CASES_A_DAY = 0.22
#: How busy each month is, from January. People are outdoors in summer, and June has its festivals.
_SEASON = (1.4, 1.5, 1.1, 0.8, 0.7, 1.1, 0.7, 0.6, 0.8, 0.9, 1.1, 1.6)
_DAY = timedelta(days=1)


class _Noise(NamedTuple):
    """What is usual of one kind of noise."""

    #: Its share of the cases.
    weight: int
    #: The days from Monday, and the hours from midnight, at which it is heard.
    weekdays: tuple[int, ...]
    hours: tuple[int, int]
    time_of_day: str
    frequency: str
    #: What such a place is called, with its activity. Homes have neither.
    trades: dict[str, str]
    places: int
    words: tuple[str, ...]


_WEEKEND, _WORKING_DAYS = (3, 4, 4, 5, 5, 5, 6), (0, 1, 2, 3, 4)
_NOISES = {
    "music": _Noise(
        42,
        _WEEKEND,
        (22, 26),
        "night",
        "weekends",
        {"Bar": "Bar", "Boteco": "Bar", "Boate": "Casa noturna", "Choperia": "Bar", "Espaço": "Casa de eventos"},
        20,
        ("Música ao vivo de portas abertas.", "Caixa de som na calçada.", "Karaokê até de madrugada.", ""),
    ),
    "party": _Noise(
        22, _WEEKEND, (22, 26), "night", "weekends", {"": ""}, 36, ("Festa com som alto.", "Som de carro.", "")
    ),
    "machine": _Noise(
        14,
        _WORKING_DAYS,
        (19, 21),
        "evening",
        "daily",
        {"Serralheria": "Serralheria", "Marcenaria": "Marcenaria", "Lavanderia": "Lavanderia", "Açougue": "Açougue"},
        12,
        ("Um motor que não desliga.", "Máquinas ligadas depois do expediente."),
    ),
    "works": _Noise(
        11,
        _WORKING_DAYS,
        (6, 8),
        "morning",
        "weekdays",
        {"Obra do Edifício": "Construção", "Obra do Residencial": "Construção"},
        12,
        ("Britadeira antes das 7 h.", "Betoneira e caminhões muito cedo."),
    ),
    "worship": _Noise(6, (2, 6), (19, 21), "evening", "weekends", {"Templo": "Culto"}, 4, ("Microfone muito alto.",)),
    "other": _Noise(5, (*_WORKING_DAYS, 5, 6), (13, 17), "afternoon", "occasional", {"": ""}, 10, ("Um alarme.",)),
}
_NAMES = (
    *(
        "Miragem",
        "Quimera",
        "Era Uma Vez",
        "Utopia",
        "Fábula",
        "Devaneio",
        "Faz de Conta",
        "Terra do Nunca",
        "Eldorado",
    ),
    *("Atlântida", "Pasárgada", "Lorota", "Castelo no Ar", "Sete Léguas", "Unicórnio", "Boitatá", "Saci", "Curupira"),
    *("Pé de Vento", "Arco da Velha"),
)
#: How often each ending comes, and the note that staff leave with it.
_ENDINGS = {
    Case.Ending.NOTHING_HEARD: (38, ""),
    Case.Ending.RESOLVED: (36, "O responsável foi orientado, e os vizinhos confirmam que o barulho parou."),
    Case.Ending.OTHER_BODY: (9, "Encaminhado à Guarda Municipal."),
    Case.Ending.FORWARDED: (7, "Encaminhado à fiscalização de posturas."),
    Case.Ending.WITHDRAWN: (6, ""),
    Case.Ending.NOT_FOUND: (4, "Não foi possível saber de que imóvel vem o som."),
}


@dataclass
class Place:
    """A place of which neighbours complain, perhaps again and again."""

    kind: str
    name: str
    activity: str
    lot: town.Lot
    #: When its latest case is sure to be over.
    quiet_from: datetime | None = None


@dataclass
class History:
    """Tells the stories of the everyday cases."""

    clerk: User
    #: The first has the older cases only, so that the visitor's own round stays short.
    inspectors: tuple[User, User]
    random: Random = field(default_factory=lambda: Random(16))

    def stories(self) -> Iterator[Story]:
        """Yield a story for each case."""
        places, random = self._places(), self.random
        today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
        owed = {kind: random.random() for kind in _NOISES}
        for day in (today - ago * _DAY for ago in range(DAYS, 0, -1)):
            for kind, noise in _NOISES.items():
                share = noise.weight / 100 * 7 * noise.weekdays.count(day.weekday()) / len(noise.weekdays)
                owed[kind] += _CASES_A_DAY * _SEASON[day.month - 1] * share * random.uniform(0, 2)
                quiet = [each for each in places[kind] if not each.quiet_from or each.quiet_from < day]
                if quiet and owed[kind] >= 1:
                    owed[kind] -= 1
                    place = random.choices(quiet, [1 / (3 + rank) for rank in range(len(quiet))])[0]
                    place.quiet_from = day + 60 * _DAY
                    recent = today - day < 60 * _DAY
                    yield self._case(place, day, self.inspectors[recent or random.random() < 0.4])
        yield self._overdue(today - 40 * _DAY)

    def _places(self) -> dict[str, list[Place]]:
        """Return the places of each kind. Their numbers end in 5, as those of no other story do."""
        free = [each for each in town.lots().values() if each.number % 10 == 5]
        lots = iter(self.random.sample(free, sum(each.places for each in _NOISES.values())))
        places: dict[str, list[Place]] = {}
        for kind, noise in _NOISES.items():
            names = self.random.sample(_NAMES, len(_NAMES))
            for number in range(noise.places):
                trade, activity = self.random.choice(list(noise.trades.items()))
                name = trade and f"{trade} {names[number]}"
                places.setdefault(kind, []).append(Place(kind, name, activity, next(lots)))
        return places

    def heard(self, kind: str, day: datetime, weeks: int = 0) -> datetime:
        """Return a time at which a kind of noise is heard on a day, or so many weeks later."""
        return day + timedelta(weeks=weeks, hours=self.random.uniform(*_NOISES[kind].hours))

    def complain(self, place: Place) -> tuple[Complaint, Case]:
        """Receive an anonymous complaint, so that nobody is ever mailed."""
        noise, lot, random = _NOISES[place.kind], place.lot, self.random
        by_telephone = 8 <= timezone.localtime().hour < 22 and random.random() < 0.5
        answers: dict[str, Any] = {"address": lot.address, "neighbourhood": lot.neighbourhood, "place_name": place.name}
        answers |= {"times": [noise.time_of_day], "frequency": noise.frequency, "kind": place.kind}
        answers |= {"channel": Channel.TELEPHONE.value} if by_telephone else lot.position()._asdict()
        token = complaints.link_token(timezone.now().isoformat(), answers)
        complaint = complaints.record(token, description=random.choice(noise.words), **answers)
        return complaint, cases.file(complaint)

    def take_up(self, case: Case, place: Place, inspector: User) -> None:
        """Confirm the case's site if it is new, and assign the case."""
        if not case.site.confirmed:
            sites.save_site(case.site, by=self.clerk, name=place.name, activity=place.activity, **place.lot.as_site())
        cases.assign(case, inspector, by=self.clerk)

    def _overdue(self, day: datetime) -> Story:
        """Tell of a far place that nobody has found the time to visit."""
        rural = (each for each in town.lots().values() if each.neighbourhood == town.RURAL and each.number % 10 != 5)
        farm = max(rural, key=lambda each: each.position().lat)
        yield self.heard("party", day)
        self.complain(Place("party", "Chácara Conto de Fadas", "", farm))

    def _case(self, place: Place, day: datetime, inspector: User) -> Story:
        random = self.random
        ending = random.choices(list(_ENDINGS), [weight for weight, _note in _ENDINGS.values()])[0]
        more = random.choice((0, 1, 1, 2, 3, 4) if place.kind == "music" else (0, 0, 1, 2))
        for at, moment in enumerate(sorted(self.heard(place.kind, day) for _ in range(1 + more))):
            yield moment
            complaint, case = self.complain(place)
            if not at and ending == Case.Ending.WITHDRAWN:
                yield moment + random.uniform(1, 9) * _DAY
                residents.withdraw(complaint)
                return
        yield self.in_office(day + 2 * _DAY)
        self.take_up(case, place, inspector)
        weeks = random.choice((1, 1, 1, 2, 2, 3, 3, 5))
        if more > 2:
            planning.plan(case, Case.Priority.HIGH, None, by=self.clerk)
            weeks = 1
        if ending == Case.Ending.NOTHING_HEARD or (ending == Case.Ending.RESOLVED and random.random() < 0.6):
            yield self.heard(place.kind, day, weeks)
            nothing_heard(case, by=inspector, at=timezone.now(), close=ending == Case.Ending.NOTHING_HEARD)
        if note := _ENDINGS[ending][1]:
            yield self.in_office(day + timedelta(weeks=weeks, days=random.randint(2, 8)))
            planning.add_note(case, f"{note} (Nota fictícia.)", by=inspector)
            cases.close(case, ending, by=inspector)

    def in_office(self, day: datetime) -> datetime:
        """Return a time in the office's hours on a day, or on the Monday after a weekend."""
        return day + timedelta(days=7 - day.weekday() if day.weekday() > 4 else 0, hours=self.random.uniform(8, 17))
