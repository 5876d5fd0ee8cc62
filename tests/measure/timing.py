"""Times whole processes."""

import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

REPEATS = 3
LONG_SECONDS = 5  # a run this long is not repeated
GNU_TIME = "/usr/bin/time"  # a direct child would inherit this process's peak memory


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool


def run_once(command: list[str], folder: Path, limit: float) -> Run:
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        with subprocess.Popen(
            [GNU_TIME, "-q", "-f", "%M", "-o", usage.name, *command],
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        ) as process:
            timer = threading.Timer(limit, os.killpg, (process.pid, 9))
            timer.start()
            try:
                output = process.communicate()[0].decode(errors="replace")
            except KeyboardInterrupt:
                os.killpg(process.pid, 9)
                raise
            finally:
                timer.cancel()
        seconds = time.perf_counter() - start
        return Run(seconds, int(usage.read() or 0) / 1024, output, process.returncode >= 0)


def run_repeatedly(command: list[str], folder: Path, limit: float) -> list[Run]:
    runs = [run_once(command, folder, limit)]
    while len(runs) < REPEATS and runs[0].finished and runs[0].seconds < LONG_SECONDS:
        runs.append(run_once(command, folder, limit))
    return runs
