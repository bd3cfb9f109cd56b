"""Reads real links by a layout. usage: openrainer.py FWACOORD FOLDER

FOLDER has source.csv as it was published, and links.csv, which someone else made from it
by moving the links onto the Austrian-Czech border.
"""

import csv
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

LAYOUT = Path(__file__).with_suffix(".toml")
MOVE = {"lat": 4.3, "lon": 4.4}
# The layout's 18 dBm and 38.8 dBi.
ASSUMED_EIRP_DBW = 26.8
EXACT = ["site_height_m", "antenna_height_m", "tx_frequency_mhz", "rx_frequency_mhz", "eirp_dbw"]
TOLERANCES = dict.fromkeys([*EXACT, "gain_dbi", "latitude", "longitude"], 1e-6)
# Both sides round them to 0.01°, and the move changes a link's length a little.
TOLERANCES |= {"azimuth_deg": 0.011, "elevation_deg": 0.02}
EFFECTIVE_EARTH_RADIUS_M = 8_495_000


def read(binary: str, file: Path) -> dict[str, dict[str, Any]]:
    command = [binary, "convert", str(file), "--to", "json", "--layout", str(LAYOUT)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0 or "warning" in run.stderr:
        sys.exit(run.stderr)
    return {station["reference"]: station for station in json.loads(run.stdout)["assignments"]}


def rows(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


def read_moved(binary: str, source: list[dict[str, str]]) -> dict[str, dict[str, Any]]:
    with tempfile.NamedTemporaryFile("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(source[0])
        for row in source:
            writer.writerow(
                round(float(cell) + MOVE[name[-3:]], 6) if name[-3:] in MOVE else cell
                for name, cell in row.items()
            )
        file.flush()
        return read(binary, Path(file.name))


def main(binary: str, folder: str) -> None:
    source, links = rows(Path(folder, "source.csv")), rows(Path(folder, "links.csv"))
    published, moved = read(binary, Path(folder, "source.csv")), read_moved(binary, source)
    faults = [] if len(published) == len(source) else [f"{len(published)} stations were read"]
    for row in source:
        station = published[f"{row['cml_id']}-{row['sublink_id']}"]
        # The earth of links.csv is flat.
        dip = math.degrees(float(row["length_m"]) / (2 * EFFECTIVE_EARTH_RADIUS_M))
        moved[station["reference"]]["elevation_deg"] += dip
        if published[station["far_end"]]["rx_frequency_mhz"] != float(row["frequency_mhz"]):
            faults.append(f"{station['reference']}: its far end does not receive it")
        if not row["tsl_median_dbm"] and station["eirp_dbw"] != ASSUMED_EIRP_DBW:
            faults.append(f"{station['reference']}: it has not the layout's power")
    for link in links:
        station = moved[link["reference"]]
        # Where the source has one frequency for both directions, links.csv assumes a duplex pair.
        if station["rx_frequency_mhz"] == station["tx_frequency_mhz"]:
            link["rx_frequency_mhz"] = link["tx_frequency_mhz"]
        wrong = [f for f, most in TOLERANCES.items() if abs(station[f] - float(link[f])) > most]
        wrong += [f for f in ("polarisation", "antenna", "station_type") if station[f] != link[f]]
        faults += [f"{link['reference']}: {f} is {station[f]}, not {link[f]}" for f in wrong]
    print(*faults, f"{len(published)} stations read; {len(links)} held against links.csv", sep="\n")
    sys.exit(bool(faults) or not links)


if __name__ == "__main__":
    main(*sys.argv[1:])
