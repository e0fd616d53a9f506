"""The fictional city: its staff, zones, instruments and privacy policy. Every name in it is made up."""

import json
from datetime import date, timedelta
from functools import cache
from io import BytesIO
from typing import Any

from django.contrib.auth.hashers import make_password
from PIL import Image, ImageDraw

from noiseapp.base.accounts import services as accounts
from noiseapp.base.accounts.city import save_city
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import Role
from noiseapp.base.core.geometry import Position
from noiseapp.oversight.privacy import erasure
from noiseapp.registers.instruments import services as instruments
from noiseapp.registers.instruments.models import Certificate, Instrument
from noiseapp.registers.zoning import services as zoning
from noiseapp.registers.zoning.models import AreaType

PASSWORD = "demo"
CENTRE = Position(-22.25, -48.55)
STAFF = {
    "inspector": ("Iara Exemplo", "Fiscal ambiental", Role.INSPECTOR),
    "clerk": ("Caio Exemplo", "Atendente", Role.CLERK),
    "supervisor": ("Sônia Exemplo", "Chefe de fiscalização", Role.SUPERVISOR),
    "admin": ("Artur Exemplo", "Analista de sistemas", Role.ADMINISTRATOR),
}
_COVERS = {
    "meter": ["A.1", "A.2-octaves", "A.2-thirds"],
    "lapsed": ["A.1"],
    "calibrator": ["A.4"],
    "microphone": ["A.3"],
}
# Corners in metres east and north of the centre.
_ZONES = {
    "ZC": (AreaType.MIXED_COMMERCIAL, [(-500, -400), (450, -450), (520, 420), (-420, 480)]),
    "ZM": (AreaType.MIXED_RESIDENTIAL, [(450, -450), (1700, -700), (1850, 600), (520, 420)]),
    "ZR": (AreaType.URBAN_RESIDENTIAL, [(-1800, -600), (-500, -400), (-420, 480), (-1650, 750)]),
    "ZT": (AreaType.MIXED_LEISURE, [(-1650, 750), (-420, 480), (520, 420), (600, 1350), (-1200, 1500)]),
    "ZRU": (AreaType.RURAL_RESIDENTIAL, [(520, 420), (1850, 600), (1700, 1450), (600, 1350)]),
    "ZI": (
        AreaType.INDUSTRIAL,
        [(-1800, -600), (-1400, -1450), (1350, -1500), (1700, -700), (450, -450), (-500, -400)],
    ),
}


def add_city() -> dict[str, User]:
    """Set up the city and its staff. Return the accounts by login."""
    save_city(by=None, name="Vila Serena", state="SP", department="Secretaria de Meio Ambiente", is_demo=True)
    hashed = make_password(PASSWORD)  # once for all, as hashing is slow on purpose
    return {
        login: accounts.save_user(
            User(password=hashed),
            by=None,
            username=login,
            name=name,
            job_title=title,
            roles=[role],
            registration=f"DEMO-{number:03}",
        )
        for number, (login, (name, title, role)) in enumerate(STAFF.items(), start=1)
    }


def add_colleague() -> User:
    """Add a second inspector, who has no password."""
    values = {"name": "Ivo Exemplo", "job_title": "Fiscal ambiental", "registration": "DEMO-005"}
    return accounts.save_user(
        User(password=make_password(None)), by=None, username="ivo", roles=[Role.INSPECTOR], **values
    )


def add_zones(by: User) -> None:
    features = [
        {
            "type": "Feature",
            "properties": {"code": code},
            "geometry": {"type": "Polygon", "coordinates": [[CENTRE.moved(*each)[::-1] for each in [*ring, ring[0]]]]},
        }
        for code, (_, ring) in _ZONES.items()
    ]
    data = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    loaded = zoning.import_map(data, attribute="code", name="Lei fictícia 100/2010", valid_from=date(2010, 1, 1), by=by)
    zoning.classify(loaded.map, {zone.pk: _ZONES[zone.code][0] for zone in loaded.map.zones.all()}, by=by)


def add_instruments(today: date, by: User) -> dict[str, Instrument]:
    """Register two meters, a calibrator and a microphone, and return them by role.

    One meter and the calibrator were calibrated every year, so that an old meter file can be tried. The other meter's
    certificate has lapsed, and the microphone's soon will.
    """
    yearly = [today - timedelta(days=90 + 360 * years) for years in range(12)]
    meter = {"kind": "meter", "integrating": True, "max_wind_speed": 5, "min_humidity": 25, "max_humidity": 90}
    register: dict[str, dict[str, Any]] = {
        "microphone": {"kind": "microphone", "model": "MC-20", "serial": "DEMO-5002", "standards": "IEC 61094-4"},
        "meter": meter
        | {"model": "SM-100", "serial": "DEMO-1001", "grade": "1", "standards": "IEC 61672-1, IEC 61260-1"}
        | {"microphone": "MC-10 · DEMO-5001", "min_temperature": -10, "max_temperature": 50},
        "lapsed": meter
        | {"model": "SM-20", "serial": "DEMO-1002", "grade": "2", "standards": "IEC 61672-1"}
        | {"min_temperature": 0, "max_temperature": 40},
        "calibrator": {
            "kind": "calibrator",
            "model": "CA-10",
            "serial": "DEMO-2001",
            "grade": "1",
            "standards": "IEC 60942",
        },
    }
    added: dict[str, Instrument] = {}
    for role, values in register.items():
        added[role] = instruments.save_instrument(Instrument(), by=by, maker="Acústica Fictícia", **values)
        days = {"lapsed": [today - timedelta(days=400)], "microphone": [today - timedelta(days=n) for n in (320, 680)]}
        for day in days.get(role, yearly):
            instruments.save_certificate(
                Certificate(instrument=added[role]),
                by=by,
                number=f"{added[role].serial[-4:]}/{day:%Y-%m}",
                laboratory="Laboratório Fictício de Metrologia",
                calibrated_on=day,
                valid_months=12,
                accredited=True,
                passed=True,
                accreditation="CAL 0000",
                covers=_COVERS[role],
                pdf=fictional_pdf() if day == days.get(role, yearly)[0] else None,
            )
    instruments.fit(added["microphone"], by=by, meter=added["lapsed"], since=today - timedelta(days=400))
    return added


@cache
def fictional_pdf() -> bytes:
    page = Image.new("L", (595, 842), "white")
    ImageDraw.Draw(page).text((60, 60), "Certificado de exemplo, sem valor: dados inventados.", font_size=18)
    page.save(output := BytesIO(), "PDF")
    return output.getvalue()


def add_policy(by: User) -> None:
    erasure.save_policy(
        by=by,
        retention_months=60,
        officer_name="Helena Prado (fictícia)",
        officer_email="encarregada@example.org",
        officer_contact="Praça da Matriz, 1, sala 4 (endereço fictício)",
    )
