"""Times whole processes."""

import os
import resource
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

REPEATS = 3
LONG_SECONDS = 5  # a run this long is not repeated
GNU_TIME = "/usr/bin/time"  # a direct child would inherit this process's peak memory

Command = Sequence[str | Path]


@dataclass
class Run:
    """`status` is None if the program ran out of time. `run` does not measure memory."""

    status: int | None
    output: str
    complaint: str
    seconds: float
    cpu_seconds: float
    megabytes: float = 0

    @property
    def finished(self) -> bool:
        return self.status is not None


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _run(command: Command, folder: Path | None, limit: float, **variables: str) -> Run:
    start, cpu_start = time.perf_counter(), _children_seconds()
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        errors="replace",
        start_new_session=True,
    ) as process:
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        try:
            output, complaint = process.communicate()
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGKILL)
            raise
        finally:
            timer.cancel()
    seconds, cpu_seconds = time.perf_counter() - start, _children_seconds() - cpu_start
    if process.returncode == -signal.SIGKILL and seconds >= limit:
        return Run(None, output, "out of time", seconds, cpu_seconds)
    return Run(process.returncode, output, complaint.strip(), seconds, cpu_seconds)


def run(command: Command, limit: float, folder: Path | None = None) -> Run:
    """Run once with one BLAS thread, to compare CPU times."""
    return _run(command, folder, limit, OPENBLAS_NUM_THREADS="1")


def run_on_all_cores(command: Command, folder: Path, limit: float) -> Run:
    with tempfile.NamedTemporaryFile("r") as usage:
        done = _run([GNU_TIME, "-q", "-f", "%M", "-o", usage.name, *command], folder, limit)
        done.megabytes = int(usage.read() or 0) / 1024
    return done


def run_repeatedly(command: Command, folder: Path, limit: float) -> list[Run]:
    """Run on every core, to compare elapsed times and memory."""
    runs = [run_on_all_cores(command, folder, limit)]
    while len(runs) < REPEATS and runs[0].finished and runs[0].seconds < LONG_SECONDS:
        runs.append(run_on_all_cores(command, folder, limit))
    return runs
