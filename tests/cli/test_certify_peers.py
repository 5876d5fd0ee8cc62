"""Verdicts on what real solvers write, against exact answers to small seeded problems.

Each answer is judged for its own problem, and for a changed one, where it is mostly wrong. A solver
that is not installed is left out. VERICONE_TRIALS sets the number of problems of each kind.
"""

import importlib.util
import itertools
import json
import math
import os
import random
import shutil
import subprocess
from collections import Counter
from fractions import Fraction

from programs import InFolder, run

TRIALS = int(os.environ.get("VERICONE_TRIALS", "8"))
LINEAR = (
    "glpsol --lp {} -w {}",
    "glpsol --lp {} --nopresol -w {}",
    "glpsol --lp {} --nopresol -o {}",
    "glpsol --lp {} --nomip --interior -w {}",
    "glpsol --lp {} --nomip --interior -o {}",
    "clp {} -solve -printingOptions all -solution {}",
    "cbc {} -solve -solution {}",
)
SEMIDEFINITE = ("csdp {} {}", "sdpa -ds {} -o {}", "dsdp5 {} -save {}")


def boxed_minimum(cost, rows, size):
    """Of cost.x with a.x <= b for each row (a, b) and 0 <= x <= size, by Fourier and Motzkin."""
    count = len(cost)
    rows = [([*a, 0], b) for a, b in rows] + [([*cost, -1], 0)]
    for j, (sign, end) in itertools.product(range(count), ((-1, 0), (1, size))):
        rows.append(([sign * (k == j) for k in range(count + 1)], end))
    for j in range(count):
        rows = [(a, b) for a, b in rows if a[j] == 0] + [
            ([a[j] * t - c[j] * s for s, t in zip(a, c, strict=True)], a[j] * d - c[j] * b)
            for (a, b), (c, d) in itertools.product(rows, rows)
            if a[j] > 0 > c[j]
        ]
    if any(a[-1] == 0 and b < 0 for a, b in rows):
        return math.inf
    return max(Fraction(b, a[-1]) for a, b in rows if a[-1] < 0)


def minimum(cost, rows):
    near, far = (boxed_minimum(cost, rows, size) for size in (10**6, 10**7))
    return near if near == far else -math.inf


class Linear:
    """Three variables, of which the first `marked` are integers from 0 to 4."""

    suffix = "lp"

    def __init__(self, seed, marked, change):
        draw = random.Random(seed).randint
        self.marked, self.sense = marked, draw(0, 1) * 2 - 1
        self.cost = [draw(1, 5) * (draw(0, 1) * 2 - 1) for _ in range(3)]
        self.rows = [([draw(-3, 6) or 2 for _ in range(3)], draw(-3, 12)) for _ in range(3)]
        if change:
            self.rows = [(a, b + draw(-4, 4)) for a, b in self.rows]
            self.sense *= draw(0, 3) and 1 or -1

    def text(self):
        def terms(factors):
            return " ".join(f"{factor:+} x{j}" for j, factor in enumerate(factors))

        names = [f"x{j}" for j in range(self.marked)]
        lines = ["Minimize" if self.sense > 0 else "Maximize", f" obj: {terms(self.cost)}"]
        lines += [
            "Subject To",
            *(f" r{i}: {terms(a)} <= {b}" for i, (a, b) in enumerate(self.rows)),
        ]
        if names:
            lines += ["Bounds", *(f" {name} <= 4" for name in names), "Generals", " ".join(names)]
        return "\n".join([*lines, "End", ""])

    def least(self, integer):
        cost, count = [self.sense * c for c in self.cost], self.marked
        if not integer:
            ends = [([int(k == j) for k in range(3)], 4) for j in range(count)]
            return minimum(cost, self.rows + ends)
        return min(
            sum(map(int.__mul__, cost, z))
            + minimum(
                cost[count:], [(a[count:], b - sum(map(int.__mul__, a, z))) for a, b in self.rows]
            )
            for z in itertools.product(range(5), repeat=count)
        )


