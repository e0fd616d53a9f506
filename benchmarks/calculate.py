"""Whole-process times of `noiseapp calculate`, as ratios measured in one run.

Run it with the project's Python: .venv/bin/python benchmarks/calculate.py
"""

import json
import random
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from processes import compile_project, machine, run

from evaluation.nbr10151.character import REQUIRED_BANDS

ROUNDS = 9


def outdoor_request(chance: random.Random) -> dict[str, Any]:
    """Half are detailed, with both spectra and impulses."""

    def level(low: float, high: float) -> float:
        return round(chance.uniform(low, high), 1)

    def intervals(low: float, high: float) -> list[dict[str, float]]:
        return [{"laeq": level(low, high), "seconds": 300} for _ in range(chance.randint(1, 3))]

    request = {"kind": "nbr10151_outdoor", "method": "simplified", "area_type": "mixed_residential", "period": "night"}
    levels = {"total": intervals(45, 70), "residual": intervals(35, 55)}
    if chance.random() < 0.5:
        return request | levels
    spectra = {
        name: {"bands": {f: level(35, 43) for f in REQUIRED_BANDS}} for name in ("spectrum", "residual_spectrum")
    }
    return request | levels | spectra | {"method": "detailed", "impulse": {"lafmax": level(60, 70), "laeq": 60}}


def main() -> int:
    compile_project()
    with tempfile.TemporaryDirectory() as folder:
        commands: dict[int, tuple[str | Path, ...]] = {0: ("-c", "import numpy, pydantic")}
        for count in (1, 10_000, 100_000):
            chance, path = random.Random(10151), Path(folder, f"{count}.jsonl")
            with path.open("w") as file:
                file.writelines(json.dumps(outdoor_request(chance)) + "\n" for _ in range(count))
            commands[count] = ("-m", "noiseapp", "calculate", path)
        _, largest = run(*commands.pop(100_000))
        rounds = [{count: run(*command) for count, command in commands.items()} for _ in range(ROUNDS)]
    imports, one, many = (statistics.median(each[count][0] for each in rounds) for count in commands)
    ratios = {
        "10,000 requests / one request": (many / one, 10),
        "one request / importing NumPy and pydantic": (one / imports, 3),
        "peak memory, 100,000 requests / 10,000": (largest / rounds[0][10_000][1], 1.1),
    }
    print(f"{machine()}, median of {ROUNDS}")
    print(f"imports {imports:.3f} s, one {one:.3f} s, 10,000 {many:.3f} s, peak {largest:.0f} MiB")
    for name, (ratio, target) in ratios.items():
        print(f"{name}: {ratio:.2f} (at most {target})")
    return int(any(ratio > target for ratio, target in ratios.values()))


if __name__ == "__main__":
    sys.exit(main())
