"""usage: library_peers.py PEER FILE DIGITS

Runs a solver that comes as a Python package. Its last line of output is JSON: whether it solved
the problem, and the seconds of its set-up and solve, without reading.
"""

import json
import math
import os
import sys
import time
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from timing import LONG_SECONDS, REPEATS


def highs_ipm(path: str, _digits: int) -> tuple[bool, float]:
    import highspy

    solver = highspy.Highs()
    for name, value in (("output_flag", False), ("solver", "ipm"), ("run_crossover", "off")):
        solver.setOptionValue(name, value)
    solver.readModel(path)
    start = time.perf_counter()
    solver.run()
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal, time.perf_counter() - start


def sdpa_gmp(path: str, digits: int) -> tuple[bool, float]:
    import sdpap

    data = sdpap.importsdpa(path)
    tolerance = 10.0**-digits
    options: dict[str, float | str] = {"epsilonStar": tolerance, "epsilonDash": tolerance}
    options |= {"print": "no", "numThreads": os.cpu_count() or 1, "maxIteration": 300}
    options |= {"lambdaStar": 1e4, "lowerBound": -1e20, "upperBound": 1e20}
    start = time.perf_counter()
    outcome = sdpap.solve(*data, options)[4]
    return outcome["phasevalue"] == "pdOPT", time.perf_counter() - start


def _double(number: float | str) -> float:
    return float(Fraction(number) if isinstance(number, str) and "/" in number else number)


def _box_rows(block: dict[str, Any]) -> list[tuple[Any, Any, Any]]:
    import clarabel

    lower, upper = (np.array([_double(end) for end in block[side]]) for side in ("lower", "upper"))
    identity, fixed = sparse.identity(len(lower), format="csr"), lower == upper
    parts = (
        (fixed, 1, lower, clarabel.ZeroConeT),
        (np.isfinite(lower) & ~fixed, 1, lower, clarabel.NonnegativeConeT),
        (np.isfinite(upper) & ~fixed, -1, upper, clarabel.NonnegativeConeT),
    )
    return [
        (sign * identity[chosen], -sign * ends[chosen], cone(int(chosen.sum())))
        for chosen, sign, ends, cone in parts
        if chosen.any()
    ]


def _cone_rows(block: dict[str, Any]) -> list[tuple[Any, Any, Any]]:
    """Give (T, t, K) such that z is in the block exactly when Tz + t is in Clarabel's cone K."""
    import clarabel

    from vericone import Cone

    kind, size = Cone(block["set"]), block["size"]
    change, cone = np.ones(size), clarabel.SecondOrderConeT(size)
    if kind == Cone.SEMIDEFINITE:
        rows, columns = np.tril_indices(size)
        change, cone = np.where(rows == columns, 1, math.sqrt(2)), clarabel.PSDTriangleConeT(size)
    elif kind in (Cone.POWER, Cone.DUAL_POWER):
        weights = np.array([_double(weight) for weight in block["weights"]])
        weights /= weights.sum()
        change[: len(weights)] /= weights if kind == Cone.DUAL_POWER else 1
        cone = clarabel.GenPowerConeT(list(weights), size - len(weights))
        cone = clarabel.PowerConeT(weights[0]) if (size, len(weights)) == (3, 2) else cone
    matrix = sparse.diags(change)
    if kind == Cone.ROTATED:
        matrix = matrix.tolil()
        matrix[:2, :2] = np.array([[1, 1], [1, -1]]) / math.sqrt(2)
    elif kind == Cone.EXPONENTIAL:
        matrix, cone = sparse.csr_matrix(np.eye(3)[::-1]), clarabel.ExponentialConeT()
    elif kind == Cone.DUAL_EXPONENTIAL:
        matrix = sparse.csr_matrix([[0, -1, 0], [0, 0, -1], [math.e, 0, 0]])
        cone = clarabel.ExponentialConeT()
    return [(matrix, np.zeros(matrix.shape[0]), cone)]


@cache
def _clarabel_data(path: str) -> tuple[Any, ...]:
    from vericone import Problem

    problem = Problem.read(path)
    data, n, m = problem.data(), problem.variable_count, problem.row_count
    i, j, values, _ = zip(*data["entries"], strict=True)
    places = np.mod(i, m + 1), np.mod(j, n + 1)  # the objective and the constants come last
    table = sparse.csr_matrix(([_double(value) for value in values], places), (m + 1, n + 1))
    p = sparse.csc_matrix((n, n))
    for quadratic in data["quadratics"]:
        if quadratic["row"] >= 0:
            raise SystemExit("Clarabel takes no quadratic rows")
        i, j, values = zip(*quadratic["entries"], strict=True)
        p = sparse.csc_matrix(([_double(value) for value in values], (j, i)), (n, n))
    changes, shifts, cones = [], [], []
    for block in data["variables"]["blocks"] + data["rows"]["blocks"]:
        parts = _box_rows(block) if "lower" in block else _cone_rows(block)
        changes.append(
            sparse.vstack([part[0] for part in parts] or [sparse.csr_matrix((0, block["size"]))])
        )
        shifts += [part[1] for part in parts]
        cones += [part[2] for part in parts]
    images = sparse.block_diag(changes) @ sparse.vstack([sparse.eye(n, n + 1), table[:m]])
    images, sign = images.tocsc().sorted_indices(), -1 if data["maximise"] else 1
    b = images[:, n].toarray().ravel() + np.concatenate([[], *shifts])
    return sign * p, sign * table[m, :n].toarray().ravel(), -images[:, :n], b, cones


def clarabel_ipm(path: str, _digits: int) -> tuple[bool, float]:
    import clarabel

    data, settings = _clarabel_data(path), clarabel.DefaultSettings()
    settings.verbose = False
    start = time.perf_counter()
    solution = clarabel.DefaultSolver(*data, settings).solve()
    return str(solution.status) in (
        "Solved",
        "PrimalInfeasible",
        "DualInfeasible",
    ), time.perf_counter() - start


if __name__ == "__main__":
    peers = {"highs-ipm": highs_ipm, "sdpa-gmp": sdpa_gmp, "clarabel": clarabel_ipm}
    solved, seconds = peers[sys.argv[1]](sys.argv[2], int(sys.argv[3]))
    for _ in range(REPEATS - 1 if seconds < LONG_SECONDS else 0):
        seconds = min(seconds, peers[sys.argv[1]](sys.argv[2], int(sys.argv[3]))[1])
    print("\n" + json.dumps({"solved": solved, "seconds": seconds}))