class Eigenvalue:
    """Minimises c x for x I - [p q; q r] semidefinite, and perhaps x <= cap."""

    suffix, sense = "dat-s", 1

    def __init__(self, seed, change):
        draw = random.Random(seed).randint
        self.p, self.q, self.r, self.c = draw(-4, 4), draw(1, 4), draw(-4, 4), draw(-1, 3) or 1
        self.capped, self.cap = draw(0, 2) > 0, draw(0, 9) + 0.25
        self.p += change * draw(1, 5)

    def text(self):
        entries = f"0 1 1 1 {self.p}\n0 1 1 2 {self.q}\n0 1 2 2 {self.r}\n1 1 1 1 1\n1 1 2 2 1\n"
        last = f"0 2 1 1 {-self.cap}\n1 2 1 1 -1" if self.capped else "0 2 1 1 -9\n1 2 1 1 1"
        return f"1\n2\n2 -1\n{self.c}\n{entries}{last}\n"

    def least(self, _):
        top = (self.p + self.r) / 2 + math.hypot((self.p - self.r) / 2, self.q)
        cap = self.cap if self.capped else math.inf
        return math.inf if top > cap else self.c * (top if self.c > 0 else cap)


def is_true(claim, problem, tolerance):
    least = problem.least(claim["integer"])
    value = problem.sense * (claim["value"] or 0)
    slack = tolerance * max(1, abs(value))
    return {
        "optimal": abs(least - value) <= slack,
        "feasible": least <= value + slack,
        "infeasible": least == math.inf,
        "unbounded": least == -math.inf,
        "infeasible or unbounded": math.isinf(least),
    }[claim["status"]]


class Peers(InFolder):
    def answers(self, path, commands):
        solution = self.folder / "answer"
        for command in commands:
            words = command.format(path.name, solution.name).split()
            solution.unlink(missing_ok=True)
            if shutil.which(words[0]):
                subprocess.run(words, cwd=self.folder, capture_output=True, check=False)
            if solution.exists():
                yield command, solution
        if commands is LINEAR and importlib.util.find_spec("highspy"):
            highs = importlib.import_module("highspy").Highs()
            highs.setOptionValue("output_flag", False)
            highs.readModel(str(path))
            highs.run()
            for style in range(5):
                highs.writeSolution(str(solution), style)
                yield f"HiGHS {style}", solution

    def judge(self, problem, path, solution, is_own):
        done = run("certify", path, solution, "--json")
        self.assertNotEqual(done.returncode, 2, done.stderr + done.stdout)
        result = json.loads(done.stdout)
        claim, verdict, reason = result["claim"], result["verdict"], result["reason"]
        if verdict == "confirmed":
            self.assertTrue(is_true(claim, problem, 1e-3), reason)
        elif verdict == "refuted" and not reason.startswith("the point"):
            self.assertFalse(is_true(claim, problem, 1e-7), reason)
        elif verdict == "undecided":
            self.assertTrue(claim["integer"] or claim["status"] == "nothing", reason)
        if is_own and claim["status"] == "optimal" and not claim["inferred"]:
            self.assertNotEqual(verdict, "refuted", reason)
            if problem.least(True) == problem.least(False):
                self.assertEqual(verdict, "confirmed", reason)
        return verdict

    def campaign(self, make, commands):
        seen = Counter()
        for seed in range(TRIALS):
            problems = [make(seed, change) for change in (False, True)]
            paths = [self.folder / f"p{k}.{p.suffix}" for k, p in enumerate(problems)]
            for problem, path in zip(problems, paths, strict=True):
                path.write_text(problem.text())
            for solver, solution in self.answers(paths[0], commands):
                for problem, path in zip(problems, paths, strict=True):
                    with self.subTest(seed=seed, solver=solver, problem=path.name):
                        seen[self.judge(problem, path, solution, path is paths[0])] += 1
        if not seen:
            self.skipTest("no solver is installed")
        self.assertTrue(seen["confirmed"] and seen["refuted"], seen)

    def test_linear(self):
        self.campaign(lambda seed, change: Linear(seed, 0, change), LINEAR)

    def test_integer(self):
        self.campaign(lambda seed, change: Linear(seed, 1 + seed % 3, change), LINEAR)

    def test_semidefinite(self):
        self.campaign(Eigenvalue, SEMIDEFINITE)
