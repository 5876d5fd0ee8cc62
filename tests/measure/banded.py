"""Writes a banded LP and a banded SOCP at each size, for benchmark.py to show how cost grows."""

import argparse
import random
from pathlib import Path

WIDTH = 6


def banded(variables: int, cone: str) -> str:
    """Minimise c.x with Ax = b and x in triples of the cone. Both sides have an interior."""
    generator = random.Random(variables)
    triples = variables // 3
    inside = (3, 1, 1) * triples
    costs, entries, offsets = [float(entry) for entry in inside], [], []
    for row in range(triples - 1):
        multiplier, image = generator.randint(-8, 8) / 4, 0.0
        for column in range(3 * row, 3 * row + WIDTH):
            value = generator.choice((-1, 1)) * generator.randint(8, 64) / 32
            entries.append(f"{row} {column} {value}")
            image += value * inside[column]
            costs[column] += value * multiplier
        offsets.append(f"{row} {-image}")
    sections = {
        "VER": ["3"],
        "OBJSENSE": ["MIN"],
        "VAR": [f"{3 * triples} {triples}", *[f"{cone} 3"] * triples],
        "CON": [f"{len(offsets)} 1", f"L= {len(offsets)}"],
        "OBJACOORD": [str(len(costs)), *(f"{j} {cost}" for j, cost in enumerate(costs))],
        "ACOORD": [str(len(entries)), *entries],
        "BCOORD": [str(len(offsets)), *offsets],
    }
    return "".join("\n".join([name, *lines, "\n"]) for name, lines in sections.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sizes", type=int, nargs="*", default=[10**4, 10**5, 10**6])
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for size in arguments.sizes:
        for name, cone in (("lp", "L+"), ("socp", "Q")):
            (arguments.folder / f"{name}-{size}.cbf").write_text(banded(size, cone))


if __name__ == "__main__":
    main()
