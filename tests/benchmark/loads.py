"""Seeded stations along the common borders: 80 % dishes, half of them within 11 km."""

import csv
import functools
import math
import random
import zlib
from pathlib import Path

import numpy as np
from scipy.ndimage import map_coordinates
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


@functools.cache
def finder():
    return TimezoneFinder(in_memory=True)


def country_at(east, north):
    return COUNTRIES.get(finder().timezone_at(lng=east, lat=north))


def stations(border, count, seed, prefix=""):
    """`border` holds longitude and latitude of evenly spaced points."""
    rng, made = random.Random(seed), []
    while len(made) < count:
        east, north = rng.choice(border)
        km, bearing = 0.2 + rng.expovariate(1 / 30), rng.uniform(0, math.tau)
        north += km * math.cos(bearing) / 111.2
        east += km * math.sin(bearing) / 111.2 / math.cos(math.radians(north))
        country = country_at(east, north)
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


def as_links(stations, seed):
    """Each station with its far end, 1 to 6 km along its beam."""
    rng = random.Random(seed)
    for station in map(also_receiving, stations):
        km, bearing = rng.uniform(1, 6), math.radians(station["azimuth_deg"])
        north = km * math.cos(bearing) / 111.2
        east = km * math.sin(bearing) / 111.2 / math.cos(math.radians(station["latitude"]))
        far = station | {
            "reference": station["reference"] + "-B",
            "latitude": round(station["latitude"] + north, 6),
            "longitude": round(station["longitude"] + east, 6),
            "tx_frequency_mhz": station["rx_frequency_mhz"],
            "rx_frequency_mhz": station["tx_frequency_mhz"],
            "azimuth_deg": round((station["azimuth_deg"] + 180) % 360, 1),
            "antenna": "dish",
            "gain_dbi": max(station["gain_dbi"], 35.5),
            "beamwidth_deg": "",
        }
        if country_at(far["longitude"], far["latitude"]) == station["administration"]:
            yield from (station, far)


def tiles(folder):
    """14 tiles at 3″ from 48° N and 13° E, interpolated from the built-in model."""
    packed = Path(__file__).parents[2] / "crates/terrain/data/globe.bin"
    low, high = np.frombuffer(zlib.decompress(packed.read_bytes()), np.uint8).reshape(2, -1)
    folded = low + 256 * high.astype(int)
    globe = np.cumsum((folded >> 1) ^ -(folded & 1)).reshape(600, 1800).astype(float)
    folder.mkdir(exist_ok=True)
    cells = np.arange(1201) / 10 - 0.5
    for south in (48, 49):
        for west in range(13, 20):
            at = np.meshgrid(cells + 120 * (49 - south), cells + 120 * (west - 9), indexing="ij")
            heights = map_coordinates(globe, at, order=1, mode="nearest")
            heights.round().astype(">i2").tofile(folder / f"N{south}E{west:03}.hgt")
    return folder


def on_tiles(stations, folder, count):
    """The first that lie well within those tiles, set on the ground and also receiving."""
    inside = (s for s in stations if 48.4 < s["latitude"] < 49.6 and 13.6 < s["longitude"] < 19.4)
    for _, station in zip(range(count), inside, strict=False):
        (south, up), (west, across) = (divmod(station[key], 1) for key in ("latitude", "longitude"))
        index = round(1200 * (1 - up)) * 1201 + round(1200 * across)
        tile = folder / f"N{south:.0f}E{west:03.0f}.hgt"
        ground = np.fromfile(tile, ">i2", count=1, offset=2 * index)[0]
        yield also_receiving(station) | {"site_height_m": ground}


def write(path, rows):
    with open(path, "w", newline="") as file:
        table = csv.DictWriter(file, COLUMNS, extrasaction="ignore")
        table.writeheader()
        table.writerows(rows)
    return path
