"""Times the product and the peer, and prints the tables of docs/speed.md."""

import argparse
import csv
import json
import random
import shutil
import subprocess
import time
from functools import cache, cached_property
from pathlib import Path
from statistics import median

import loads
import peer
from product import Office, cost, typical
from pycraf import pathprof

PEER_SAMPLE = 300
PEER_PATHS = 2000
SMALL, LARGE = 10_000, 100_000
TERRAINS = ("none", "built-in")


def read(file):
    return list(csv.DictReader(Path(file).read_text().splitlines()))


def runs(count, terrain):
    """The rows that have a required ratio are never timed just once."""
    return 5 if count == SMALL else 3 if terrain == "none" else 1


class Bench:
    """The loads and the registers. Each is made when a row first needs it."""

    def __init__(self, options):
        self.options, self.binaries, self.work = options, options.binaries, options.work
        self.file, self.imported = cache(self.file), cache(self.imported)

    @cached_property
    def lines(self):
        zones = subprocess.check_output([self.binaries / "fwacoord", "zones"])
        features = (f for f in json.loads(zones)["features"] if "channels" in f["properties"])
        return [(feature["properties"], peer.sampled(feature)) for feature in features]

    @cached_property
    def border(self):
        return [tuple(p) for line, points in self.lines if line["kind"] == "border" for p in points]

    @cached_property
    def large(self):
        return loads.stations(self.border, LARGE, seed=1)

    def stations(self, count):
        if count == SMALL and self.options.load:
            return read(self.options.load)
        return self.large[:count]

    def czech(self, count, seed, prefix):
        near = loads.stations(self.border, 10 * count, seed, prefix)
        return [station for station in near if station["administration"] == "CZE"][:count]

    def write(self, name, stations):
        return loads.write(self.work / f"{name}.csv", stations)

    def file(self, count, receiving):
        stations = self.stations(count)
        if receiving:
            return self.write(f"{count}-receiving", map(loads.also_receiving, stations))
        return self.write(count, stations)

    def office(self, name, terrain):
        return Office(self.binaries, self.work / f"office-{name}", terrain)

    def imported(self, count, terrain, receiving):
        """An office with this register, and what its first import took."""
        file, offices = self.file(count, receiving), []

        def once():
            offices.append(self.office(f"{file.stem}-{terrain}", terrain))
            return offices[-1].run("import", file)

        took = typical(runs(count, terrain), once)
        return offices[-1], took

    def copy(self, count, terrain, receiving):
        """An office with this register, for a row that changes it."""
        office, original = self.office("copy", terrain), self.imported(count, terrain, receiving)[0]
        shutil.copytree(original.folder / "state", office.folder / "state")
        return office

    def check(self, file, count, terrain="none", options=()):
        command = [self.binaries / "fwacoord", "check", "--json", "--terrain", terrain, *options]
        return typical(count, lambda: cost(*command, file))


def checking(receiving):
    def row(bench, count, terrain):
        return bench.check(bench.file(count, receiving), runs(count, terrain), terrain)

    return row


def importing(receiving):
    return lambda bench, count, terrain: bench.imported(count, terrain, receiving)[1]


def on_register(*arguments):
    def row(bench, count, terrain):
        office = bench.imported(count, terrain, False)[0]
        given = [argument.format(folder=office.folder) for argument in arguments]
        return typical(runs(count, terrain), lambda: office.run(*given))

    return row


# By name: the work, how it is timed, and the ratio and the time that it has without terrain at most.
SCALING = {
    "import": ("`import`", importing(False), "15 times", "6 s"),
    "audit": ("`audit`", on_register("audit"), "15 times", "5 s"),
    "html": (
        "`audit --html`",
        on_register("audit", "--html", "{folder}/a.html"),
        "15 times",
        "5 s",
    ),
    "emit": (
        "`emit --dry-run`",
        on_register("emit", "--to", "CZE", "--dry-run"),
        "15 times",
        "3 s",
    ),
    "check": ("`check --json`", checking(False), "15 times; 1 GB", "10 times"),
    "check-receivers": ("`check --json` with receivers", checking(True), "20 times", "10 s"),
    "import-receivers": ("`import` with receivers", importing(True), "20 times", "12 s"),
}


