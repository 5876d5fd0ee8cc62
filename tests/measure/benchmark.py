"""Runs vericone beside the installed peers on a folder of problems. Use an idle machine.

Programs are compared as whole processes. Python packages are compared by their set-up and solve
with our solve and proof, so without reading. A time is the best of three runs, or of one long run.
"""

import argparse
import csv
import gzip
import importlib.util
import json
import math
import os
import shutil
import statistics
import sys
import tempfile
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path

from picture import draw
from timing import run_repeatedly

ROOT = Path(__file__).resolve().parents[2]
KINDS = (".dat-s", ".mps", ".qps", ".lp", ".cbf", ".mat")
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


def run_vericone(file: Path, arguments: argparse.Namespace) -> Row:
    command = [str(arguments.bin / "vericone"), "solve", file.name, "--json"]
    command += ["--digits", str(arguments.digits), "--time-limit", str(arguments.time_limit)]
    runs = run_repeatedly(command, file.parent, 2 * arguments.time_limit + 10)
    best = min(runs, key=lambda run: run.seconds)
    if not best.output:
        return Row(file.stem)
    answer = json.loads(best.output)
    gap = math.inf if answer["gap"] is None else answer["gap"]
    parts = answer["seconds"]["solve"], answer["seconds"]["verify"]
    return Row(file.stem, answer["status"], gap, best.seconds, *parts, best.megabytes)


def run_peer(peer: str, file: Path, row: Row, arguments: argparse.Namespace) -> Comparison | None:
    """Return None if the peer is not installed, or does not take this kind of file."""
    kinds, how = (PROGRAMS | PACKAGES)[peer]
    if file.suffix.lower() not in kinds.split():
        return None
    if peer in PROGRAMS:
        command = [word.format(file=file.name, cores=os.cpu_count()) for word in how.split()]
        if not shutil.which(command[0]):
            return None
        runs = run_repeatedly(command, file.parent, arguments.time_limit)
        best = min(runs, key=lambda run: run.seconds)
        return Comparison(best.seconds, row.seconds / best.seconds, best.megabytes, best.finished)
    if not importlib.util.find_spec(how):
        return None
    command = [sys.executable, str(Path(__file__).with_name("library_peers.py"))]
    command += [peer, file.name, str(arguments.digits)]
    runs = run_repeatedly(command, file.parent, arguments.time_limit)
    answers = [json.loads(run.output.splitlines()[-1]) for run in runs if "solved" in run.output]
    if not answers:
        return None if runs[0].finished else Comparison(runs[0].seconds, 0, solved=False)
    seconds = min(answer["seconds"] for answer in answers)
    return Comparison(seconds, (row.solving + row.proving) / seconds, solved=answers[0]["solved"])


def measure(source: Path, arguments: argparse.Namespace) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, source.name.removesuffix(".gz"))
        content = source.read_bytes()
        file.write_bytes(gzip.decompress(content) if source.suffix == ".gz" else content)
        row = run_vericone(file, arguments)
        for peer in arguments.peers:
            if comparison := run_peer(peer, file, row, arguments):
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


def write_picture(rows: list[Row], arguments: argparse.Namespace) -> None:
    table = csv.DictReader((arguments.folder / "expected.csv").read_text().splitlines())
    theirs = {_stem(line["file"]): float(line["vsdp_gap"]) for line in table if line["vsdp_gap"]}
    rows = [row for row in rows if row.status not in ("infeasible", "unbounded")]
    gaps = {row.name: (row.gap, theirs[row.name]) for row in rows if row.name in theirs}
    title = f"Proven relative gaps on {arguments.folder.name}, with --digits {arguments.digits}"
    arguments.picture.write_text(draw(gaps, title))


def _stem(name: str) -> str:
    return Path(name.removesuffix(".gz")).stem


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bin", type=Path, default=ROOT / "build", help="folder of the programs")
    parser.add_argument("--only", default="*", help="patterns of problem names, with commas")
    parser.add_argument("--skip", default="", help="the same, for problems to leave out")
    parser.add_argument("--digits", type=int, default=7)
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--peers", nargs="*", choices=PROGRAMS | PACKAGES, help="default: all")
    parser.add_argument(
        "--picture", type=Path, help="an SVG of our gaps and the vsdp_gap of FOLDER/expected.csv"
    )
    arguments = parser.parse_args()
    arguments.bin, arguments.folder = arguments.bin.resolve(), arguments.folder.resolve()
    if arguments.peers is None:
        usual = [peer for peer in PROGRAMS | PACKAGES if peer != "sdpa-gmp"]
        arguments.peers = usual if arguments.digits <= USUAL_DIGITS else ["sdpa-gmp", "qsopt-ex"]
    return arguments


def main() -> None:
    arguments = parse_arguments()
    os.environ["PYTHONPATH"] = str(ROOT / "src" / "python")
    os.environ["VERICONE_LIBRARY"] = str(arguments.bin / "libvericone.so")
    rows = []
    for source in sorted(arguments.folder.iterdir()):
        chosen, skipped = (
            any(fnmatch(_stem(source.name), pattern) for pattern in patterns.split(","))
            for patterns in (arguments.only, arguments.skip)
        )
        if source.name.lower().removesuffix(".gz").endswith(KINDS) and chosen and not skipped:
            rows.append(measure(source, arguments))
            print(describe(rows[-1]), flush=True)
    summarise(rows, arguments.digits)
    if arguments.picture:
        write_picture(rows, arguments)


if __name__ == "__main__":
    main()
