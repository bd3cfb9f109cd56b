"""Seeded stations along the common borders: 80 % dishes, half of them within 11 km."""

import csv
import math
import random

from timezonefinder import TimezoneFinder

COUNTRIES = {
    "Europe/Vienna": "AUT",
    "Europe/Prague": "CZE",
    "Europe/Berlin": "D",
    "Europe/Budapest": "HNG",
    "Europe/Bratislava": "SVK",
    "Europe/Ljubljana": "SVN",
}
COLUMNS = [
    "administration",
    "reference",
    "latitude",
    "longitude",
    "site_height_m",
    "antenna_height_m",
    "tx_frequency_mhz",
    "rx_frequency_mhz",
    "bandwidth_mhz",
    "eirp_dbw",
    "antenna",
    "gain_dbi",
    "beamwidth_deg",
    "azimuth_deg",
    "elevation_deg",
    "polarisation",
]


def stations(border, count, seed, prefix=""):
    """`border` holds longitude and latitude of evenly spaced points."""
    rng, finder, made = random.Random(seed), TimezoneFinder(in_memory=True), []
    while len(made) < count:
        east, north = rng.choice(border)
        km, bearing = 0.2 + rng.expovariate(1 / 30), rng.uniform(0, math.tau)
        north += km * math.cos(bearing) / 111.2
        east += km * math.sin(bearing) / 111.2 / math.cos(math.radians(north))
        country = COUNTRIES.get(finder.timezone_at(lng=east, lat=north))
        if country is None or km > 120:
            continue
        antenna = rng.choices(["dish", "sector", "omni"], [80, 15, 5])[0]
        gains = {"dish": [35.5, 37, 41.5, 44, 47, 49.5], "sector": [15, 18, 21], "omni": [9, 12]}
        gain, width = rng.choice(gains[antenna]), rng.choice([7, 14, 28, 28, 56])
        centre = rng.choice([24549, 25557]) + width * (rng.randrange(504 // width) + 0.5)
        made.append(
            {
                "administration": country,
                "reference": f"{prefix}{country}-{len(made):06}",
                "latitude": round(north, 6),
                "longitude": round(east, 6),
                "site_height_m": rng.randint(150, 700),
                "antenna_height_m": rng.randint(10, 60),
                "tx_frequency_mhz": centre,
                "bandwidth_mhz": width,
                "eirp_dbw": round(gain + rng.uniform(-32, -12), 1),
                "antenna": antenna,
                "gain_dbi": gain,
                "beamwidth_deg": rng.choice([30, 45, 60, 90, 120]) if antenna == "sector" else "",
                "azimuth_deg": round(rng.uniform(0, 360), 1),
                "elevation_deg": 0,
                "polarisation": rng.choice("HV"),
            }
        )
    return made


def also_receiving(station):
    centre = float(station["tx_frequency_mhz"])
    return station | {"rx_frequency_mhz": centre + (1008 if centre < 25300 else -1008)}


def write(path, rows):
    with open(path, "w", newline="") as file:
        table = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        table.writeheader()
        table.writerows(rows)
    return path