def scaling_row(bench, name, terrain):
    work, measure, *targets = SCALING[name]
    small, large = (measure(bench, count, terrain) for count in (SMALL, LARGE))
    if terrain != "none":
        targets = ["30 s for 10,000" if name == "import" else "", ""]
    times = (f"{it.processor_seconds:.3g} s ({it.seconds:.2g} s)" for it in (small, large))
    ratio = large.processor_seconds / small.processor_seconds
    return (work, terrain, *times, f"{ratio:.1f} times", f"{large.megabytes:.0f} MB", *targets)


def peer_rows(bench):
    stations = bench.stations(SMALL)
    peer.worst_pfd(stations[0], bench.lines)
    start = time.perf_counter()
    for station in stations[:PEER_SAMPLE]:
        peer.worst_pfd(station, bench.lines)
    theirs = (time.perf_counter() - start) * len(stations) / PEER_SAMPLE
    ours, both = (bench.check(bench.file(SMALL, it), 7).seconds for it in (False, True))
    faster = f"{ours:.2f} s, {theirs / ours:.0f} times as fast as the peer's {theirs:.0f} s"
    yield ("`check --json`, 10,000 transmitters", faster, "30 times", "150 times")
    longer = f"{both:.2f} s, {both / ours:.1f} times as long"
    yield ("10,000 that also receive", longer, "3 times", "1.5 times")


def tiles_rows(bench):
    links, tiles = bench.options.links, bench.options.tiles
    if not links:
        tiles = loads.tiles(bench.work / "tiles")
        links = bench.write("links", loads.on_tiles(bench.large, tiles, 2000))
    stations = read(links)
    paths = [(s, point) for s in stations for point in peer.points_left(s, bench.lines)]
    sample = random.Random(1).sample(paths, min(PEER_PATHS, len(paths)))
    with pathprof.SrtmConf.set(srtm_dir=str(tiles), download="never"):
        # The first round loads the tiles.
        for _ in range(2):
            start = time.perf_counter()
            for station, point in sample:
                peer.loss_over_terrain(station, point)
    theirs = (time.perf_counter() - start) * len(paths) / len(sample)
    ours, _, megabytes = bench.check(links, 7, tiles)
    yield (
        f"`check --json` on 3″ tiles, {len(stations):,} stations, with sums and receivers",
        (
            f"{ours:.2f} s, {theirs / ours:.0f} times as fast as the peer's {theirs:.0f} s "
            f"for {len(paths):,} paths; {megabytes:.0f} MB"
        ),
        "40 times",
        "150 times",
    )


def remedies_rows(bench):
    """One neighbour's 50 links, alone and beside a register whose stations also receive."""
    file = bench.write("hundred", list(loads.as_links(bench.czech(80, 3, "LINK-"), 3))[:100])
    config = ["--config", bench.imported(SMALL, "none", True)[0].config]
    alone, without, beside = (
        bench.check(file, 3, options=options).seconds
        for options in (["--remedies"], config, [*config, "--remedies"])
    )
    took = f"{alone:.2f} s; beside a register of 10,000, {beside - without:.2f} s more than without"
    yield ("`check --json --remedies`, 100 link ends", took, "2 s", "")


def start_rows(bench):
    one = bench.check(bench.write("one", bench.stations(1)), 15).seconds
    yield ("one station, from a cold start", f"{one * 1000:.0f} ms", "200 ms", "50 ms")


def daemon_rows(bench):
    stations = bench.czech(150, 2, "NEW-")
    files = [bench.write(f"ten-{n}", stations[10 * n : 10 * n + 10]) for n in range(15)]
    work = "the daemon: ten stations against 100,000, from a settled file to the queued alert"
    for title, terrain, receiving, *targets in [
        (work, "none", False, "500 ms", "100 ms"),
        ("the same on the built-in terrain", "built-in", False, "1,000 ms", ""),
        ("the same without terrain, if all stations receive", "none", True, "", ""),
    ]:
        if terrain in bench.options.terrain:
            times, load, megabytes = bench.copy(LARGE, terrain, receiving).serve(files)
            slowest = f"the slowest of {len(times)}, {max(times) * 1000:,.0f} ms"
            yield (title, f"{median(times) * 1000:,.0f} ms; {slowest}", *targets)
            idle = f"{megabytes:.0f} MB, {load:.2%} of a core"
            yield ("the idle daemon after that", idle, "300 MB", "")


