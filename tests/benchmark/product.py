"""Runs the product's two programs, and says what they took."""

import http.client
import os
import shutil
import socket
import sqlite3
import subprocess
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

SETTLE_SECONDS = 0.05
IDLE_SECONDS = 10


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float


def cost(*command):
    """Of a whole process."""
    start = time.perf_counter()
    # A child's peak would begin at the size of this process, were it forked from here.
    timed = ["/usr/bin/time", "-f", "%U %S %M", *command]
    run = subprocess.run(
        timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=False
    )
    seconds = time.perf_counter() - start
    assert run.returncode in (0, 1), run.stderr[-500:]
    user, system, kilobytes = map(float, run.stderr.split()[-3:])
    return Cost(seconds, user + system, kilobytes / 1024)


def typical(runs, once):
    """The median of each figure."""
    return Cost(*map(median, zip(*(once() for _ in range(runs)), strict=True)))


def usage(pid):
    """Processor seconds so far, and resident MB."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks, pages = int(fields[11]) + int(fields[12]), int(fields[21])
    return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def wait_until_idle(pid):
    busy = None
    while busy != (busy := round(usage(pid)[0], 1)):
        time.sleep(1.5)


class Office:
    """Austria's, in a folder that is emptied first."""

    def __init__(self, binaries, folder, terrain):
        self.binaries, self.folder, self.config = binaries, folder, folder / "fwacoord.toml"
        shutil.rmtree(folder, ignore_errors=True)
        (folder / "inbox").mkdir(parents=True)
        self.config.write_text(
            f'administration = "AUT"\nstate_dir = "state"\nterrain = "{terrain}"\n'
            f'[inbox]\ndir = "inbox"\nsettle_seconds = {SETTLE_SECONDS}\n'
        )

    def run(self, *arguments):
        return cost(self.binaries / "fwacoord", "--config", self.config, *arguments)

    def megabytes(self):
        """Of the register with its log, and of reports/."""
        state = self.folder / "state"
        files = (state.glob("register.sqlite*"), state.glob("reports/*"))
        return [sum(file.stat().st_size for file in kind) / 1e6 for kind in files]

    def serve(self, files):
        """The seconds from each settled file to its queued alert, then the idle load and MB."""
        command = [self.binaries / "fwacoord-daemon", "--config", self.config]
        daemon = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        database = sqlite3.connect(self.folder / "state/register.sqlite")

        def newest(table):
            return database.execute(f"SELECT max(id) FROM {table}").fetchone()

        try:
            wait_until_idle(daemon.pid)
            times = []
            for file in files:
                taken, mails, start = newest("intake"), newest("mail"), time.perf_counter()
                os.link(file, self.folder / "inbox" / file.name)
                while newest("intake") == taken:
                    assert time.perf_counter() - start < 300 and daemon.poll() is None
                    time.sleep(0.002)
                if newest("mail") != mails:
                    times.append(time.perf_counter() - start - SETTLE_SECONDS)
                time.sleep(0.3)
            wait_until_idle(daemon.pid)
            before, _ = usage(daemon.pid)
            time.sleep(IDLE_SECONDS)
            after, memory = usage(daemon.pid)
            return times, (after - before) / IDLE_SECONDS, memory
        finally:
            database.close()
            daemon.terminate()
            daemon.wait()

    def browse(self, pages):
        """The seconds that each page of the web desk takes, as the median of five."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            listen = f"127.0.0.1:{free.getsockname()[1]}"
        self.config.write_text(f'{self.config.read_text()}[web]\nlisten = "{listen}"\n')
        config = ["--config", self.config]
        asking = [self.binaries / "fwacoord", *config, "web", "link", "duty-officer@localhost"]
        link = subprocess.check_output(asking, stderr=subprocess.DEVNULL, text=True)
        command = [self.binaries / "fwacoord-daemon", *config]
        daemon = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        try:
            wait_until_idle(daemon.pid)
            desk = http.client.HTTPConnection(listen)
            desk.request("POST", link.strip().partition(listen)[2])
            with desk.getresponse() as entered:
                cookie = {"Cookie": entered.headers["set-cookie"].partition(";")[0]}

            def seconds(page):
                start = time.perf_counter()
                desk.request("GET", page, headers=cookie)
                with desk.getresponse() as answer:
                    assert answer.read() and answer.status == 200, page
                return time.perf_counter() - start

            return [median(seconds(page) for _ in range(5)) for page in pages]
        finally:
            daemon.terminate()
            daemon.wait()
