"""A result and a theorem say which problem they are about."""

import pickle

import vericone

SHORT_BY_ROUNDING = (
    "min\n x + y\nst\n a: x = 0.1\n b: y = 0.2\n sum: x + y = 0.30000000000000004\nend\n"
)


def test_a_tolerant_theorem_is_kept_apart_from_the_problem_as_written(tmp_path):
    path = tmp_path / "sum.lp"
    path.write_text(SHORT_BY_ROUNDING)
    result = pickle.loads(pickle.dumps(vericone.solve(path, tolerance=1e-9, size=100)))
    assert (result.status, result.tolerance, result.size) == ("optimal", 1e-9, 100)
    theorem = vericone.check(path, result.certificate)
    assert (theorem.status, theorem.tolerance) == ("unknown", None)
    (tolerant,) = theorem.variants
    assert (tolerant.status, tolerant.tolerance, tolerant.size) == ("optimal", 1e-9, 100)
    assert abs(tolerant.lower - 0.3) < 1e-8
