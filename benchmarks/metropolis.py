"""Eight years of a fictional city's records, copied straight into PostgreSQL. Documents have no files."""

import hashlib
import json
import random
from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.models import City
from noiseapp.lib import addresses
from noiseapp.registers.sites import words as site_words

DAYS = 8 * 365
#: For each site.
CASES, COMPLAINTS = 2.5, 10
SITES_AN_INSPECTOR = 1000


def _words(text: str) -> list[str]:
    return [each.replace("_", " ").replace("-", "") for each in text.split()]


WAYS = _words("Rua Rua Rua Rua Rua R. Avenida Av. Alameda Travessa Praça Estrada")
TITLES = _words("- - - - - - - Dr. Doutor Prof. Coronel Cel. Padre São Barão Marechal Eng. Senador Dom Capitão")
FIRST = _words("""José João Antônio Francisco Carlos Paulo Pedro Lucas Luís Marcos Gabriel Rafael Maria Ana Francisca
    Antônia Adriana Júlia Márcia Tomé Inácio Sebastião Bento Cândido Otávio Amélia Cecília Estêvão Joaquim Benedito
    Teodoro Augusto Vicente Afonso Henrique Olívia Raul Ulisses Zélia Heitor Iracema Jacinto Lourenço Moacir Nair""")
LAST = _words("""Silva Santos Oliveira Souza Rodrigues Ferreira Alves Pereira Lima Gomes Costa Ribeiro Martins Carvalho
    Almeida Lopes Soares Fernandes Vieira Barbosa Rocha Dias Nascimento Andrade Moreira Nunes Marques Machado Mendes
    Freitas Cardoso Ramos Gonçalves Santana Teixeira Araújo Conceição Magalhães Brandão Guimarães Assunção Falcão Prado
    Camargo Bueno Toledo Arruda Penteado Queirós Siqueira Tanaka Yamamoto Rossi Bianchi Haddad Schmidt Itapeva Tupã""")
TRADES = _words("""Bar Bar Bar Boteco Restaurante Lanchonete Adega Igreja Academia Oficina Serralheria Marcenaria
    Padaria Mercado Clube Buffet Pizzaria Choperia Condomínio Obra Escola Posto Tabacaria Espetinho""")
AREAS = _words("Vila Jardim Parque Chácara Alto_de Recanto")
ENDINGS = _words("nothing_heard resolved resolved resolved within_limits forwarded other_body not_found")
VERDICTS = _words("exceeds exceeds exceeds acceptable acceptable inconclusive")


