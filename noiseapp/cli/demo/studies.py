"""One fictional study by each method, filled in through its own form."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from evaluation import iso717
from evaluation.relacre import equipment
from noiseapp.base.accounts.models import User
from noiseapp.cli.demo.visits import check_address
from noiseapp.fieldwork.studies import report, services
from noiseapp.fieldwork.studies.models import Study
from noiseapp.registers.instruments.models import Instrument
from noiseapp.staff.studies.views import FORMS, save_form


def answers() -> dict[str, dict[str, Any]]:
    """Return what a technician would type and paste into each method's form."""
    random = np.random.default_rng(22)

    def table(rows: int, first: float, last: float, bands: tuple[str, ...] = iso717.BANDS, spread: float = 0.8) -> str:
        levels = np.linspace(first, last, len(bands)) + random.normal(0, spread, (rows, len(bands)))
        places = 1 if first > 10 else 2
        lines = [bands, *([f"{level:.{places}f}".replace(".", ",") for level in row] for row in levels)]
        return "\n".join("\t".join(line) for line in lines)

    def readings(level: float) -> str:
        return " ".join(f"{each:.1f}".replace(".", ",") for each in random.normal(level, 0.9, 30))

    decays = {"time_positions": 3, "decays": 2, "range_db": "20", "t0": "0,5", "formulas": "corrected"}
    rated = {**decays, "times": table(1, 0.9, 0.5, spread=0.04), "background": table(3, 36, 17)}
    octaves = "62 61 58 52 46 43 39 34 29 24"
    return {
        "iso1996_single": {
            **{"subject": "Tráfego da Avenida Suposta", "measured": "68,4", "duration": 15, "residual": "55,1"},
            **{
                "setting": "public",
                "microphone": "near_facade",
                "source": "road_mixed",
                "events": 240,
                "period": "day",
            },
            **{"distance_m": 60, "source_height_m": "0,5", "receiver_height_m": 4, "wind_component": "3,5"},
        },
        "iso1996_long_term": {
            **{"subject": "Fábrica Ilustrativa", "rows": 2},
            **{"r1_name": "Vento favorável", "r1_share": 35, "r1_levels": "56,2 57,4 55,8 56,9"},
            **{"r2_name": "Demais condições", "r2_share": 65, "r2_u_share": 5, "r2_levels": "51,5", "r2_u": "1,5"},
        },
        "cetesb_room": {
            **{"subject": "Sala de aula 3", "room_type": "4d", "area_m2": 30, "unoccupied": "on", "rows": 2},
            **{"r1_time": "14:10", "r1_readings": f"{readings(41)} 58,2* 66,0x", "r1_octave_max": octaves},
            **{"r2_time": "14:25", "r2_readings": readings(43), "r2_octave_max": "60 59 55 50 45 40 36 32 27 22"},
        },
        "relacre_facade": {
            **{"subject": "Fachada do dormitório", "positions": 1, **rated},
            **{"source": table(5, 88, 86), "receiving": table(5, 66, 42)},
        },
        "relacre_airborne": {
            **{"subject": "Parede entre os apartamentos 11 e 12", "positions": 2, **rated},
            **{"source": table(10, 94, 92), "receiving": table(10, 60, 33)},
        },
        "relacre_impact": {
            "subject": "Laje sobre o apartamento 11",
            "positions": 4,
            **rated,
            "receiving": table(8, 62, 50),
        },
        "relacre_equipment": {
            **{"subject": "Elevador, ouvido no dormitório", **decays, "time_500": "0,62", "time_1000": "0,58"},
            **{"time_2000": "0,51", "total": table(3, 44, 15, equipment.BANDS)},
            "background": table(3, 32, 9, equipment.BANDS),
        },
    }


def add_studies(author: User, instruments: dict[str, Instrument], address: str, afternoon: datetime) -> None:
    common = {
        "place": "Rua do Exemplo, 480",
        "started_at": f"{afternoon:%Y-%m-%dT%H:%M}",
        "ended_at": f"{afternoon + timedelta(hours=1):%Y-%m-%dT%H:%M}",
        **{name: instruments[name].pk for name in ("meter", "calibrator")},
        "adjusted_to": "93,8",
        "read_after": "93,8",
        "notes": "Dados fictícios, gerados para a demonstração.",
    }
    by_method = answers()
    for code, own in by_method.items():
        form = FORMS[code](common | own, {})
        study = save_form(form, Study(method=code, author=author))
        assert study, form.errors
        seen = report.assess(study, form.method).sha256
        services.conclude(study, form.method, by=author, seen=seen, check_url=check_address(address))
    draft = common | by_method["cetesb_room"] | {"subject": "Biblioteca", "room_type": "4a"}
    save_form(FORMS["cetesb_room"](draft, {}), Study(method="cetesb_room", author=author))
