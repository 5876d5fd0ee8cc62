import math
import pickle
import signal
import threading
import time
from fractions import Fraction

import pytest

import vericone
from vericone import Assumption, Node, Problem


def test_bounds_are_exact_and_floats_round_outward(theta):
    result = vericone.solve(theta, digits=40)
    assert result.lower**2 <= 5 <= result.upper**2
    assert result.upper - result.lower < Fraction(3, 10**40)
    lower, upper = result.interval
    assert lower <= result.lower
    assert result.upper <= upper == math.nextafter(lower, math.inf)
    assert result.x[0] == pytest.approx(math.sqrt(5))


def test_results_pickle_with_their_certificate(theta, tmp_path):
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(vericone.solve(theta)))))
    result.write_certificate(tmp_path / "proof")
    theorem = vericone.check(theta, tmp_path / "proof")
    assert (theorem.status, theorem.lower, theorem.upper) == ("optimal", result.lower, result.upper)
    assert not theorem.conditional
    assert vericone.check(theta, tmp_path / "proof", digits=30).status == "bounded"


def test_a_certificate_serves_only_its_own_problem(theta, data, tmp_path):
    narrow, wide = Problem.read(theta).widen(1e-9), Problem.read(theta).widen(1e-6)
    vericone.solve(narrow).write_certificate(tmp_path / "proof")
    assert vericone.check(narrow, tmp_path / "proof").status in ("bounded", "optimal")
    for other in (wide, data / "traps" / "third.mps"):
        with pytest.raises(vericone.NotProvenError):
            vericone.check(other, tmp_path / "proof")


def test_assumptions_are_listed(data):
    problem = data / "pathological" / "b-dual-infeasible.cbf"
    result = vericone.solve(problem, reductions=False, max_bits=53, assume=[Assumption(10)])
    assert -1e-2 < result.lower <= 0
    assert result.json["assumptions"]


def test_classify_and_repair(data):
    result = vericone.classify(data / "pathological" / "f-strongly-infeasible.cbf")
    assert result.json["cases"] == ["f"]
    assert vericone.solve(pickle.loads(pickle.dumps(result)).repaired).upper < math.inf


def test_bad_options(theta):
    with pytest.raises(TypeError, match="tolerance"):
        vericone.solve(theta, tolerance=1)
    for options in ({"digits": -1}, {"digits": 2**32}, {"method": "simplex"}):
        with pytest.raises(vericone.VericoneError):
            vericone.solve(theta, **options)


def test_other_threads_run_and_ctrl_c_ends_a_solve():
    draft = vericone.Draft()
    matrix = draft.cone_variables(vericone.Cone.SEMIDEFINITE, 150)
    draft.add(vericone.OBJECTIVE, matrix, [(7 * k) % 11 - 5 for k in matrix])
    draft.add(draft.rows(150, 1, 1), [i * (i + 3) // 2 for i in range(150)], 1)
    endless = Problem(draft)

    def interrupt():
        time.sleep(0.3)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        vericone.solve(endless, digits=2000)


def test_node_bounds():
    node = Node(Problem.from_arrays([2, 3], [[1, 1]], row_lower=1, lower=0, upper=4))
    assert 2 - 1e-12 < node.bound([2]) <= 2
    assert node.can_prune(1.5)
    assert not node.can_prune(Fraction(5, 2))
    assert node.tighten(3) == [1]
    assert 1 <= node.bounds(1)[1] < 1.001
    node.reset(1)
    node.set_bounds(0, upper="0.1")
    assert node.solve() == pytest.approx(2.9)
    assert node.point() == pytest.approx([0.1, 0.9])
    cut = node.add_cut([0, 1], [1, 1], upper=Fraction(1, 2))
    assert node.prove_infeasible([1, -1])
    assert vericone.solve(node.problem()).status == "infeasible"
    node.drop_cuts(cut)
    assert not node.prove_infeasible([1])


def test_certify_points_and_files(theta, tmp_path):
    solved = vericone.solve(theta)
    solved.write_solution(tmp_path / "points")
    assert vericone.certify(theta, tmp_path / "points").json["verdict"] == "confirmed"
    result = vericone.certify(theta, x=solved.x.round(4), y=solved.y.round(4), value=2.3)
    assert result.json["verdict"] == "refuted"
    assert result.lower**2 <= 5 <= result.upper**2
