"""Times the product and the peer. usage: measure.py BINARIES WORK_FOLDER [LOAD.csv [LINKS.csv TILES]]"""

import csv
import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import loads
import peer
from pycraf import pathprof

PEER_SAMPLE = 300
PEER_PATHS = 2000
SETTLE_SECONDS = 0.05
IDLE_SECONDS = 20


def check(command, file, runs, terrain="none", options=()):
    """The median time of the whole process in seconds, and its peak memory in MB."""
    times, peak = [], 0
    for _ in range(runs):
        # A child's peak would begin at the size of this process, were it forked from here.
        start = time.perf_counter()
        timed = [
            "/usr/bin/time",
            "-f",
            "%M",
            command,
            "check",
            "--json",
            "--terrain",
            terrain,
            *options,
            file,
        ]
        run = subprocess.run(
            timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False
        )
        times.append(time.perf_counter() - start)
        assert run.returncode in (0, 1), run.stderr[-500:]
        peak = max(peak, int(run.stderr.split()[-1]) / 1024)
    return median(times), peak


def time_peer(stations, lines):
    peer.worst_pfd(stations[0], lines)
    start = time.perf_counter()
    for station in stations[:PEER_SAMPLE]:
        peer.worst_pfd(station, lines)
    return (time.perf_counter() - start) * len(stations) / PEER_SAMPLE


def time_peer_on_terrain(stations, lines, tiles):
    """The seconds for all paths, from a sample of them, and their number."""
    paths = [(s, point) for s in stations for point in peer.points_left(s, lines)]
    sample = random.Random(1).sample(paths, min(PEER_PATHS, len(paths)))
    with pathprof.SrtmConf.set(srtm_dir=str(tiles), download="never"):
        # The first round loads the tiles.
        for _ in range(2):
            start = time.perf_counter()
            for station, point in sample:
                peer.loss_over_terrain(station, point)
    return (time.perf_counter() - start) * len(paths) / len(sample), len(paths)


def terrain_row(command, lines, links, tiles):
    stations = list(csv.DictReader(Path(links).read_text().splitlines()))
    peer_time, paths = time_peer_on_terrain(stations, lines, tiles)
    ours, memory = check(command, links, 7, tiles)
    return (
        f"`check --json` on 3″ tiles, {len(stations):,} stations, with sums and receivers",
        (
            f"{ours:.2f} s, {peer_time / ours:.0f} times as fast as the peer's {peer_time:.0f} s "
            f"for {paths:,} paths; {memory:.0f} MB"
        ),
        "40 times",
        "150 times",
    )


def remedies_row(command, work, border, register):
    """One neighbour's 50 links, alone and beside a register whose stations also receive."""
    czech = [s for s in loads.stations(border, 600, 3, "LINK-") if s["administration"] == "CZE"]
    file = loads.write(work / "hundred.csv", list(loads.as_links(czech, 3))[:100])
    alone, _ = check(command, file, 5, options=["--remedies"])
    office = work / "remedies"
    shutil.rmtree(office, ignore_errors=True)
    office.mkdir()
    config = office / "fwacoord.toml"
    config.write_text('administration = "AUT"\nstate_dir = "state"\nterrain = "none"\n')
    subprocess.run(
        [command, "--config", config, "import", register], check=True, capture_output=True
    )
    without, beside = (
        check(command, file, 3, options=["--config", config, *more])[0]
        for more in ([], ["--remedies"])
    )
    return (
        "`check --json --remedies`, 100 link ends",
        f"{alone:.2f} s; beside a register of 10,000, {beside - without:.2f} s more than without",
        "2 s",
        "",
    )


def test_lines(command):
    features = json.loads(subprocess.check_output([command, "zones"]))["features"]
    return [(f["properties"], peer.sampled(f)) for f in features if "channels" in f["properties"]]


