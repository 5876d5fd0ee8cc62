"""Chooses the problems of a folder, and reads what is known of them."""

import argparse
import csv
import gzip
import sys
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KINDS = (".dat-s", ".dat", ".sdpa", ".mps", ".qps", ".lp", ".cbf", ".mat")


def _absolute(path: str) -> Path:
    return Path(path).resolve()


def new_parser(description: str | None, time_limit: float) -> argparse.ArgumentParser:
    """Return a parser with the arguments that every measurement of a folder takes."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=_absolute)
    add("--bin", type=_absolute, default=ROOT / "build", help="the programs' folder")
    add("--only", nargs="+", default=["*"], help="patterns of names, with spaces or commas")
    add("--skip", nargs="+", default=[], help="the same, for problems to leave out")
    add("--time-limit", type=float, default=time_limit, help="seconds for each run")
    return parser


def stem(name: str) -> str:
    return Path(name.removesuffix(".gz")).stem


def _matches(name: str, words: list[str]) -> bool:
    patterns = ",".join(words).split(",")
    return any(fnmatch(name, pattern) or fnmatch(stem(name), pattern) for pattern in patterns)


def chosen(options: argparse.Namespace) -> list[Path]:
    problems = [
        path
        for path in sorted(options.folder.iterdir())
        if path.name.lower().removesuffix(".gz").endswith(KINDS)
        and _matches(path.name, options.only)
        and not _matches(path.name, options.skip)
    ]
    if not problems:
        sys.exit(f"{options.folder} has no such problems")
    return problems


def expected(folder: Path) -> dict[str, dict[str, str]]:
    """Return the rows of the folder's expected.csv, if it has one, by file name."""
    table = folder / "expected.csv"
    lines = table.read_text().splitlines() if table.exists() else []
    return {row["file"]: row for row in csv.DictReader(lines)}


def unpacked(problem: Path, folder: Path) -> Path:
    """Copy a problem into a folder, as plain text: peers do not all read gzip."""
    plain, content = folder / problem.name.removesuffix(".gz"), problem.read_bytes()
    plain.write_bytes(gzip.decompress(content) if problem.suffix == ".gz" else content)
    return plain
