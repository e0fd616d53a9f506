"""`noiseapp monitor` on 30 days at 1 s, side by side with polars and noisemonitor, as whole processes.

Run it with the project's Python: .venv/bin/python benchmarks/monitor.py [PYTHON_WITH_NOISEMONITOR]
Without that argument, noisemonitor is installed in a temporary environment. The files take 1 GiB of disk.
"""

import datetime as dt
import random
import statistics
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from typing import NamedTuple

from processes import compile_project, machine, run

DAYS = 30
ROUNDS = 7
RIVAL_ROUNDS = 3
LONG_ROUNDS = 3

POLARS = "import polars; polars.read_csv({path!r}, columns=['LAeq'], separator={sep!r}, decimal_comma={comma})"
NOISEMONITOR = """
import noisemonitor
log = noisemonitor.load(
    {path!r}, datetimeindex=0, valueindexes=1, sep={sep!r}, decimal={decimal!r},
    parse_dates=[0], date_format={stamp!r}, use_chunks=False,
)
noisemonitor.summary.periodic(log, freq="D", values=True)
"""


class Spelling(NamedTuple):
    headings: str
    day: str
    sep: str
    decimal: str
    ending: str
    #: How many times faster than noisemonitor. It takes no date format where date and time stand apart.
    lead: float | None


SPELLINGS = {
    "ISO": Spelling("datetime,LAeq", "%Y-%m-%d ", ",", ".", "\n", 2),
    "Brazilian": Spelling("Data e hora;LAeq", "%d/%m/%Y ", ";", ",", "\r\n", 6),
    "Brazilian, date apart": Spelling("Data;Hora;LAeq", "%d/%m/%Y;", ";", ",", "\r\n", None),
}

#: A figure's name, its value, and the least and the most that it may be.
Figure = tuple[str, float, float, float]


def write_log(path: Path, spelling: Spelling, days: int) -> None:
    chance = random.Random(10151)
    times = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}{spelling.sep}" for second in range(86_400)]
    levels = [f"{chance.gauss(55, 8):.1f}".replace(".", spelling.decimal) + spelling.ending for _ in range(100_000)]
    with path.open("w", newline="") as file:
        file.write(spelling.headings + spelling.ending)
        for day in range(days):
            date = (dt.date(2026, 3, 1) + dt.timedelta(days=day)).strftime(spelling.day)
            rows = zip(times, chance.choices(levels, k=len(times)), strict=True)
            file.write("".join(date + time + level for time, level in rows))


def monitor(path: Path) -> tuple[float, float]:
    return run("-m", "noiseapp", "monitor", path, "--area-type", "mixed_residential", "--json")


def measure(path: Path, spelling: Spelling, rival: str | Path) -> list[Figure]:
    write_log(path, spelling, DAYS)
    names = {"path": str(path), "sep": spelling.sep, "decimal": spelling.decimal, "comma": spelling.decimal == ","}
    rounds = [(*monitor(path), run("-c", POLARS.format(**names))[0]) for _ in range(ROUNDS)]
    ours, memory, polars = map(statistics.median, zip(*rounds, strict=True))
    print(f"  noiseapp {ours:.2f} s, polars {polars:.2f} s")
    figures: list[Figure] = [("noiseapp / polars", ours / polars, 0, 2.5), ("peak MiB", memory, 0, 300)]
    if spelling.lead:
        script = NOISEMONITOR.format(stamp=f"{spelling.day}%H:%M:%S", **names)
        theirs = statistics.median(run("-c", script, python=rival)[0] for _ in range(RIVAL_ROUNDS))
        print(f"  noisemonitor {theirs:.2f} s")
        figures.append(("noisemonitor / noiseapp", theirs / ours, spelling.lead, float("inf")))
    write_log(path, spelling, DAYS * 10)
    longer, memory = map(statistics.median, zip(*(monitor(path) for _ in range(LONG_ROUNDS)), strict=True))
    return [*figures, ("ten times the rows / once", longer / ours, 0, 12), ("peak MiB at ten times", memory, 0, 1024)]


def install_rival(folder: Path) -> Path:
    venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin" / "pip", "install", "--quiet", "noisemonitor==1.0.4"], check=True)
    return folder / "bin" / "python"


def main() -> int:
    compile_project()
    print(f"{machine()}, medians")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        rival = sys.argv[1] if len(sys.argv) > 1 else install_rival(Path(folder, "rival"))
        for name, spelling in SPELLINGS.items():
            print(name)
            for label, value, least, most in measure(Path(folder, "log.csv"), spelling, rival):
                print(f"  {label}: {value:.2f} ({f'at least {least}' if least else f'at most {most}'})")
                missed |= not least <= value <= most
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
