"""Fictional monitoring: a campaign with its signed report, a draft campaign, and a station."""

from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
from django.core.files.base import ContentFile
from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.base.core.geometry import Position
from noiseapp.cli.demo import town
from noiseapp.cli.demo.visits import check_address
from noiseapp.fieldwork.recordings import services as recordings
from noiseapp.monitoring.campaigns import report, services, summing
from noiseapp.monitoring.campaigns.evidence import Evidence
from noiseapp.monitoring.campaigns.models import Campaign, FieldCheck
from noiseapp.monitoring.stations import batches, intake, services as stations
from noiseapp.registers.instruments.models import Instrument

_HOUR = timedelta(hours=1)
_STATION_DAYS = 10
#: When each event happens, in hours from the start.
RAIN, WIND, _FIREWORKS, _NO_WEATHER, _NO_POWER = range(54, 61), range(100, 103), 34, range(140, 146), range(203, 210)


def street_levels(start: datetime, days: int) -> Iterator[tuple[datetime, float]]:
    """Yield a moment and a level for each minute: traffic by day, and bars on Friday and Saturday nights."""
    random = np.random.default_rng(8)
    for minute in range(days * 1440):
        moment, hour = start + timedelta(minutes=minute), minute // 60
        clock = moment.hour + moment.minute / 60
        level = np.interp(clock, [0, 3, 5, 8, 11, 15, 18, 21, 24], [45, 40, 42, 54, 52, 52, 55, 50, 45])
        if (moment - 3 * _HOUR).weekday() in (4, 5) and not 2 <= clock < 21:
            level += 12
        level += 11 * (hour in RAIN or hour in WIND) + 30 * (hour == _FIREWORKS and minute % 60 < 10)
        level += random.normal(0, 1.5) + 12 * (random.random() < 0.005) - 2 * (moment.weekday() == 6 and clock > 3)
        yield moment, float(level)


def street_log(start: datetime, days: int) -> bytes:
    """Return the street's levels as a CSV log, with a gap for a power cut."""
    rows = ["Data;Hora;LAeq"]
    for minute, (moment, level) in enumerate(street_levels(start, days)):
        if minute // 60 not in _NO_POWER:
            rows.append(f"{moment:%d/%m/%Y;%H:%M};{level:.1f}".replace(".", ","))
    return "\r\n".join(rows).encode()


def weather_table(start: datetime, days: int) -> bytes:
    """Return an hourly weather CSV with some rain, some wind and a gap."""
    rows = ["Data;Hora;Chuva (mm);Vento (m/s);Temperatura (°C);Umidade (%)"]
    for hour in (each for each in range(days * 24) if each not in _NO_WEATHER):
        moment = start + hour * _HOUR
        warmth = np.sin((moment.hour - 9) * np.pi / 12) + hour % 50 / 100
        figures = (2.4 * (hour in RAIN), 6.8 if hour in WIND else 1.6 + warmth, 22 + 5 * warmth, 66 - 15 * warmth)
        rows.append(f"{moment:%d/%m/%Y;%H:%M};" + ";".join(f"{each:.1f}".replace(".", ",") for each in figures))
    return "\r\n".join(rows).encode()


def add_campaigns(author: User, instruments: dict[str, Instrument], address: str, ends: datetime) -> None:
    avenue = town.lots()["Avenida Suposta, 1200"]
    issued = _campaign(author, instruments, avenue.address, avenue.position(back=-3), ends - timedelta(days=18), 14)
    summing.rebuild(Evidence(issued))
    assessment = report.assess(Evidence(Campaign.objects.get(pk=issued.pk)))
    assert assessment
    services.conclude(issued, by=author, seen=assessment.sha256, check_url=check_address(address))
    draft = _campaign(author, instruments, "Praça Imaginária", town.position(1125, -84), ends - timedelta(days=3), 3)
    summing.rebuild(Evidence(draft))


def _campaign(
    author: User, instruments: dict[str, Instrument], place: str, at: Position, start: datetime, days: int
) -> Campaign:
    campaign = services.save_campaign(
        Campaign(),
        by=author,
        purpose="planning",
        sources="Tráfego durante o dia, e bares com música nas noites de sexta e sábado.",
        tonal_or_impulsive=False,
        place=place,
        withheld=False,
        surroundings="Via de casas térreas e pequenos comércios. Microfone em haste, num poste da calçada.",
        **at._asdict(),
        area_type="mixed_residential",
        height=4,
        wall_distance=3.5,
        meter=instruments["meter"],
        calibrator=instruments["calibrator"],
        windscreen=True,
        electrical_checks=True,
        notes="Dados fictícios, gerados para a demonstração.",
    )
    log = recordings.store(recordings.read("monitoramento-ficticio.csv", street_log(start, days)))
    services.add_logs(campaign.pk, [log], by=author)
    services.add_weather(
        campaign, ContentFile(weather_table(start, days), "tempo-ficticio.csv"), by=author, on_site=True
    )
    times = {"adjusted_at": start, "checked_at": start + timedelta(days)}
    services.save_field_check(FieldCheck(campaign=campaign), by=author, adjusted_to=94, read_after=93.9, **times)
    began = start + _FIREWORKS * _HOUR
    services.add_exclusion(
        campaign, by=author, started_at=began, ended_at=began + _HOUR / 6, reason="Fogos de artifício, ouvidos no áudio"
    )
    return Campaign.objects.get(pk=campaign.pk)


def add_station(author: User, instruments: dict[str, Instrument]) -> None:
    """Add a station with a level a minute for the last ten days."""
    start = timezone.localtime().replace(minute=0, second=0, microsecond=0) - timedelta(_STATION_DAYS)
    station = stations.save_station(
        None,
        by=author,
        name="Praça Imaginária (estação fictícia)",
        **town.position(1056, -120)._asdict(),
        area_type="mixed_residential",
        meter=instruments["meter"],
        calibrator=instruments["calibrator"],
        silent_after_min=1440,
    )
    levels = [round(level, 1) for _, level in street_levels(start, _STATION_DAYS)]
    intake.store(station.pk, batches.read(start, 60, laeq=levels))
    hours = np.arange(_STATION_DAYS * 24)
    rain, wind = 2.4 * np.isin(hours, RAIN), np.where(np.isin(hours, WIND), 6.8, 1.6)
    intake.store(station.pk, batches.read(start, 3600, rain=rain.tolist(), wind=wind.tolist()))
    end = start + timedelta(_STATION_DAYS)
    passing = {"started_at": end - timedelta(minutes=10), "ended_at": end - timedelta(minutes=5)}
    stations.add_intrusion(station.pk, by=author, reason="Carro de som parado sob o microfone", **passing)
    visit = start + timedelta(days=7)
    stations.record_check(station.pk, by=author, adjusted_at=start, adjusted_to=94, checked_at=visit, read_after=94.1)
    stations.record_check(station.pk, by=author, adjusted_at=visit + timedelta(minutes=5), adjusted_to=94)
