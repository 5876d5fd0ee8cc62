"""The separate verdicts of certify, and points with the sizes that a file states."""

from fractions import Fraction

import pytest

import vericone


def test_expect_takes_in_the_point(data):
    solutions = data / "solutions"
    good = vericone.certify(solutions / "mix.lp", solutions / "mix.qsopt.sol").judgement
    good.expect("confirmed")
    assert good.point_objective == Fraction(52711, 480)
    bad = vericone.certify(solutions / "mix.lp", solutions / "mix.garbage.cbc.sol").judgement
    assert (bad.verdict, bad.value_within_tolerance.verdict) == ("confirmed", "confirmed")
    assert (bad.point_as_written.verdict, bad.point_within_tolerance.tolerance) == ("refuted", 1e-6)
    with pytest.raises(AssertionError, match="violates row steel"):
        bad.expect("confirmed")


def test_points_need_no_entries_that_a_reading_added(tmp_path):
    norm = tmp_path / "norm.cbf"
    norm.write_text(
        "VER\n4\nOBJSENSE\nMIN\nVAR\n2 1\nF 2\nCON\n3 2\nONENORM 2\nL+ 1\nOBJACOORD\n1\n0 -1\n"
        "ACOORD\n3\n0 1 1\n1 0 1\n2 1 -1\nBCOORD\n1\n2 1\n"
    )
    vericone.certify(norm, x=[1, 1], y=[1, -1, 1]).judgement.expect("confirmed")
    with pytest.raises(vericone.VericoneError, match="needs 2"):
        vericone.certify(norm, x=[1, 1, 1])
    cone = tmp_path / "cone.lp"
    cone.write_text("Min\n t\nst\n a: x = 3\n b: y = 4\n q: [ x^2 + y^2 - t^2 ] <= 0\nEnd\n")
    vericone.certify(cone, x=[5, 3, 4], y=[0.6, 0.8, -0.1]).judgement.expect("confirmed")
