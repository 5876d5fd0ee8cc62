"""Runs vericone beside the installed peers on a folder of problems. Use an idle machine.

Programs are compared as whole processes. Python packages are compared by their set-up and solve
with our solve and proof, so without reading. A time is the best of three runs, or of one long run.
"""

import argparse
import importlib.util
import json
import math
import os
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from picture import draw
from problems import ROOT, chosen, expected, new_parser, stem, unpacked
from timing import run_on_all_cores, run_repeatedly

PROGRAMS = {
    "csdp": (".dat-s", "csdp {file}"),
    "sdpa": (".dat-s", "sdpa -ds {file} -o out -numThreads {cores}"),
    "dsdp": (".dat-s", "dsdp5 {file}"),
    "qsopt-ex": (".mps", "esolver {file}"),
}
PACKAGES = {
    "highs-ipm": (".mps", "highspy"),
    "clarabel": (".qps .cbf .mat", "clarabel"),
    "sdpa-gmp": (".dat-s", "sdpap"),
}
USUAL_DIGITS = 16  # above this, only SDPA-GMP and QSopt_ex are peers


@dataclass
class Comparison:
    seconds: float
    ratio: float  # ours over the peer's
    megabytes: float | None = None
    solved: bool = True


@dataclass
class Row:
    name: str
    status: str = "failed"
    gap: float = math.inf
    seconds: float = math.inf
    solving: float = math.inf
    proving: float = 0
    megabytes: float = 0
    peers: dict[str, Comparison] = field(default_factory=dict)

    @property
    def settled(self) -> bool:
        return self.status in ("optimal", "infeasible", "unbounded")


def run_vericone(file: Path, options: argparse.Namespace) -> Row:
    command = [str(options.bin / "vericone"), "solve", file.name, "--json"]
    command += ["--digits", str(options.digits), "--time-limit", str(options.time_limit)]
    runs = run_repeatedly(command, file.parent, 2 * options.time_limit + 10)
    best = min(runs, key=lambda run: run.seconds)
    if not best.output:
        return Row(file.stem)
    answer = json.loads(best.output)
    gap = math.inf if answer["gap"] is None else answer["gap"]
    parts = answer["seconds"]["solve"], answer["seconds"]["verify"]
    return Row(file.stem, answer["status"], gap, best.seconds, *parts, best.megabytes)


def run_peer(peer: str, file: Path, row: Row, options: argparse.Namespace) -> Comparison | None:
    """Return None if the peer is not installed, or does not take this kind of file."""
    kinds, how = (PROGRAMS | PACKAGES)[peer]
    if file.suffix.lower() not in kinds.split():
        return None
    if peer in PROGRAMS:
        command = [word.format(file=file.name, cores=os.cpu_count()) for word in how.split()]
        if not shutil.which(command[0]):
            return None
        runs = run_repeatedly(command, file.parent, options.time_limit)
        best = min(runs, key=lambda run: run.seconds)
        return Comparison(best.seconds, row.seconds / best.seconds, best.megabytes, best.finished)
    if not importlib.util.find_spec(how):
        return None
    command = [sys.executable, str(Path(__file__).with_name("library_peers.py"))]
    command += [peer, file.name, str(options.digits)]
    done = run_on_all_cores(command, file.parent, options.time_limit)
    if done.status != 0:
        print(f"{peer}: {done.complaint.splitlines()[-1:]}", file=sys.stderr)
        return Comparison(done.seconds, 0, solved=False)
    answer = json.loads(done.output.splitlines()[-1])
    ratio = (row.solving + row.proving) / answer["seconds"]
    return Comparison(answer["seconds"], ratio, solved=answer["solved"])


def measure(source: Path, options: argparse.Namespace) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        file = unpacked(source, Path(folder))
        row = run_vericone(file, options)
        for peer in options.peers:
            if comparison := run_peer(peer, file, row, options):
                row.peers[peer] = comparison
    return row


def describe(row: Row) -> str:
    line = f"{row.name:22} {row.status:10} {row.gap:7.1e} {row.seconds:8.3f} s"
    line += f" (proof {row.proving:.3f}) {row.megabytes:5.0f} MB"
    for name, peer in row.peers.items():
        line += f" | {name} {peer.seconds:.3f} s"
        line += f" {peer.megabytes:.0f} MB" if peer.megabytes else ""
        line += "" if peer.solved else " unsolved"
    return line


def summarise(rows: list[Row], digits: int) -> None:
    settled = [row for row in rows if row.settled]
    print(f"\n{len(settled)} of {len(rows)} settled at {digits} digits")
    if gaps := [row.gap for row in rows if row.gap < math.inf]:
        print(f"{len(gaps)} with both bounds, median gap {statistics.median(gaps):.1e}")
    if shares := [row.proving / row.solving for row in settled if row.solving > 0]:
        print(f"proving over solving: median {statistics.median(shares):.2f}")
    ratios: dict[str, list[float]] = {}
    for row in settled:
        found = {name: peer.ratio for name, peer in row.peers.items() if peer.solved}
        if len(found) > 1:
            found["the fastest peer"] = max(found.values())
        for name, ratio in found.items():
            ratios.setdefault(name, []).append(ratio)
    for name, values in ratios.items():
        print(
            f"time over {name}: geometric mean {statistics.geometric_mean(values):.2f},"
            f" worst {max(values):.2f}, on the {len(values)} that both settle"
        )


def write_picture(rows: list[Row], options: argparse.Namespace) -> None:
    table = expected(options.folder).values()
    theirs = {stem(line["file"]): float(line["vsdp_gap"]) for line in table if line["vsdp_gap"]}
    rows = [row for row in rows if row.status not in ("infeasible", "unbounded")]
    gaps = {row.name: (row.gap, theirs[row.name]) for row in rows if row.name in theirs}
    title = f"Proven relative gaps on {options.folder.name}, with --digits {options.digits}"
    options.picture.write_text(draw(gaps, title))


def parse_options() -> argparse.Namespace:
    parser = new_parser(__doc__, time_limit=120)
    parser.add_argument("--digits", type=int, default=7, help="the gap to prove")
    parser.add_argument(
        "--peers", nargs="*", choices=PROGRAMS | PACKAGES, help="None: all that fit"
    )
    parser.add_argument(
        "--picture", type=Path, help="an SVG of our gaps and the vsdp_gap of FOLDER/expected.csv"
    )
    options = parser.parse_args()
    if options.peers is None:
        usual = [peer for peer in PROGRAMS | PACKAGES if peer != "sdpa-gmp"]
        options.peers = usual if options.digits <= USUAL_DIGITS else ["sdpa-gmp", "qsopt-ex"]
    return options


def main() -> None:
    options = parse_options()
    os.environ["PYTHONPATH"] = str(ROOT / "src" / "python")
    os.environ["VERICONE_LIBRARY"] = str(options.bin / "libvericone.so")
    rows = []
    for source in chosen(options):
        rows.append(measure(source, options))
        print(describe(rows[-1]), flush=True)
    summarise(rows, options.digits)
    if options.picture:
        write_picture(rows, options)


if __name__ == "__main__":
    main()
