"""The fictional city's cases of the last two weeks, one in every state."""

from collections.abc import Generator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from complaints import selectors as complaints
from evaluation.nbr10151.structure import OCTAVES
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.cli.demo import recordings, town
from noiseapp.cli.demo.clock import Story
from noiseapp.cli.demo.visits import LASTS, Visits
from noiseapp.fieldwork.inspections.evidence import marks
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.registers.sites import services as sites

NONCE = "demo"


def _complaint(kind: str, place_name: str, address: str, description: str, **more: Any) -> dict[str, Any]:
    place = {"place_name": place_name, "address": address, "neighbourhood": town.lots()[address].neighbourhood}
    return {"kind": kind, **place, "times": ["night"], "frequency": "daily", "description": description, **more}


BAR = _complaint(
    "music",
    "Bar Lua Inventada",
    "Rua das Amostras, 120",
    "Música ao vivo e um exaustor que zune até de madrugada.",
    name="Marina Fictícia",
    email="marina@example.org",
)


def _lot(inspection: Inspection) -> town.Lot:
    return town.lots()[inspection.case.site.address]


@dataclass
class DemoCases:
    """Tells the stories of the fictional cases and their inspections."""

    visits: Visits
    #: 23:00 of the night before last.
    night: datetime

    def stories(self) -> list[Story]:
        party = _complaint("party", "", "Rua do Ensaio, 67", "Festas com som alto.", frequency="weekends")
        works = _complaint("works", "Obra Modelo", "Avenida Suposta, 907", "Serra antes das 7 h.", times=["morning"])
        again = party | {"address": "R. do Ensaio 67", "description": "Som de carro na garagem."}
        return [
            self._bar_exceeds(),
            self._gym_is_heard_indoors(),
            self._bakery_is_within_the_limit(),
            self._workshop_is_inconclusive(),
            self._lapsed_meter_spoils_a_visit(),
            self._visit_under_way(),
            self._for_tonight(party | town.lots()[party["address"]].position()._asdict(), 3),
            self._for_tonight(works | town.lots()[works["address"]].position()._asdict(), 2),
            self._for_tonight(again | {"name": "Davi Fictício"}, 1),
        ]

    def _receive(self, answers: dict[str, Any], days_ago: int) -> Generator[datetime, None, Case]:
        yield self.night - timedelta(days=days_ago - 1, hours=3, minutes=7 * days_ago)
        complaint = complaints.by_link(cases.receive_complaint(NONCE, **answers))
        assert complaint
        return complaint.filing.case

    def _for_tonight(self, answers: dict[str, Any], days_ago: int) -> Story:
        case = yield from self._receive(answers, days_ago)
        cases.assign(case, self.visits.inspector, by=self.visits.inspector)

    def _visit(
        self, answers: dict[str, Any], days_ago: int, source: str, **more: Any
    ) -> Generator[datetime, None, Inspection]:
        """Receive a complaint, start its inspection some days later, and return that when it is time to write it up."""
        now = timezone.now()
        case = yield from self._receive(answers, days_ago + 6)
        arrival = self.night - timedelta(days=days_ago) if days_ago else now - timedelta(minutes=40)
        yield arrival
        place = town.lots()[answers["address"]].as_site()
        sites.save_site(case.site, by=self.visits.inspector, name=answers["place_name"], **place)
        inspection = self.visits.begin(case, answers["kind"], source, **more)
        yield arrival + (LASTS if days_ago else timedelta(minutes=39))
        return inspection

    def _bar_exceeds(self) -> Story:
        source = (
            "Banda com amplificação no salão, de portas abertas, e exaustor da cozinha na fachada lateral. "
            "Ambos foram desligados, a pedido da fiscalização, para a medição do som residual."
        )
        inspection = yield from self._visit(BAR, 5, source, method="detailed", tone_perceived=True)
        visits, by, yard = self.visits, self.visits.inspector, town.lots()["Rua das Amostras, 142"].position(2, 22)
        street = visits.point(
            inspection, "Calçada oposta, em frente à entrada do bar", _lot(inspection).position(-6, -17)
        )
        home = visits.point(inspection, "Quintal da Rua das Amostras, 142", yard, setting="home", height=1.5)
        visits.upload(street, "total", 8, 61.4, tone="250", events=[(70, 12, 16), (205, 20, 12)])
        track = street.tracks.get()
        marks.exclude(track, *recordings.span(track, 69, 83), "vehicle", "Motocicleta", by=by)
        marks.exclude(track, *recordings.span(track, 204, 226), "aircraft", by=by)
        visits.upload(home, "total", 18, 57.2, tone="250")
        visits.upload(home, "residual", 32, 44.6)
        visits.upload(street, "residual", 40, 49.8)
        visits.conclude(inspection)

    def _bakery_is_within_the_limit(self) -> Story:
        answers = _complaint("machine", "Padaria Pão Hipotético", "Rua do Exemplo, 398", "Motor da câmara fria.")
        inspection = yield from self._visit(answers, 3, "Condensadora da câmara fria, ligada e depois desligada.")
        self.visits.measure(inspection, "Calçada, ao lado da padaria", _lot(inspection).position(18, -3), 52.0, 48.5)

    def _workshop_is_inconclusive(self) -> Story:
        answers = _complaint("machine", "Oficina Simulada", "Rua do Rascunho, 262", "Compressor ligado à noite.")
        inspection = yield from self._visit(answers, 2, "Compressor de ar nos fundos. Tráfego intenso na rua.")
        self.visits.measure(inspection, "Calçada em frente à oficina", _lot(inspection).position(-8, -17), 63.1, 61.4)

    def _lapsed_meter_spoils_a_visit(self) -> Story:
        answers = _complaint("music", "Clube Faz de Conta", "Alameda do Modelo, 187", "Baile.", frequency="weekends")
        inspection = yield from self._visit(answers, 1, "Som mecânico no salão de festas.", meter="lapsed")
        self.visits.measure(inspection, "Calçada ao lado do clube", _lot(inspection).position(25, -3), 64.8, 47.0)

    def _visit_under_way(self) -> Story:
        answers = _complaint("machine", "Mercado Ilustrativo", "Rua da Maquete, 142", "Gerador no estacionamento.")
        inspection = yield from self._visit(answers, 0, "Gerador a diesel no estacionamento, sem enclausuramento.")
        visits, lot, began = self.visits, _lot(inspection), inspection.started_at
        front = visits.point(inspection, "Calçada em frente ao estacionamento", lot.position(-4, -17))
        visits.type_reading(front, "total", 10, 58.3)
        corner = visits.point(inspection, "Esquina, com registro a cada segundo", lot.position(26, -17))
        recordings.add_log(corner, began + timedelta(minutes=18), visits.inspector)
        gate = visits.point(inspection, "Portão lateral, com gravação de áudio", lot.position(11, 18))
        recordings.add_sound(gate, began + timedelta(minutes=33), visits.inspector)

    def _gym_is_heard_indoors(self) -> Story:
        answers = _complaint("music", "Academia Figurada", "Rua do Protótipo, 149", "Música e graves nas paredes.")
        inspection = yield from self._visit(answers, 4, "Aula com música amplificada, no térreo do prédio vizinho.")
        visits, flats = self.visits, town.lots()["Rua do Protótipo, 127"]
        facade = {"placement": "facade", "floor": 2, "height": 7.5, "wall_distance": 1}
        window = f"{flats.address}, janela do apartamento 21"
        point = visits.point(inspection, window, flats.position(9, 6), **facade)
        visits.type_reading(point, "total", 6, 55.8, 120)
        visits.type_reading(point, "residual", 46, 46.3, 120)
        room = {"placement": "room", "height": None, "wall_distance": None, "furnished": True, "area_m2": 14}
        room["equipment_reason"] = "O som cessa quando a academia, que fica em outro prédio, desliga a música."
        room["positions"] = "1: centro, altura 1,5 m. 2: a 1,2 m da janela, altura 1,2 m. 3: fundo, altura 1 m."
        room["positions_kept"] = True
        living = visits.point(inspection, "Sala do apartamento 21", flats.position(2, 4), **room, transmission="air")
        bedroom = visits.point(
            inspection, "Dormitório do apartamento 11", flats.position(-3, 12), **room, transmission="structure"
        )
        for n, spread in enumerate((0.0, 0.9, -0.7)):
            for sound, minute, laeq, octaves in (
                ("total", 10, 45.2, (63, 55, 44, 36, 30, 26, 23, 20)),
                ("residual", 28, 36.4, (49, 41, 35, 30, 27, 23, 21, 19)),
            ):
                bands = {band: level + spread for band, level in zip(OCTAVES, octaves, strict=True)}
                visits.type_reading(living, sound, minute + 2 * n, laeq + spread, 60, position=n + 1)
                visits.type_reading(bedroom, sound, minute + 8 + 2 * n, None, 60, position=n + 1, bands=bands)
        visits.conclude(inspection)