LISTS = [
    "/",
    "/cases",
    "/cases?page=200&sort=margin",
    "/cases?with=CZE&channel=6&search=cze",
    "/assignments",
    "/assignments?search=099&sort=-eirp",
    "/assignments?administration=CZE&near=Retz&within=20&channel=6",
    "/received",
]


def desk_rows(bench):
    office = bench.copy(LARGE, bench.options.terrain[-1], False)
    *lists, case = office.browse([*LISTS, "/cases/1"])
    took = f"{min(lists) * 1000:.0f} to {max(lists) * 1000:.0f} ms"
    yield (f"the web desk with 100,000 stations: {len(lists)} lists", took, "200 ms", "")
    yield ("one case there, which is assessed anew", f"{case:.1f} s", "", "")


def growth_rows(bench):
    """The mean of several files, since the register grows by whole pages."""
    stations = [s for s in bench.large if s["administration"] == "CZE"][:SMALL]
    office, repeats = bench.office("growth", bench.options.terrain[-1]), range(5)
    office.run("import", "--complete", bench.write("list", stations))

    def revised(number):
        for index in range(number, len(stations), len(stations) // 10):
            stations[index] = stations[index] | {
                "eirp_dbw": round(stations[index]["eirp_dbw"] + 1, 1)
            }
        return ["--complete", bench.write(f"list-{number}", stations)]

    def dozen(number):
        return [bench.write(f"dozen-{number}", bench.czech(12, 4 + number, f"D{number}-"))]

    size = f"the list's own {(bench.work / 'list.csv').stat().st_size / 1e6:.2f} MB"
    for title, arguments, target in [
        ("a repeated complete list of 10,000 with ten changes", revised, size),
        ("a file of a dozen stations", dozen, ""),
    ]:
        before = office.megabytes()
        for number in repeats:
            office.run("import", *arguments(number))
        sizes = zip(office.megabytes(), before, strict=True)
        register, reports = ((now - then) / len(repeats) for now, then in sizes)
        adds = f"{register:.2f} MB to the register, and {reports:.2f} MB to reports/"
        yield (f"what {title} adds", adds, target, "")


SINGLE = {
    "peer": peer_rows,
    "tiles": tiles_rows,
    "remedies": remedies_rows,
    "start": start_rows,
    "daemon": daemon_rows,
    "desk": desk_rows,
    "growth": growth_rows,
}


def table(header, rows):
    """Row by row, so that a run can be watched."""
    for number, row in enumerate(rows):
        for cells in [row] if number else [(), header, ["---"] * len(header), row]:
            print("| " + " | ".join(cells) + " |" if cells else "", flush=True)


def main():
    parser = argparse.ArgumentParser(prog="tests/benchmark/run", description=__doc__)
    names = [*SCALING, *SINGLE]
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"of {', '.join(names)}; else all")
    parser.add_argument("--terrain", choices=TERRAINS, help="only this one")
    parser.add_argument("--load", type=Path, help="your own 10,000 transmitters, as CSV")
    parser.add_argument("--links", type=Path, help="your own stations for the row on tiles")
    parser.add_argument("--tiles", type=Path, help="the folder of their .hgt tiles")
    for name in ("--binaries", "--work"):
        parser.add_argument(name, type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.rows) - set(names):
        parser.error(f"there is no row {min(unknown)}; choose from {', '.join(names)}")
    if bool(options.links) != bool(options.tiles):
        parser.error("give --links and --tiles together")
    options.terrain = [options.terrain] if options.terrain else TERRAINS
    bench, wanted = Bench(options), options.rows or names

    header = ("work", "terrain", "10,000", "100,000", "ratio", "memory", "required", "aim")
    scaling = [(name, terrain) for terrain in options.terrain for name in wanted if name in SCALING]
    table(header, (scaling_row(bench, *row) for row in scaling))
    single = (row for name in wanted if name in SINGLE for row in SINGLE[name](bench))
    table(("work", "measured", "required", "aim"), single)


if __name__ == "__main__":
    main()
