"""The search over integers, against enumeration and through the independent checker."""

import itertools
import math
import os
import random
import signal
from fractions import Fraction

import pytest

import vericone
from vericone import CONSTANT, OBJECTIVE, Cone, Draft, Problem, VericoneError
from vericone.distributed import solve_integer

RANGES = [(0, 1), (0, 1), (-2, 2)]
KINDS = ["linear", "objective", "row", "wide", *Cone]
# A point inside each cone, with the cone's size and weights.
INSIDE = {
    Cone.SECOND_ORDER: ([5, 0, 0], 3, None),
    Cone.ROTATED: ([3, 3, 0], 3, None),
    Cone.SEMIDEFINITE: ([5, 0, 5], 2, None),
    Cone.EXPONENTIAL: ([5, 3, -2], 3, None),
    Cone.DUAL_EXPONENTIAL: ([5, 2, -3], 3, None),
    Cone.POWER: ([4, 4, 0], 3, [1, 2]),
    Cone.DUAL_POWER: ([3, 3, 0], 3, [1, 2]),
    "wide": ([9] + [0] * 11, 12, None),
}


def tenths(rng, count, size=15):
    return [Fraction(rng.randint(-size, size), 10) for _ in range(count)]


def mixed(kind, seed, fixed=None):
    """Two switches with big-M rows, a general integer, and three continuous variables."""
    rng = random.Random(f"{kind} {seed}")
    draft = Draft(maximise=kind != "objective" and seed % 2 == 1)
    for k, ends in enumerate(RANGES):
        draft.variables(1, *(ends if fixed is None else (fixed[k], fixed[k])))
    draft.mark_integer(range(3))
    draft.variables(2, 0, 6)
    draft.variables(1)
    everything = range(6)
    draft.add(OBJECTIVE, everything, tenths(rng, 6))
    for k in range(2):
        row = draft.rows(1, upper=0)[0]
        draft.add(row, [3 + k, k], [1, -(10 ** rng.choice([1, 4, 7]))])
    draft.add(draft.rows(1, -3, 3)[0], everything, [*tenths(rng, 5), 1])
    draft.add(draft.rows(1, tenths(rng, 1)[0])[0], everything, tenths(rng, 6))
    if kind in INSIDE:
        centre, size, weights = INSIDE[kind]
        rows = draft.cone_rows(Cone.SECOND_ORDER if kind == "wide" else kind, size, weights)
        for row, entry in zip(rows, centre, strict=True):
            draft.add(row, [*everything, CONSTANT], [*tenths(rng, 6), entry])
    elif kind != "linear":
        row = OBJECTIVE if kind == "objective" else draft.rows(1, upper=7)[0]
        draft.add_quadratic(row, everything, everything, [rng.randint(1, 3) for _ in everything])
    return Problem(draft)


