"""A user's own search, which ends with a certificate."""

import math
from fractions import Fraction

import pytest

import vericone

KNAPSACK = """max 10 a + 13 b + 7 c + 8 d {real}
st 5 a + 7 b + 4 c + 5 d + z <= 13
bounds
a <= 1
b <= 1
c <= 1
d <= 1
general a b c d
end
"""


@pytest.fixture(params=[("+ 0 z", 23), ("+ 0.1 z", Fraction(231, 10))])
def knapsack(request, tmp_path):
    path = tmp_path / "knapsack.lp"
    path.write_text(KNAPSACK.format(real=request.param[0]))
    node = vericone.Node(path)
    node.record()
    return path, node, request.param[1]


def search(node, branches):
    """Breadth first, so that the node jumps between branches."""
    while branches:
        node.enter(branches.pop(0))
        node.solve()
        x = node.point()
        if node.prune():
            continue
        node.offer(x)
        free = [j for j in range(4) if node.bounds(j) == (0, 1)]
        if not node.prune() and free:
            branches += node.branch(min(free, key=lambda j: abs(x[j] - 0.5)), 0)
        elif not node.prune():
            node.solve()
            node.prune()


def test_a_search_ends_with_a_certificate(knapsack, tmp_path):
    path, node, optimum = knapsack
    # The cover a + b + c <= 2 is a seventh of the row, rounded.
    assert node.prove_cut([0, 1, 2], [-1, -1, -1], -1, [-1 / 7]) is None
    row = node.prove_cut([0, 1, 2], [-1, -1, -1], -2, [-1 / 7])
    assert node.cut_terms(row) == ([0, 1, 2], [-1, -1, -1])
    search(node, [0])
    result = node.result()
    assert result.status == "optimal"
    assert result.lower <= optimum <= result.upper
    result.write_certificate(tmp_path / "proof")
    assert "marks enforced" in vericone.check(path, tmp_path / "proof").text


def test_a_stopped_search_keeps_its_bound_and_a_rounded_cut_lowers_it(knapsack):
    _, node, optimum = knapsack
    assert node.result().upper == math.inf
    relaxed = node.solve()
    assert not node.prune()
    assert optimum < node.result().upper <= relaxed + 1e-9
    assert node.round_cut([1 / 4], [1, 1, 1 / 4, 0, 0]) == 1
    assert optimum <= node.solve() < relaxed - 0.01


def test_what_is_not_proven_does_not_count(knapsack):
    _, node, optimum = knapsack
    assert node.offer([1, 1, 1, 1, 0]) == -math.inf
    node.offer([1, 0, 1, 0, 0])
    node.add_cut([1], [1], upper=0)
    node.set_bounds(0, upper=0)
    node.solve()
    assert node.can_prune(17)
    assert not node.prune()
    assert node.result().upper >= optimum


def test_misuse_is_explained(knapsack):
    path, node, _ = knapsack
    node.branch(0, 0)
    for call, cause in [
        (lambda: node.enter(3), "no branch 3"),
        (lambda: node.branch(4, 0), "integer variable"),
        (lambda: node.branch(-1, 0), "integer variable"),
        (lambda: node.branch(1, 0.5), "at an integer"),
        (lambda: node.branch(1, 0), "split already"),
        (lambda: node.offer([0]), "5 entries"),
        (lambda: node.prove_cut([9], [1], 0, [0]), "in range"),
        (lambda: node.round_cut([], [0] * 5), "1 multipliers"),
        (lambda: node.cut_terms(0), "no cut"),
        (lambda: node.result(tolerance=1e-9), "no tolerance"),
        (node.record, "already"),
        (vericone.Node(path).prune, "not recording"),
    ]:
        with pytest.raises(vericone.VericoneError, match=cause):
            call()
