"""Writes borders.bin, the outlines of the six signatories. Run it through ./regenerate.

The file is the postcard encoding of `PackedBorders` in src/geography/borders.rs.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from timezonefinder import TimezoneFinder

CREDIT = "© OpenStreetMap contributors, via timezone-boundary-builder"
TIME_ZONES = {
    "AUT": ["Vienna"],
    "CZE": ["Prague"],
    "D": ["Berlin", "Busingen"],
    "HNG": ["Budapest"],
    "SVK": ["Bratislava"],
    "SVN": ["Ljubljana"],
}
STEPS_PER_DEGREE = 1_000_000

Ring = Sequence[Sequence[float]]


def unsigned(value: int) -> bytes:
    out = bytearray()
    while value >= 0x80:
        out.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*out, value])


def signed(value: int) -> bytes:
    return unsigned(2 * value if value >= 0 else -2 * value - 1)


def text(value: str) -> bytes:
    return unsigned(len(value.encode())) + value.encode()


def sequence(items: Sequence[bytes]) -> bytes:
    return unsigned(len(items)) + b"".join(items)


def steps(ring: Ring) -> Iterator[bytes]:
    last_north = last_east = 0
    for longitude, latitude in ring:
        north, east = (round(round(x, 6) * STEPS_PER_DEGREE) for x in (latitude, longitude))
        yield signed(north - last_north) + signed(east - last_east)
        last_north, last_east = north, east


def outline(finder: TimezoneFinder, cities: Sequence[str]) -> Iterator[bytes]:
    for city in cities:
        for polygon in finder.get_geometry(tz_name=f"Europe/{city}", coords_as_pairs=True):
            for ring in polygon:
                yield sequence(list(steps(ring)))


def main() -> None:
    finder = TimezoneFinder()
    countries = [
        text(code) + sequence(list(outline(finder, cities))) for code, cities in TIME_ZONES.items()
    ]
    packed = text(CREDIT) + unsigned(STEPS_PER_DEGREE) + sequence(countries)
    Path(__file__).with_name("borders.bin").write_bytes(packed)


if __name__ == "__main__":
    main()
