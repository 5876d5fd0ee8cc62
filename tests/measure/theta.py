#!/usr/bin/env python3
"""Write the SDP for the Lovasz number of a seeded random graph, in SDPA format.

It has one constraint per edge, and one for the trace. Solve it with

    vericone solve theta.dat-s --method drs --digits 4
"""

import argparse
import itertools
import random
from collections.abc import Iterator
from pathlib import Path


def lines(order: int, edge_count: int, seed: int) -> Iterator[str]:
    """Minimise t such that t I + sum x_e E_e - J is semidefinite."""
    vertices = range(1, order + 1)
    edges = sorted(
        random.Random(seed).sample(list(itertools.combinations(vertices, 2)), edge_count)
    )
    yield from (str(edge_count + 1), "1", str(order), "1" + " 0" * edge_count)
    yield from (f"0 1 {i} {j} 1" for i, j in itertools.combinations_with_replacement(vertices, 2))
    yield from (f"1 1 {i} {i} 1" for i in vertices)
    yield from (f"{number} 1 {i} {j} 1" for number, (i, j) in enumerate(edges, start=2))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--order", type=int, default=400, help="vertices")
    parser.add_argument("--edges", type=int, default=50000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if not 0 <= args.edges <= args.order * (args.order - 1) // 2:
        parser.error("the graph cannot have so many edges")
    args.file.write_text("\n".join(lines(args.order, args.edges, args.seed)) + "\n")


if __name__ == "__main__":
    main()
