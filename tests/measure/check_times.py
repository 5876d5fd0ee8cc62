#!/usr/bin/env python3
"""Solve each problem of a folder, check its certificate, and compare the two CPU times."""

from __future__ import annotations

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

NOT_PROBLEMS = {".csv", ".md", ".txt", ".cert"}


@dataclass
class Run:
    """One finished program. `status` is None if it ran out of time."""

    status: int | None
    output: str
    complaint: str
    seconds: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str | Path], timeout: float) -> Run:
    start = children_seconds()
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            timeout=timeout,
            check=False,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        return Run(None, "", "out of time", children_seconds() - start)
    return Run(
        done.returncode, done.stdout, done.stderr.strip(), children_seconds() - start
    )


def measure(problem: Path, options: argparse.Namespace) -> tuple[Run, Run | None]:
    """Print one line of the table. There is no check where the solve proves nothing."""
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "proof.cert"
        command = [
            options.bin / "vericone",
            "solve",
            problem,
            "--json",
            "--threads",
            "1",
        ]
        command += [
            "--digits",
            str(options.digits),
            "--time-limit",
            str(options.time_limit),
        ]
        solve = run(
            [*command, "--certificate", certificate], 2 * options.time_limit + 10
        )
        status = (
            json.loads(solve.output)["status"] if solve.status in (0, 1) else "failed"
        )
        line = f"{problem.name:32} {status:16} {solve.seconds:8.2f}"
        if status in ("failed", "unknown"):
            print(line, solve.complaint, flush=True)
            return solve, None
        check = run(
            [options.bin / "vericone-check", problem, certificate], options.check_limit
        )
        ratio = check.seconds / max(solve.seconds, 1e-3)
        megabytes = certificate.stat().st_size / 1e6 if certificate.exists() else 0
    verdict = "accepted" if check.status == 0 else f"NOT ACCEPTED: {check.complaint}"
    print(
        f"{line} {check.seconds:8.2f} {ratio:6.2f} {megabytes:7.2f}  {verdict}",
        flush=True,
    )
    return solve, check


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--bin", type=Path, default=Path("build"), help="the programs' folder"
    )
    parser.add_argument(
        "--only", nargs="+", default=["*"], help="patterns of file names"
    )
    parser.add_argument("--digits", type=int, default=9, help="for the solve")
    parser.add_argument(
        "--time-limit", type=float, default=120, help="seconds for a solve"
    )
    parser.add_argument(
        "--check-limit", type=float, default=600, help="seconds for a check"
    )
    parser.add_argument(
        "--least",
        type=float,
        default=1,
        help="the median is over solves of this many seconds",
    )
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    matches = {
        path for pattern in options.only for path in options.folder.glob(pattern)
    }
    problems = sorted(
        p for p in matches if p.is_file() and p.suffix not in NOT_PROBLEMS
    )
    if not problems:
        sys.exit(f"{options.folder} has no such problems")
    print(
        f"{'problem':32} {'status':16} {'solve s':>8} {'check s':>8} {'ratio':>6} {'MB':>7}"
    )
    runs = [measure(problem, options) for problem in problems]
    checked = [(solve, check) for solve, check in runs if check]
    accepted = sum(check.status == 0 for _, check in checked)
    print(
        f"accepted {accepted} of {len(checked)} certificates, for {len(problems)} problems"
    )
    least = max(options.least, 1e-3)
    ratios = [
        check.seconds / solve.seconds
        for solve, check in checked
        if solve.seconds >= least
    ]
    if ratios:
        print(
            f"check / solve over the {len(ratios)} solves of {options.least:g} s or more: "
            f"median {statistics.median(ratios):.2f}, largest {max(ratios):.2f}"
        )
    return 0 if accepted == len(checked) else 1


if __name__ == "__main__":
    sys.exit(main())
