"""The peak memory of `backup` and `restore` on SQLite, as the complaints grow a hundredfold.

.venv/bin/python benchmarks/backup.py [COMPLAINTS]
"""

import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from processes import machine, run

FILL = """
WITH RECURSIVE numbers(n) AS (SELECT ? UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)
INSERT INTO complaints_complaint
    (protocol, link_digest, received_at, kind, place_name, address, neighbourhood, times, frequency, description)
SELECT n, printf('%064d', n), '2026-03-02 23:00:00.123456', 'other', '', 'Rua Fictícia, ' || n, '', '["night"]', '',
    'Reclamação fictícia ' || hex(randomblob(16))
FROM numbers
"""


def peak(data: Path, *arguments: str | Path) -> float:
    os.environ["NOISEAPP_DATA_DIR"] = str(data)
    return run("-m", "noiseapp", *arguments)[1]


def main(most: int) -> None:
    for name in ("DATABASE_URL", "NOISEAPP_STORAGE_URL"):
        os.environ.pop(name, None)
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        folder, filled = Path(name), 0
        peak(folder / "city", "migrate")
        for count in (most // 100, most):
            with closing(sqlite3.connect(folder / "city/noiseapp.sqlite3")) as database, database:
                database.execute(FILL, [filled + 1, count])
            filled = count
            print(f"{count:,} complaints: backup {peak(folder / 'city', 'backup', folder / 'b'):.0f} MiB", flush=True)
            print(f"{count:,} complaints: restore {peak(folder / str(count), 'restore', folder / 'b'):.0f} MiB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