def usage(pid):
    """Processor seconds so far, and resident MB."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks, pages = int(fields[11]) + int(fields[12]), int(fields[21])
    return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def time_daemon(binaries, office, register, files, terrain):
    """The seconds from each settled file to its queued alert, then the idle load and memory."""
    shutil.rmtree(office, ignore_errors=True)
    (office / "inbox").mkdir(parents=True)
    config = office / "fwacoord.toml"
    config.write_text(
        f'administration = "AUT"\nstate_dir = "state"\nterrain = "{terrain}"\n'
        f'[inbox]\ndir = "inbox"\nsettle_seconds = {SETTLE_SECONDS}\n'
    )
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(
        [binaries / "fwacoord", "--config", config, "import", register], check=True, **quiet
    )
    daemon = subprocess.Popen([binaries / "fwacoord-daemon", "--config", config], **quiet)
    database = sqlite3.connect(office / "state/register.sqlite")

    def count(table):
        return database.execute(f"SELECT max(id) FROM {table}").fetchone()

    try:
        time.sleep(15)
        times = []
        for file in files:
            taken, mails, start = count("intake"), count("mail"), time.perf_counter()
            os.link(file, office / "inbox" / file.name)
            while count("intake") == taken:
                assert time.perf_counter() - start < 300 and daemon.poll() is None
                time.sleep(0.002)
            if count("mail") != mails:
                times.append(time.perf_counter() - start - SETTLE_SECONDS)
            time.sleep(0.5)
        before, _ = usage(daemon.pid)
        time.sleep(IDLE_SECONDS)
        after, memory = usage(daemon.pid)
        return times, (after - before) / IDLE_SECONDS, memory
    finally:
        daemon.terminate()
        daemon.wait()


def main(binaries, work, load=None, links=None, tiles=None):
    binaries, work = Path(binaries), Path(work)
    command = binaries / "fwacoord"
    lines = test_lines(command)
    border = [tuple(p) for line, points in lines if line["kind"] == "border" for p in points]
    large = loads.stations(border, 100_000, seed=1)
    small = list(csv.DictReader(Path(load).read_text().splitlines())) if load else large[:10_000]
    czech = [s for s in loads.stations(border, 2000, 2, "NEW-") if s["administration"] == "CZE"]
    files = [loads.write(work / f"ten-{n}.csv", czech[10 * n : 10 * n + 10]) for n in range(15)]

    base, _ = check(command, load or loads.write(work / "10000.csv", small), 7)
    peer_time = time_peer(small, lines)
    scaled, memory = check(command, loads.write(work / "100000.csv", large), 3)
    both, _ = check(command, loads.write(work / "both.csv", map(loads.also_receiving, small)), 7)
    one, _ = check(command, loads.write(work / "one.csv", small[:1]), 15)
    if not links:
        tiles = loads.tiles(work / "tiles")
        links = loads.write(work / "links.csv", loads.on_tiles(large, tiles, 2000))
    (alerts, idle, resident), (coarse_alerts, _, _) = (
        time_daemon(binaries, work / "office", work / "100000.csv", files, terrain)
        for terrain in ("none", "built-in")
    )
    rows = [
        ("work", "measured", "must reach", "aim"),
        ("---",) * 4,
        (
            "`check --json`, 10,000 transmitters",
            f"{base:.2f} s, {peer_time / base:.0f} times as fast as the peer's {peer_time:.0f} s",
            "30 times",
            "150 times",
        ),
        (
            "the same with 100,000",
            f"{scaled:.1f} s, {scaled / base:.1f} times as long; {memory:.0f} MB",
            "15 times; 1 GB",
            "10 times",
        ),
        (
            "10,000 that also receive",
            f"{both:.2f} s, {both / base:.1f} times as long",
            "3 times",
            "1.5 times",
        ),
        terrain_row(command, lines, links, tiles),
        remedies_row(command, work, border, work / "both.csv"),
        ("one station, from a cold start", f"{one * 1000:.0f} ms", "200 ms", "50 ms"),
        (
            "the daemon: ten stations against 100,000, from a settled file to the queued alert",
            f"{median(alerts) * 1000:.0f} ms; the slowest of {len(alerts)}, {max(alerts) * 1000:.0f} ms",
            "500 ms",
            "100 ms",
        ),
        ("the same on the built-in terrain", f"{median(coarse_alerts) * 1000:.0f} ms", "", ""),
        (
            "the idle daemon with that register",
            f"{resident:.0f} MB, {idle:.2%} of a core",
            "300 MB",
            "",
        ),
    ]
    print(*("| " + " | ".join(row) + " |" for row in rows), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
