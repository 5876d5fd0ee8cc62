import pytest

import vericone


def test_a_node_refuses_changes_that_a_restated_cone_would_not_follow(data):
    """Minimise t with x^2 - t^2 <= -4. The three changes give 1, 3 and -10, and never 2."""
    node = vericone.Node(data / "misread" / "node.lp")
    for change in (
        lambda: node.set_constant(0, 1),
        lambda: node.set_bounds(0, upper=-5, row=True),
        lambda: node.set_bounds(0, -10, 10),
    ):
        with pytest.raises(vericone.VericoneError, match="read as a cone"):
            change()
    node.set_bounds(0, 3, 10)
    assert 2.999 < node.solve() <= 3


def test_an_assumption_on_every_variable_is_refused_where_some_were_added(data):
    with pytest.raises(vericone.VericoneError, match="added coordinates"):
        vericone.solve(data / "misread" / "lift.cbf", assume=[vericone.Assumption(2)])
