#!/usr/bin/env python3
"""Solve each problem of a folder, check its certificate, and compare the two CPU times."""

import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from problems import chosen, new_parser
from timing import Run, run


def measure(problem: Path, options: argparse.Namespace) -> tuple[Run, Run | None]:
    """Print one line of the table. There is no check where the solve proves nothing."""
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder) / "proof.cert"
        command = [options.bin / "vericone", "solve", problem, "--json", "--threads", "1"]
        command += ["--digits", str(options.digits), "--time-limit", str(options.time_limit)]
        solve = run([*command, "--certificate", certificate], 2 * options.time_limit + 10)
        status = json.loads(solve.output)["status"] if solve.status in (0, 1) else "failed"
        line = f"{problem.name:32} {status:16} {solve.cpu_seconds:8.2f}"
        if status in ("failed", "unknown"):
            print(line, solve.complaint, flush=True)
            return solve, None
        check = run([options.bin / "vericone-check", problem, certificate], options.check_limit)
        ratio = check.cpu_seconds / max(solve.cpu_seconds, 1e-3)
        megabytes = certificate.stat().st_size / 1e6 if certificate.exists() else 0
    verdict = "accepted" if check.status == 0 else f"NOT ACCEPTED: {check.complaint}"
    print(f"{line} {check.cpu_seconds:8.2f} {ratio:6.2f} {megabytes:7.2f}  {verdict}", flush=True)
    return solve, check


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__, time_limit=120)
    add = parser.add_argument
    add("--digits", type=int, default=9, help="for the solve")
    add("--check-limit", type=float, default=600, help="seconds for a check")
    add("--least", type=float, default=1, help="the median is over solves of this many seconds")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    problems = chosen(options)
    print(f"{'problem':32} {'status':16} {'solve s':>8} {'check s':>8} {'ratio':>6} {'MB':>7}")
    runs = [measure(problem, options) for problem in problems]
    checked = [(solve, check) for solve, check in runs if check]
    accepted = sum(check.status == 0 for _, check in checked)
    print(f"accepted {accepted} of {len(checked)} certificates, for {len(problems)} problems")
    least = max(options.least, 1e-3)
    ratios = [
        check.cpu_seconds / solve.cpu_seconds
        for solve, check in checked
        if solve.cpu_seconds >= least
    ]
    if ratios:
        print(
            f"check / solve over the {len(ratios)} solves of {options.least:g} s or more: "
            f"median {statistics.median(ratios):.2f}, largest {max(ratios):.2f}"
        )
    return 0 if accepted == len(checked) else 1


if __name__ == "__main__":
    sys.exit(main())
