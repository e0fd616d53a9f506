"""Sends a large fictional map through the page and the worker, and serves it, on a temporary SQLite database.

Run it with the project's Python: .venv/bin/python benchmarks/large_map.py
"""

import json
import math
import time
from collections.abc import Callable
from typing import Any

from processes import machine, temporary_database

SIDE, CORNERS, CODES = 200, 80, 60
WHOLE_CITY = "10/379/581"


def large_map() -> bytes:
    """Blocks with ragged outlines, in a grid over half a degree."""
    turn = [(math.tau * n / CORNERS, 0.4 + n % 3 / 40) for n in [*range(CORNERS), 0]]
    offsets = [(radius * math.cos(angle), radius * math.sin(angle)) for angle, radius in turn]

    def feature(place: int) -> dict[str, Any]:
        row, column = divmod(place, SIDE)
        ring = [[round((column + x) / SIDE / 2 - 47, 8), round((row + y) / SIDE / 2 - 24, 8)] for x, y in offsets]
        return {"properties": {"code": f"Z{place % CODES}"}, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    return json.dumps({"features": [feature(place) for place in range(SIDE**2)]}, separators=(",", ":")).encode()


def timed(name: str, work: Callable[[], Any]) -> Any:
    started, used = time.perf_counter(), time.process_time()
    result = work()
    print(f"{name}: {time.perf_counter() - started:.3f} s ({time.process_time() - used:.3f} s of CPU)")
    return result


def measure() -> None:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test import Client

    from noiseapp.base.accounts.models import User
    from noiseapp.base.accounts.roles import Role
    from noiseapp.base.accounts.services import save_user
    from noiseapp.registers.zoning import imports, services
    from noiseapp.registers.zoning.models import MapImport

    data, staff, visitor = large_map(), Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    print(f"{machine()}: {SIDE**2} polygons, {len(data) / 2**20:.0f} MiB")
    staff.force_login(
        save_user(User(), by=None, username="ana", name="Ana", roles=[Role.SUPERVISOR], password="x" * 20)
    )
    form = {
        "file": SimpleUploadedFile("map.json", data),
        "attribute": "code",
        "name": "Lei",
        "valid_from": "2020-01-01",
    }
    timed("the upload's request", lambda: staff.post("/staff/zones/import/", form))
    save = services.save_map
    services.save_map = lambda *args, **options: timed("the worker's transaction", lambda: save(*args, **options))
    timed("the worker in all", lambda: imports.load(MapImport.objects.get().pk))
    tiles = timed("a process's first visitor", lambda: visitor.get("/map/sources.json")).json()["zones"]
    for name in ("a tile of the whole city, for its first visitor", "for a later one"):
        tile = timed(name, lambda: visitor.get(tiles.format(tile=WHOLE_CITY), headers={"Accept-Encoding": "gzip"}))
    print(f"sent: {len(tile.content) / 1000:.0f} KB")


if __name__ == "__main__":
    with temporary_database():
        measure()
