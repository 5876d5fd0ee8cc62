#!/usr/bin/env python3
"""Run other solvers on a folder of problems, certify their solution files, and compare.

Times are CPU seconds of whole processes on one thread. If the folder has an expected.csv (file,
status, value, tolerance), a false bound or a confirmed wrong answer makes the exit status 1.
"""

import argparse
import json
import math
import re
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from problems import chosen, expected, new_parser, unpacked
from timing import run

# SDPA's defaults, but for the digits that it prints: four unless it is told otherwise.
SDPA_PARAMETERS = "100 1e-7 1e2 2 -1e5 1e5 0.1 0.2 0.9 1e-7" + " %+.16e" * 4
HIGHS = (
    "import highspy, sys; h = highspy.Highs(); h.readModel(sys.argv[1]); h.run();"
    "h.writeSolution(sys.argv[2], 0)"
)
SDPA = ["sdpa", "-ds", "{problem}", "-o", "solution", "-numThreads", "1"]
COIN = ["{problem}", "-solve", "-printingOptions", "all", "-solution", "solution"]
PEERS = {
    "csdp": (".dat-s", ["csdp", "{problem}", "solution"]),
    "sdpa": (".dat-s", SDPA),
    "sdpa-full": (".dat-s", [*SDPA, "-p", "parameters"]),
    "dsdp": (".dat-s", ["dsdp5", "{problem}", "-save", "solution"]),
    "glpk": (".mps", ["glpsol", "--freemps", "{problem}", "-w", "solution"]),
    "clp": (".mps", ["clp", *COIN]),
    "cbc": (".mps", ["cbc", *COIN]),
    "highs": (".mps", [sys.executable, "-c", HIGHS, "{problem}", "solution"]),
}
LEAST_DIGITS = 4  # a confirmed value that has fewer right is a wrong answer


@dataclass
class Row:
    both_bounds: bool
    gap_ratio: float
    cost_ratio: float
    fault: str


def solve(peer: str, problem: Path, solution: Path, limit: float) -> float | None:
    """The peer's seconds, or None if it wrote nothing in time. A kept solution is used again."""
    record = solution.with_name(solution.name + ".seconds")
    if not record.exists():
        # DSDP cuts long paths short.
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "parameters").write_text(SDPA_PARAMETERS.replace(" ", "\n") + "\n")
            short = "problem" + problem.suffix
            shutil.copy(problem, folder / short)
            done = run([word.format(problem=short) for word in PEERS[peer][1]], limit, folder)
            if not done.finished or not (folder / "solution").exists():
                return None
            shutil.move(folder / "solution", solution)
        record.write_text(str(done.cpu_seconds))
    return float(record.read_text())


def own_gap(result: dict[str, Any], solution: Path) -> float:
    """Between the two objectives that the solver states, or else those of its points."""
    stated = re.findall(rb"objVal\w+ *= *(\S+)", solution.read_bytes()[:100000])
    sides = [result["solution"][side] for side in ("primal", "dual")]
    values = [float(text) for text in stated] or [side["objective"] for side in sides if side]
    if len(values) != 2 or None in values:
        return math.nan
    return abs(values[0] - values[1]) / max(1, (abs(values[0]) + abs(values[1])) / 2)


def find_fault(result: dict[str, Any], known: dict[str, str]) -> str:
    status, claim = known.get("status"), result["claim"]
    confirmed = result["verdict"] == "confirmed"
    if status in ("infeasible", "unbounded"):
        return "CONFIRMS A WRONG STATUS" if confirmed and status not in claim["status"] else ""
    if status != "finite":
        return ""
    if confirmed and claim["value"] is None:
        return "CONFIRMS A WRONG STATUS"
    if not known.get("value"):
        return ""
    value = Fraction(known["value"])
    size = max(Fraction(1), abs(value))
    slack = Fraction(known["tolerance"] or 0) * size
    lower, upper = (
        float(t) if "inf" in t else Fraction(t) for t in (result["lower"], result["upper"])
    )
    if lower > value + slack or upper < value - slack:
        return "FALSE BOUND"
    if confirmed and claim["status"] == "optimal":
        digits = max(result["correct_digits"], LEAST_DIGITS)
        is_wrong = abs(Fraction(claim["value"]) - value) > 2 * size / 10**digits + slack
        return "CONFIRMS A WRONG VALUE" if is_wrong else ""
    return ""


