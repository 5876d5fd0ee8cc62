import ctypes
import math
import os
import pickle
import signal
import threading
import time
from fractions import Fraction
from pathlib import Path

import pytest

import vericone
from vericone import Assumption, Node, Problem, ProblemCase, State, Status, Verdict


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
    with pytest.raises(TypeError, match="patience"):
        vericone.solve(theta, patience=1)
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


def test_a_step_is_never_rounded_up():
    node = Node(Problem.from_arrays([1], lower=Fraction(1, 8)), step=Fraction(2, 5))
    node.bound([])
    assert not node.can_prune(Fraction(1, 8) + Fraction(2, 5))
    assert node.can_prune("0.52")
    node = Node(Problem.from_arrays([1], lower=0), step=2**53 + 3)
    node.bound([])
    assert not node.can_prune(2**53 + 4)
    step = Fraction(0.4) - Fraction(1, 10**30)
    node = Node(Problem.from_arrays([1], lower=0), step=step)
    node.bound([])
    assert not node.can_prune(step)
    for bad in (-1, math.nan, "a"):
        with pytest.raises(vericone.VericoneError):
            Node(node.problem(), step=bad)


def test_a_radius_is_never_rounded_down():
    draft = vericone.Draft()
    draft.variables(1, 0, 0)
    draft.add(draft.rows(1, 0), vericone.CONSTANT, Fraction(0.3))
    problem = Problem(draft)
    assert vericone.solve(problem.widen("0.29", relative=False)).status == "optimal"
    assert vericone.solve(problem.widen(Fraction(3, 10), relative=False)).upper == math.inf


def test_indices_do_not_wrap_around():
    node = Node(Problem.from_arrays([1], lower=0))
    with pytest.raises(vericone.VericoneError, match="out of range"):
        node.set_bounds(2**64, 1)
    with pytest.raises(vericone.VericoneError, match="out of range"):
        vericone.Draft().add(2**64 - 1, 0, 1)
    with pytest.raises(vericone.VericoneError, match="index"):
        vericone.solve(node.problem(), assume=[Assumption(1, index=-1)])


def test_a_conditional_result_says_so():
    problem = Problem.from_arrays([-1], [[1]], row_upper=10)
    options = {"assume": [Assumption(5)], "ipm_allowed": False, "reductions": False}
    result = vericone.certify(problem, x=["10/2"], **options)
    assert (result.conditional, result.dual_bound) == (True, None)
    assert "conditional" in repr(result)
    assert result.judgement.conditional
    assert not vericone.solve(problem).conditional


@pytest.fixture
def stored():
    return pickle.loads(
        Path(__file__).with_name("pickles").joinpath("version-1.pickle").read_bytes()
    )


def test_a_bound_on_the_dual_says_so(stored):
    assume = [Assumption(10, row=True, dual=True)]
    result = vericone.solve(stored["gap"], assume=assume, reductions=False, max_bits=53)
    theorem = vericone.check(stored["gap"], result.certificate)
    for proof in (result, theorem, stored["gap_result"], stored["gap_theorem"]):
        assert proof.upper < 0  # the problem's own value is 0
        assert (proof.conditional, proof.dual_bound) == (True, "upper")
        assert "upper bounds the dual" in repr(proof)


def test_pickles_of_version_1_open_whole(stored):
    assert vericone.solve(stored["huge"], exact=True).upper == 10**20
    theorem = vericone.check(stored["huge"], stored["huge_result"].certificate)
    assert theorem.status is stored["huge_result"].status is Status.OPTIMAL
    assert stored["certified"].judgement.verdict is Verdict.REFUTED
    assert stored["classified"].diagnosis.cases == {ProblemCase.STRONGLY_INFEASIBLE}
    assert vericone.solve(stored["arrays"]).status == "infeasible"
    with pytest.raises(vericone.NotProvenError):
        stored["certified"].enclosure()


def test_the_enclosure_holds_the_exact_point(theta):
    problem = Problem.from_arrays([1, 1], [[3, 1], [1, 4]], row_lower=1, lower=0)
    result = vericone.solve(problem, exact=True)
    for copy in (result, pickle.loads(pickle.dumps(result))):
        x, y = copy.enclosure(), copy.enclosure(multipliers=True)
        assert x.lower == x.upper == y.lower == y.upper == (Fraction(3, 11), Fraction(2, 11))
    box = vericone.solve(theta, digits=40).enclosure()
    assert box.upper[0] ** 2 >= 5
    assert 5 - Fraction(1, 10**38) < box.lower[0] ** 2 < 5 + Fraction(1, 10**38)


def test_a_diagnosis_is_typed():
    result = vericone.classify(Problem.from_arrays([1], [[1]], row_lower=3, upper=1))
    diagnosis = result.diagnosis
    assert diagnosis.likely is ProblemCase.STRONGLY_INFEASIBLE
    assert diagnosis.primal.state is State.STRICTLY_INFEASIBLE
    assert diagnosis.primal.distance[0] <= 2 <= diagnosis.primal.distance[1]
    assert diagnosis.primal.least_norm == math.inf
    assert diagnosis.conflict.rows[0].index == 0
    assert diagnosis.repair.right_hand_side[0].value == pytest.approx(-2, 0.02)
    assert result.verdict is result.judgement is None


def test_the_enums_have_all_the_library_s_words():
    library = ctypes.CDLL(os.environ.get("VERICONE_LIBRARY") or installed_library())
    for name, kind in (("vc_status_name", Status), ("vc_state_name", State)):
        function = getattr(library, name)
        function.restype = ctypes.c_char_p
        assert [function(k).decode() for k in range(len(kind))] == list(kind)


def installed_library():
    return str(Path(vericone.__file__).with_name("libvericone.so"))


def test_a_damaged_certificate_in_memory_is_refused(theta):
    certificate = vericone.solve(theta).certificate
    for damaged in (b"", certificate[:-20], certificate + b"\0more"):
        with pytest.raises(vericone.NotProvenError):
            vericone.check(theta, damaged)


def test_ctrl_c_reaches_the_checker(theta, monkeypatch):
    certificate, flags, outcomes = vericone.solve(theta).certificate, [], []
    call, make = vericone.options.call, vericone.commands.make

    def call_and_keep_the_flag(name, *arguments):
        flags.extend([arguments[1]._obj] if name == "options_set_stop_flag" else [])
        return call(name, *arguments)

    def interrupt_and_make(*arguments):
        time.sleep(0.05)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        while not flags[0].value:
            time.sleep(0.01)
        try:
            make(*arguments)
        except TimeoutError:
            outcomes.append("stopped")

    monkeypatch.setattr(vericone.options, "call", call_and_keep_the_flag)
    monkeypatch.setattr(vericone.commands, "make", interrupt_and_make)
    with pytest.raises(KeyboardInterrupt):
        vericone.check(theta, certificate)
    assert outcomes == ["stopped"]


@pytest.mark.parametrize("on_threads", [False, True])
def test_solves_leave_no_memory_behind(on_threads):
    rows = [["0.12345678901234567890123", 1], [1, "0.7"]]
    problem = Problem.from_arrays([1, 1], rows, row_lower=1, lower=0)

    def resident_bytes_after(count):
        for _ in range(count):
            thread = threading.Thread(target=vericone.solve, args=[problem], kwargs={"exact": True})
            for step in (thread.start, thread.join) if on_threads else (thread.run,):
                step()
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")

    before = resident_bytes_after(50)
    assert resident_bytes_after(300) - before < 300 * 20_000