def knapsacks(seed, count, rows=2, top=1):
    rng = random.Random(seed)
    weights = [[rng.randint(20, 99) for _ in range(count)] for _ in range(rows)]
    values = [sum(column) // rows + rng.randint(0, 9) for column in zip(*weights, strict=True)]
    room = [top * sum(row) // 2 for row in weights]
    draft = Draft(maximise=True)
    x = draft.variables(count, 0, top)
    draft.mark_integer(x)
    draft.add(OBJECTIVE, x, values)
    draft.add_matrix(draft.rows(rows, upper=room), x, weights)
    return Problem(draft), values, weights, room


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def checked(problem, result, digits=9):
    theorem = vericone.check(problem, result.certificate, digits=digits)
    theorem = next(t for t in (theorem, *theorem.variants) if t.integer)
    assert theorem.status == result.status
    return theorem


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(int(os.environ.get("VERICONE_SEEDS", "3"))))
def test_mixed_problems_agree_with_enumeration(kind, seed):
    problem = mixed(kind, seed)
    result = vericone.solve(problem, integer=True, digits=7)
    points = itertools.product(*(range(low, high + 1) for low, high in RANGES))
    cases = [vericone.solve(mixed(kind, seed, point), digits=7) for point in points]
    best = max if problem.maximise else min
    assert result.settled
    assert result.json["relaxation"] is False
    for claim in (result, checked(problem, result, 7)):
        assert claim.lower <= best(case.upper for case in cases)
        assert claim.upper >= best(case.lower for case in cases)
    if result.status == "optimal":
        assert all(value == round(value) for value in result.x[:3])


@pytest.mark.parametrize("seed", range(8))
def test_knapsacks_agree_with_enumeration(seed):
    count, top = (11, 1) if seed % 2 else (5, 4)
    problem, values, weights, room = knapsacks(seed, count, top=top)
    best = max(
        dot(values, x)
        for x in itertools.product(range(top + 1), repeat=count)
        if all(dot(row, x) <= most for row, most in zip(weights, room, strict=True))
    )
    result = vericone.solve(problem, integer=True, threads=1 + seed // 4)
    theorem = checked(problem, result)
    assert result.lower == result.upper == theorem.lower == theorem.upper == best
    assert dot(values, result.x) == best


def small(cost, rows, marks, **ends):
    draft = Draft()
    x = draft.variables(len(cost), ends.get("lower", 0), ends.get("upper", math.inf))
    draft.mark_integer(marks)
    draft.add(OBJECTIVE, x, cost)
    for entries, low, high in rows:
        draft.add(draft.rows(1, low, high)[0], x, entries)
    return Problem(draft)


@pytest.mark.parametrize(
    ("problem", "status"),
    [
        (small([1, 1], [([2, 2], 7, 7)], [0, 1]), "infeasible"),
        (small([1, 0], [([2, -2], 1, 1)], [0, 1], lower=-math.inf), "infeasible"),
        (small([1], [], [0], lower="0.2", upper="0.8"), "infeasible"),
        (small([-1, 0], [([2, -3], 1, 1)], [0, 1]), "unbounded"),
        (small([-1, 0], [([0, 2], 1, 1)], [1]), "infeasible"),
        (small([1, 1e30], [([1e-20, 1], 1, math.inf)], [1], upper=1e10), "optimal"),
    ],
)
def test_edge_cases(problem, status, capfd):
    result = vericone.solve(problem, integer=True)
    assert result.status == status
    checked(problem, result)
    assert capfd.readouterr() == ("", "")


def test_exact_and_many_digits():
    problem = small([1, 1], [([7, 3], 8, math.inf)], [0])
    exact = vericone.solve(problem, integer=True, exact=True)
    theorem = checked(problem, exact)
    assert exact.lower == exact.upper == Fraction(4, 3)
    assert theorem.lower <= Fraction(4, 3) <= theorem.upper
    precise = vericone.solve(problem, integer=True, digits=40)
    assert precise.status == "optimal"
    assert precise.lower <= Fraction(4, 3) <= precise.upper


def test_a_tolerance_admits_a_point_that_rounding_excludes():
    problem = small([1], [([0.1], 0.3, 0.3)], [0])
    assert vericone.solve(problem, integer=True).status == "infeasible"
    result = vericone.solve(problem, integer=True, tolerance=1e-9)
    assert (result.status, result.upper) == ("optimal", 3)
    checked(problem, result)


@pytest.fixture(scope="module")
def hard():
    problem = knapsacks(1, 26, rows=4)[0]
    return problem, vericone.solve(problem, integer=True).lower


def test_a_stopped_search_has_bounds_and_resumes(hard, tmp_path):
    problem, optimum = hard
    options = {"integer": True, "search_file": tmp_path / "search"}
    first = vericone.solve(problem, node_limit=30, **options)
    assert (first.status, first.stopped) == ("bounded", True)
    assert first.lower <= optimum <= checked(problem, first).upper < math.inf
    second = vericone.solve(problem, node_limit=30, **options)
    assert first.lower <= second.lower <= second.upper <= first.upper
    last = vericone.solve(problem, **options)
    assert checked(problem, last).upper == last.lower == optimum
    assert vericone.solve(problem, node_limit=1, **options).status == "optimal"


def test_a_search_file_is_not_believed(hard, tmp_path):
    problem, optimum = hard
    path = tmp_path / "search"
    options = {"integer": True, "search_file": path}
    vericone.solve(problem, node_limit=30, **options)
    saved = path.read_bytes()
    with pytest.raises(VericoneError, match="another problem"):
        vericone.solve(knapsacks(2, 5)[0], **options)
    with pytest.raises(VericoneError, match="fewer digits"):
        vericone.solve(problem, digits=12, **options)
    path.write_bytes(saved[:-40])
    with pytest.raises(VericoneError, match="damaged"):
        vericone.solve(problem, **options)
    lines = saved.split(b"\n")
    lines[3] = b"incumbent -99999" + b" 1" * problem.variable_count
    path.write_bytes(b"\n".join(lines))
    assert vericone.solve(problem, **options).lower <= optimum


def test_a_search_file_of_version_1_opens(data, tmp_path):
    path = tmp_path / "search"
    path.write_bytes((data / "search-v1").read_bytes())
    problem = knapsacks(3, 14)[0]
    result = vericone.solve(problem, integer=True, search_file=path)
    assert result.lower == result.upper == vericone.solve(problem, integer=True).upper


def test_dask_gives_one_certificate_though_a_worker_is_killed(hard, client):
    problem, optimum = hard

    class Killing:
        submitted = 0

        def __getattr__(self, name):
            return getattr(client, name)

        def submit(self, *arguments, **options):
            self.submitted += 1
            future = client.submit(*arguments, **options)
            if self.submitted == 4:
                os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
            return future

    killing = Killing()
    result = solve_integer(killing, problem, task_nodes=100)
    assert killing.submitted >= 4
    assert checked(problem, result).upper == result.lower == optimum
    assert "solved 0 nodes" in result.report
    client.wait_for_workers(2)
