"""Reads vendors' pattern files, and Annex 2B in each form that ITU's program accepts.

usage: exchange_samples.py FWACOORD FOLDER
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

GAINS_DBI = {"anonymous-2450mhz": 9.84, "terragraph-60ghz": 20.0}
ACCEPTED: dict[str, dict[str, object]] = {
    "in-four-tables.txt": {"pattern": "0:0 180:60", "cross_pattern": "0:30 180:60"},
    "in-itu-excel.xlsx": {"reference": "CZE20260002001010101", "eirp_dbw": -7},
    "in-negative-angles.txt": {"pattern": "0:0 10:20 90:40 180:64 270:40 350:20"},
    "in-no-zero-point.txt": {"pattern": "0:0 2:17 10:29 180:64"},
    "in-request-13Y-B.txt": {"coordination_status": "B", "atpc_db": 15, "equipment_class": "4L"},
    "in-zero-padded-mask.txt": {"tx_mask": "10:0 14:10 49:51"},
}
STATION = (
    "administration,reference,latitude,longitude,tx_frequency_mhz,bandwidth_mhz,power_dbw,"
    "azimuth_deg,antenna_model\nCZE,A,48.85,16.05,24703,28,0,170,"
)


def read(binary: str, file: Path, *more: str, text: str = "") -> dict[str, Any]:
    command = [binary, "convert", str(file), "--to", "json", *more]
    run = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        sys.exit(run.stderr)
    station: dict[str, Any] = json.loads(run.stdout)["assignments"][0]
    return station


def horizontal_cut(file: Path) -> list[float]:
    """Angles and values in turn, with the deepest nulls capped."""
    words = file.read_text().split("HORIZONTAL")[1].split("VERTICAL")[0].split()[1:]
    return [min(float(word), 200 if index % 2 else 360) for index, word in enumerate(words)]


def faults(binary: str, outside: Path) -> Iterator[str]:
    library = outside / "samples/patterns"
    for model, gain in GAINS_DBI.items():
        got = read(binary, Path("/dev/stdin"), "--antennas", str(library), text=STATION + model)
        cut = [float(number) for number in got["pattern"].replace(":", " ").split()]
        if (got["eirp_dbw"], cut) != (gain, horizontal_cut(library / f"{model}.msi")):
            yield f"{model}: {got}"
    for file in sorted(outside.glob("cases/annex2b/in-*")):
        got = read(binary, file)
        if not ACCEPTED.get(file.name, {}).items() <= got.items():
            yield f"{file.name}: {got}"


found = list(faults(sys.argv[1], Path(sys.argv[2])))
print("\n".join(found) or "The pattern files and the forms of Annex 2B are read as expected.")
sys.exit(bool(found))