def measure(
    peer: str, problem: Path, known: dict[str, str], options: argparse.Namespace
) -> Row | None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = unpacked(problem, folder)
        solution = (options.keep or folder).resolve() / f"{plain.name}.{peer}"
        seconds = solve(peer, plain, solution, options.time_limit)
        line = f"{plain.name:26} {peer:9}"
        if seconds is None:
            print(line, "no solution", flush=True)
            return None
        command = [options.bin / "vericone", "certify", plain, solution, "--json", "--threads", "1"]
        command += ["--time-limit", str(options.time_limit), *options.flags.split()]
        certificate = folder / "proof.cert"
        command += ["--certificate", certificate] if options.check else []
        done = run(command, 2 * options.time_limit + 10)
        if done.status not in (0, 1):
            print(line, "FAILED", done.complaint, flush=True)
            return Row(False, math.inf, math.inf, "FAILED")
        result = json.loads(done.output)
        fault = find_fault(result, known)
        if options.check and result["status"] != "unknown":
            check = run(
                [options.bin / "vericone-check", plain, certificate], 10 * options.time_limit
            )
            fault = fault if check.status == 0 else f"NOT ACCEPTED: {check.complaint}"
        gap = math.inf if result["gap"] is None else result["gap"]
        own = own_gap(result, solution)
    row = Row(
        math.isfinite(gap), gap / max(own, 1e-16), done.cpu_seconds / max(seconds, 1e-3), fault
    )
    print(
        f"{line} {result['status']:15} {result['verdict']:9} {own:8.1e} {gap:8.1e} "
        f"{seconds:7.2f} {done.cpu_seconds:7.2f} {row.cost_ratio:6.2f} {fault}",
        flush=True,
    )
    return row


def summarise(peer: str, rows: list[Row]) -> None:
    gaps = [row.gap_ratio for row in rows if not math.isnan(row.gap_ratio)] or [math.nan]
    print(
        f"{peer}: both bounds on {sum(row.both_bounds for row in rows)} of {len(rows)}; median gap "
        f"{statistics.median(gaps):.2g} times its own; median cost "
        f"{statistics.median(row.cost_ratio for row in rows):.2f} of its time; "
        f"{sum(bool(row.fault) for row in rows)} faults"
    )


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__, time_limit=60)
    add = parser.add_argument
    add("--peers", nargs="+", choices=PEERS, default=list(PEERS), help="each runs on its format")
    add("--finite", metavar="COLUMN", help="only where this column of expected.csv is finite")
    add("--keep", type=Path, help="a folder that keeps the peers' solutions between runs")
    add("--flags", default="", help="for certify, such as --flags=--no-ipm")
    add("--check", action="store_true", help="also write and check each certificate")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    known, problems = expected(options.folder), chosen(options)
    if options.finite:
        wanted = {name for name, e in known.items() if e[options.finite] not in ("", "inf")}
        problems = [path for path in problems if path.name in wanted]
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    print(
        f"{'problem':26} peer      {'status':15} verdict    own gap      gap  peer s  ours s  ratio"
    )
    results: dict[str, list[Row]] = {}
    for peer in options.peers:
        for problem in problems:
            if problem.name.removesuffix(".gz").endswith(PEERS[peer][0]):
                row = measure(peer, problem, known.get(problem.name, {}), options)
                results.setdefault(peer, []).extend([row] if row else [])
    for peer, rows in results.items():
        if rows:
            summarise(peer, rows)
    return int(any(row.fault for rows in results.values() for row in rows))


if __name__ == "__main__":
    sys.exit(main())
