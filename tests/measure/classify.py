#!/usr/bin/env python3
"""Classify each problem of a folder, check its certificate, and solve its repair afresh."""

import argparse
import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

from problems import chosen, new_parser
from timing import run


def is_proven_feasible(answer: dict[str, str]) -> bool:
    end = answer["upper"] if answer["sense"] == "minimise" else answer["lower"]
    finite = "inf" not in end
    return finite or answer["status"] == "unbounded"


def measure(problem: Path, options: argparse.Namespace, scratch: Path) -> list[str]:
    """Print a line, and return the marks that the problem earns."""
    flags = ["--json", "--threads", "1", "--time-limit", str(options.time_limit)]
    certificate, repaired = scratch / "certificate", scratch / "repaired"
    patience = 3 * options.time_limit + 10
    program = options.bin / "vericone"
    outputs: list[str | Path] = ["--certificate", certificate, "--repair", repaired]
    done = run([program, "classify", problem, *flags, *outputs], patience)
    if done.status not in (0, 1):
        print(f"{problem.name:28} failed: {done.complaint}")
        return ["FAILED"]
    answer = json.loads(done.output)
    cases, expected = "".join(answer["cases"]), options.case or problem.name[0]
    marks = ["exact" if cases == expected else "open" if expected in cases else "WRONG"]
    checked = run([options.bin / "vericone-check", problem, certificate], patience)
    marks.append("checked" if checked.status == 0 else "REFUSED")
    change = ""
    if answer["repair"]:
        marks.append("repaired")
        least = float(
            answer["sigma_p" if answer["repair"]["right_hand_side"] else "sigma_d"]["lower"]
        )
        entries = len(answer["repair"]["right_hand_side"] + answer["repair"]["objective"])
        change = f"change {answer['repair']['norm']:.6g} >= {least:.6g} in {entries} entries"
        again = run([program, "solve", repaired, *flags, "--digits", "0"], patience)
        if again.status in (0, 1) and is_proven_feasible(json.loads(again.output)):
            marks.append("feasible afresh")
    print(
        f"{problem.name:28} {cases:7} {done.cpu_seconds:6.2f} s  {', '.join(marks)}  {change}",
        flush=True,
    )
    return marks


def main() -> int:
    parser = new_parser(__doc__, time_limit=120)
    parser.add_argument("--case", choices="abcdefg", help="None: each name's first letter")
    options = parser.parse_args()
    problems = chosen(options)
    totals: Counter[str] = Counter()
    for problem in problems:
        with tempfile.TemporaryDirectory() as scratch:
            totals.update(measure(problem, options, Path(scratch)))
    print(f"Of {len(problems)}:", ", ".join(f"{count} {mark}" for mark, count in totals.items()))
    return 1 if any(mark.isupper() for mark in totals) else 0


if __name__ == "__main__":
    sys.exit(main())