class Filler:
    def __init__(self, sites: int) -> None:
        self.size, self.now, self.dice = sites, timezone.now(), random.Random(1)
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.inspectors = [
            User.objects.create(username=f"inspector{n}", name=f"Fiscal Fictício {n}", roles=["inspector"]).pk
            for n in range(max(2, sites // SITES_AN_INSPECTOR))
        ]

    def add(self, model: str, **values: Any) -> dict[str, Any]:
        self.rows[model].append(row := {"id": len(self.rows[model]) + 1, **values})
        return row

    def sites(self) -> None:
        """Streets are of very unequal length. One site in fifty is another's second spelling."""
        pick, dice = self.dice.choice, self.dice
        districts = [
            (f"{pick(AREAS)} {pick(FIRST + LAST)}", dice.gauss(-23.56, 0.06), dice.gauss(-46.63, 0.07))
            for _ in range(max(10, self.size // 200))
        ]
        streets = []
        for _ in range(self.size // 6):
            district, lat, lon = pick(districts)
            name = " ".join(f"{pick(WAYS)} {pick(TITLES)} {pick(FIRST)} {pick(['', *LAST])} {pick(LAST)}".split())
            streets.append((name, district, dice.gauss(lat, 0.006), dice.gauss(lon, 0.006)))
        for n in range(self.size):
            name = f"{pick(TRADES)} {pick(['', 'do '])}{pick(FIRST + LAST)} {pick(['', *LAST])}".strip()
            if n % 50 != 49:
                street, district, lat, lon = streets[int(len(streets) * dice.random() ** 2)]
                number = int(dice.expovariate(1 / 600)) + 1
            confirmed, spot = n % 50 != 49 and dice.random() < 0.7, (lat + number * 6e-6, lon + number * 6e-6)
            address = f"{street}, {number}{' fundos' if n % 50 == 49 else ''}"
            known = {"lat": spot[0], "lon": spot[1]} if confirmed else {"lat": None, "lon": None}
            words = {"name": name if confirmed or n % 2 else "", "address": address, "neighbourhood": district}
            site = self.add("places.Site", **words, **known, address_key=addresses.key(address), confirmed=confirmed)
            site.update(_spot=spot, words=site_words.column(address, words["name"], district))

    def cases(self) -> None:
        """Every site has one, and a few have dozens. Most of the latest months' are open, and a few older ones."""
        sites, dice = self.rows["places.Site"], self.dice
        extra = (sites[int(self.size * dice.random() ** 1.5)] for _ in range(int(self.size * (CASES - 1))))
        dated = sorted(((dice.uniform(0.1, DAYS), site) for site in (*sites, *extra)), key=lambda each: -each[0])
        latest = {site["id"]: age for age, site in dated}
        for age, site in dated:
            opened = self.now - timedelta(age)
            is_open = age == latest[site["id"]] and dice.random() < (0.9 if age < 90 else 0.15 if age < 365 else 0)
            lasted = timedelta(age if is_open else min(age, dice.expovariate(1 / 45)))
            case = self.add(
                "cases.Case",
                site_id=site["id"],
                status="waiting" if is_open else "closed",
                ending="" if is_open else dice.choice(ENDINGS),
                verdict="",
                opened_at=opened,
                closed_at=None if is_open else opened + lasted,
                updated_at=opened + lasted,
                priority=dice.choices((1, 2, 3, 4), (2, 10, 80, 8))[0],
                assignee_id=None,
            )
            case.update(_site=site, _lasted=lasted, _kind=dice.choice(NoiseKind.values))
            self.add("audit.Entry", at=opened, action="case.opened", subject=f"cases.case:{case['id']}", details="{}")
        waiting = [each for each in self.rows["cases.Case"] if not each["closed_at"]]
        for n, case in enumerate(dice.sample(waiting, 12 * len(self.inspectors))):
            case["assignee_id"] = self.inspectors[n % len(self.inspectors)]

    def during(self, case: dict[str, Any]) -> Any:
        return case["opened_at"] + case["_lasted"] * self.dice.random()

    def complaints(self) -> None:
        """Half of the cases have one or two, and the busiest have hundreds."""
        cases, dice = self.rows["cases.Case"], self.dice
        weights = [min(dice.paretovariate(1.4) - 0.9, 200) for _ in cases]
        more = dice.choices(cases, weights, k=self.size * COMPLAINTS - len(cases))
        dated = [(case["opened_at"], case) for case in cases] + [(self.during(case), case) for case in more]
        times = [json.dumps(each) for each in (["night"], ["evening", "night"], ["morning", "afternoon"], ["evening"])]
        for n, (at, case) in enumerate(sorted(dated, key=lambda each: each[0]), 1):
            site, pinned = case["_site"], dice.random() < 0.5
            self.add(
                "complaints.Complaint",
                protocol=f"{at.year}-{n:06}",
                link_digest=hashlib.sha256(b"%d" % n).hexdigest(),
                received_at=at,
                updated_at=at,
                kind=case["_kind"],
                place_name=site["name"],
                address=site["address"],
                neighbourhood=site["neighbourhood"],
                lat=dice.gauss(site["_spot"][0], 2e-4) if pinned else None,
                lon=dice.gauss(site["_spot"][1], 2e-4) if pinned else None,
                times=times[(case["id"] + n % 2) % 4],
                frequency=dice.choice(("daily", "weekdays", "weekends", "occasional")),
                description="Reclamação fictícia: som alto até de madrugada, e não se consegue dormir.",
            )
            self.add("cases.Filing", case_id=case["id"], complaint_id=n)
            if n % 3 == 0:
                self.add("complaints.Contact", complaint_id=n, name="Morador Fictício", email=f"m{n}@example.org")
            if n % 10 == 0:
                self.add("complaints.DiaryEntry", complaint_id=n, at=at)
            if n % 25 == 0:
                read = at if case["closed_at"] or n % 100 else None
                self.add("complaints.Message", complaint_id=n, text="Mensagem fictícia.", at=at, read_at=read)

    def document(self, series: str, kind: str, at: Any, by: int, verdict: str = "") -> int:
        calculation = {"request": {"kind": "nbr10151_visit"}}
        facts = {"instruments": [], "started_at": at.isoformat(), "fictional": "x" * 1000}
        text = json.dumps({"calculations": [calculation], "facts": facts})
        pk = self.add("assessments.Assessment", text=text, verdict=verdict, created_at=at)["id"]
        said = {"kind": kind, "number": f"{series}-{at.year}-{pk:05}", "title": "Documento fictício"}
        self.add("reports.Document", **said, assessment_id=pk, issued_by_id=by, issued_at=at, signed_at=at)
        return pk

    def visits(self) -> None:
        cases, dice = self.rows["cases.Case"], self.dice
        for case in dice.sample(cases, self.size // 2):
            by = dice.choice(self.inspectors)
            self.add(
                "shifts.QuietVisit", case_id=case["id"], inspector_id=by, at=(at := self.during(case)), recorded_at=at
            )
        for case in sorted(dice.sample(cases, self.size), key=lambda each: each["id"]):
            at, by, verdict = self.during(case), dice.choice(self.inspectors), dice.choice(VERDICTS)
            begun = not case["closed_at"] and dice.random() < 0.05
            report = None if begun else self.document("REL", "inspection", at, by, verdict)
            visit = {"status": "open" if begun else "concluded", "started_at": at, "adjusted_at": at, "updated_at": at}
            self.add("inspections.Inspection", **visit, case_id=case["id"], inspector_id=by, document_id=report)
            case["verdict"] = "" if begun else verdict
            if not case["closed_at"] and (begun or verdict != "inconclusive"):
                case["status"] = "inspecting" if begun else "reported"
            if report and verdict == "exceeds":
                self.notice(case, report, at, by)

    def notice(self, case: dict[str, Any], report: int, at: Any, by: int) -> None:
        kind = self.dice.choice(("guidance", "warning", "fine", "fine"))
        amount = 500 * self.dice.randint(1, 40) if kind == "fine" else None
        document, site = self.document("AUT", "notice", at, by), self.rows["places.Site"][case["site_id"] - 1]
        place = {name: site[name] for name in ("name", "address", "neighbourhood")} | {"cnpj": ""}
        text = json.dumps({"site": place, "typed": {"instructions": "Isolar o salão." if kind == "warning" else ""}})
        self.add("reports.Copy", document_id=document, audience="full", code=f"D{document}", check_url="", text=text)
        pk = self.add(
            "enforcement.Notice",
            **{"kind": kind, "ground": "limit", "state": "served", "code": f"C{report}", "recipient": "Fictício Ltda"},
            **{"case_id": case["id"], "site_id": case["site_id"], "report_id": report, "offence_at": at},
            **{"document_id": document, "amount": amount, "issued_amount": amount},
            **{"defence_days": 15, "appeal_days": 15, "payment_days": 30, "working_days": False},
        )["id"]
        self.add("enforcement.Step", notice_id=pk, what="issued", at=at, by_id=by)
        if amount and pk % 3:
            self.add("enforcement.Payment", notice_id=pk, amount=amount, paid_on=at.date(), reference=f"P{pk}")


def _copy(label: str, rows: list[dict[str, Any]]) -> None:
    model = apps.get_model(label)
    given = [name for name in rows[0] if not name.startswith("_")]
    rest = [each for each in model._meta.concrete_fields if each.column not in given and not each.has_db_default()]
    usual = [each.get_db_prep_save(each.get_default(), connection) for each in rest]
    columns = ", ".join(f'"{name}"' for name in (*given, *(each.column for each in rest)))
    with connection.cursor() as cursor:
        with cursor.copy(f"COPY {model._meta.db_table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row([row[name] for name in given] + usual)
        for statement in connection.ops.sequence_reset_sql(no_style(), [model]):
            cursor.execute(statement)


@transaction.atomic
def fill(sites: int) -> None:
    """Into a migrated, empty database."""
    City.objects.create(pk=City.ONLY_ID, name="Metrópole Fictícia", state="SP", department="Fictícia", is_demo=True)
    filler = Filler(sites)
    for step in (filler.sites, filler.cases, filler.complaints, filler.visits):
        step()
    with connection.cursor() as cursor:
        if cursor.execute("SHOW is_superuser").fetchone() == ("on",):
            cursor.execute("SET LOCAL session_replication_role = replica")  # skips the checks of foreign keys
    for label, rows in filler.rows.items():
        _copy(label, rows)
