import json
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import vericone
from vericone import CONSTANT, OBJECTIVE, Cone, Draft, Problem


def exact_optimum(problem):
    result = vericone.solve(problem, exact=True)
    assert result.lower == result.upper
    return result.lower


@pytest.mark.parametrize(
    "number",
    [0.1, "0.1", Decimal("0.1"), Fraction(1, 3), 2**60 + 1, np.float32(0.1), np.int64(2**60 + 1)],
)
def test_numbers_are_taken_exactly(number):
    problem = Problem.from_arrays([number, 0.5], lower=[1, 0], upper=2)
    assert exact_optimum(problem) == Fraction(number.item() if hasattr(number, "item") else number)


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_array, sparse.coo_matrix])
def test_matrices_of_every_kind(kind):
    problem = Problem.from_arrays(
        [1, 1], kind([[3, 1], [1, 4]]), row_upper=[1, 1], lower=0, constant=2, maximise=True
    )
    assert exact_optimum(problem) == 2 + Fraction(5, 11)


@pytest.mark.parametrize("p", [[[2, 1], [1, 2]], np.array([[2.0, 2.0], [0.0, 2.0]])])
def test_a_quadratic_form_need_not_be_symmetric(p):
    result = vericone.solve(Problem.from_arrays([-1, -1], p=p))
    assert result.status == "optimal"
    assert result.lower <= Fraction(-1, 3) <= result.upper


def mixture():
    draft = Draft(maximise=True)
    t, *x = draft.variables(5, ["-inf", 1, 2, 3, "0.1"], ["inf", 1, 2, 3, "0.1"])
    power = draft.cone_variables(Cone.POWER, 3, [Fraction(1, 3), 2])
    draft.add(draft.rows(1, upper=1)[0], power[:2], 1)
    draft.add(OBJECTIVE, [t, power[2], CONSTANT], [-1, "0.3", 5])
    draft.add_quadratic(OBJECTIVE, t, t, "-0.2")
    draft.nuclear_norm(t, np.reshape(x, (2, 2)))
    draft.name_variable(t, "größe")
    draft.mark_integer(x[0])
    return Problem(draft)


def test_problems_pickle_with_their_exact_data(theta):
    for problem in (mixture(), Problem.read(theta), Problem.read(theta).widen(1e-6)):
        copy = pickle.loads(pickle.dumps(problem))
        assert (copy.digest, copy.data()) == (problem.digest, problem.data())


def test_data_of_version_1_still_opens(data):
    stored = json.loads((data / "problem-v1" / "mixture.json").read_text())
    assert Problem.from_data(stored).data() == mixture().data()


def test_a_written_problem_reads_back(theta, tmp_path):
    Problem.read(theta).write(tmp_path / "copy.dat-s")
    assert Problem.read(tmp_path / "copy.dat-s").digest == Problem.read(theta).digest


def test_functions():
    draft = Draft()
    t, *x = draft.variables(3, [-math.inf, 3, 4], [math.inf, 3, 4])
    draft.add(OBJECTIVE, t, 1)
    draft.p_norm(t, x, 3)
    draft.log_sum_exp(t, x)
    result = vericone.solve(Problem(draft))
    assert result.status == "optimal"
    assert result.lower**3 <= 91 <= result.upper**3


def test_intervals_are_rounded_outward():
    draft = Draft()
    draft.add_intervals(OBJECTIVE, draft.variables(1, 1, 1), "0.1", "0.3")
    result = vericone.solve(Problem(draft))
    assert 0.099 < result.lower <= Fraction(1, 10)
    assert Fraction(3, 10) <= result.upper < 0.301


def test_bad_input_names_its_cause(tmp_path):
    with pytest.raises(OSError, match="missing"):
        Problem.read(tmp_path / "missing")
    with pytest.raises(vericone.VericoneError, match="expected 2 entries"):
        Problem.from_arrays([1, 1], lower=[0, 0, 0])
    with pytest.raises(vericone.VericoneError):
        Problem.from_arrays([math.nan])
    with pytest.raises(TypeError, match="not a real number"):
        Problem.from_arrays([1j])
    draft = Draft()
    Problem(draft)
    with pytest.raises(vericone.VericoneError, match="already"):
        draft.variables(1)


@pytest.fixture
def doubtful(tmp_path):
    path = tmp_path / "doubtful.mps"
    path.write_text(
        "NAME\nROWS\n N cost\n L cap\nCOLUMNS\n pears cost -1 cap 1\n"
        "RHS\n rhs cap 1e20 cost 4\nENDATA\n"
    )
    return path


def test_a_doubtful_line_gives_a_warning(doubtful):
    with pytest.warns(vericone.ReadingWarning, match="doubtful.mps:8"):
        problem = Problem.read(doubtful)
    assert "huge-is-infinite" in problem.reading
    assert vericone.solve(problem).status == "unbounded"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("options", "value"),
    [
        ({"literal_infinity": True}, -(10**20) - 4),
        ({"reading": "literal-infinity", "constant_sign": "plus"}, -(10**20) + 4),
        ({"sense": "max"}, -4),
    ],
)
def test_a_reading_survives_pickling(doubtful, options, value):
    problem = Problem.read(doubtful, **options)
    assert exact_optimum(pickle.loads(pickle.dumps(problem))) == value
    for original in (problem, problem.widen(1e-9)):
        result = vericone.solve(pickle.loads(pickle.dumps(original)))
        assert vericone.check(original, result.certificate).lower == result.lower


@pytest.mark.filterwarnings("ignore")
def test_names(doubtful):
    problem = Problem.read(doubtful)
    assert (problem.variable_names, problem.row_names) == (("pears",), ("cap",))
    assert problem.row_index("cap") == mixture().variable_index("größe") == 0
    assert mixture().variable_names[:2] == ("größe", "x1")
    with pytest.raises(KeyError):
        problem.variable_index("cap")
    for options in ({"sense": "up"}, {"reading": ["sideways"]}):
        with pytest.raises(vericone.VericoneError):
            Problem.read(doubtful, **options)
