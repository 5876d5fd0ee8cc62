"""Atom by atom: the proven value is the atom's own, or a caveat says why not."""

import importlib
import inspect
import math
import pkgutil
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.atoms.affine import wraps
from cvxpy.constraints import PowCone3DApprox, RelEntrConeQuad
from cvxpy.reductions.dgp2dcp import canonicalizers as geometric
from cvxpy.reductions.reduction import Reduction
from cvxpy.transforms.partial_optimize import partial_optimize
from cvxpy.utilities.canonical import Canonical
from scipy import sparse

from vericone._cvxpy import caveats as tables
from vericone.cvxpy import Vericone, caveats, certify, prove

pytestmark = pytest.mark.filterwarnings("ignore")

VECTOR = np.array([0.75, 2.0, 1.5])
MATRIX = np.array([[2.0, 0.5, -1.0], [0.5, 3.0, 0.25], [-1.0, 0.25, 1.5]])
HERMITIAN = np.array([[2, 0.5 + 1j], [0.5 - 1j, 3]])
NEARLY_SYMMETRIC = np.array([[1, 2], [2 + 1e-9, 1]])
v, m = cp.Variable(3), cp.Variable((3, 3), symmetric=True)
h, z = cp.Variable((2, 2), hermitian=True), cp.Variable(2, complex=True)
s = cp.Variable(nonneg=True)
VALUES = {v: VECTOR, m: MATRIX, h: HERMITIAN, z: np.array([1 + 2j, -0.5j]), s: 2.0}

EXACT = """
    abs(v - 1); cummax(v); cumsum(m, axis=1); dotsort(v, [2, 1]); entr(v); exp(v); geo_mean(v)
    geo_mean(v, [1, 2, 4]); geo_mean(v, approx=False); huber(v, 1); kl_div(v, v[::-1]); log(v)
    log1p(v); log_det(m); log_sum_exp(m, axis=0); logistic(v); lambda_max(m); lambda_min(m)
    lambda_sum_largest(m, 2); lambda_sum_smallest(m, 1.5); matrix_frac(v, m); max(m, axis=1)
    matrix_frac(v, np.diag([1.0, 2, 4])); maximum(v, 1); min(v); minimum(v, 1); norm1(m); norm2(v)
    norm_inf(m); normNuc(m); norm(m, 1); pnorm(v, 3); pnorm(v, 0.5); pnorm(v, -2); sigma_max(m)
    pnorm(v, 4, approx=False); pnorm(v, Fraction(7, 3)); power(v, 3); power(v, Fraction(1, 3))
    power(v, -2); power(v, 4, approx=False); power(v, -1, approx=False); power(v, 0.3, approx=False)
    square(v); sqrt(v); inv_pos(v); pos(v - 1); neg(v - 1); scalene(v - 1, 2, 3); harmonic_mean(v)
    inv_prod(v); mixed_norm(m, 2, 1); ptp(v); tv(m); quad_form(v, MATRIX); quad_over_lin(v, s)
    quad_over_lin(v, 4); sum_squares(m, axis=0); rel_entr(v, v[::-1]); sum_largest(v, 1.5)
    sum_smallest(v, 2); tr_inv(m); von_neumann_entr(m); xexp(s); mean(v[:2]); var(v[:2])
    broadcast_to(v, (2, 3)); concatenate([v, v]); hstack([v, 1]); vstack([v, v]); stack([v, v])
    bmat([[m, m]]); diag(v); diag(m, 1); diff(v); upper_tri(m); vec_to_upper_tri(v); trace(m)
    convolve(VECTOR, v); conv(VECTOR, v); kron(MATRIX, m); multiply(VECTOR, v); outer(VECTOR, v)
    matmul(MATRIX, m); sparse.csr_array(MATRIX) @ m @ sparse.csr_array(MATRIX); vdot(VECTOR, v)
    scalar_product(VECTOR, v); v[[2, 0]]; m[1:].T; v / 4; 0.1 * v + 0.7 * m[0]; squeeze(m[:1])
    einsum("ij,j->i", MATRIX, v); sum(m, axis=0); vec(m, "C"); promote(s, (2,))
    deep_flatten([v, m])
    partial_trace(kron(np.eye(2), m), (2, 3)); partial_transpose(kron(np.eye(2), m), (2, 3))
    permute_dims(m, (1, 0)); swapaxes(m, 0, 1); moveaxis(m, [0], [1]); abs(z); real(conj(z) * 1j)
    imag(z / (1 + 1j)); norm1(z); norm_inf(z); pnorm(z, 3); sum_squares(z); quad_form(z, HERMITIAN)
    lambda_max(h); lambda_sum_largest(h, 1); log_det(h); normNuc(h); sigma_max(h); matrix_frac(z, h)
    von_neumann_entr(h); real(trace(HERMITIAN @ h)); quad_form(v, psd_wrap(MATRIX))
"""
INEXACT = {
    "loggamma(2 * v)": "loggamma",
    "log_normcdf(v)": "log_normcdf",
    "power(v, 3, approx=False)": "power",
    "power(v, math.pi)": "exponent 3.14",
    "power(abs(v) - 1, 2, approx=False)": "negative",
    "pnorm(v, 3, approx=False)": "pnorm",
    "pnorm(v, math.e)": "pnorm",
    "geo_mean(v, [1, math.pi, 2])": "geo_mean",
    "geo_mean(v, [1, 2, 7], approx=False)": "geo_mean",
    "geo_mean(v, [1, 0, 1]) + geo_mean(v, [1, 1, 0])": "two geo_means",
    "geo_mean(v[:1])": "only term",
    "inv_prod(v[:2], approx=False)": "power",
    "cvar(v, 0.3)": "cvar",
    "std(v)": "std",
    "mean(v)": "combines",
    "0.1 * v + 0.2 * v": "combines",
    "(v + 1e17) + 1": "combines",
    "0.1 * square(0.5 * v) * 0.3": "combines",
    "quad_over_lin(v, 3)": "combines",
    "quad_over_lin(v, -1)": "denominator",
    "2**v": "combines",
    "v + sqrt(2)": "combines",
    "v * ceil(1.5)": "ceil",
    "matrix_frac(v, MATRIX)": "matrix_frac",
    "exp(quad_form(v, MATRIX))": "rounded factor",
    "square(s) + pos(quad_form(v, MATRIX))": "rounded factor",
    "sum_largest(v, 4)": "exceeds",
    "sum_largest(v, Fraction(4, 3))": "rounds k",
    "lambda_sum_largest(m, 4)": "exceeds",
    "tr_inv(Variable((2, 2)))": "tr_inv",
    "lambda_max(Variable((2, 2), symmetric=True) + NEARLY_SYMMETRIC)": "nearly symmetric",
    "real(z * (1e-6 + 1j))": "real part",
    "real(Variable((2, 2), complex=True, diag=True))": "attributes",
    "sum_squares(h, axis=0)": "axes",
    "Variable(pos=True)": "pos=True",
    "v * Parameter(nonneg=True, value=-1e-12)": "nearly has",
    "square(wraps.nonneg_wrap(abs(v) - 1))": "nonneg_wrap",
    "von_neumann_entr(m, (2, 2))": "von_neumann_entr",
    "quantum_rel_entr(m, MATRIX)": "quantum_rel_entr",
    "quantum_cond_entr(Variable((4, 4), symmetric=True), [2, 2])": "quantum_rel_entr",
    "perspective(sum_squares(v), s)": "perspective",
    "suppfunc(x := Variable(3), [norm2(x) <= 1])(v)": "suppfunc",
    "partial_optimize(Problem(Minimize(s), [s >= v]), [s])": "partial_optimize",
}
GEOMETRIC = """
    p[0] + p[1]; p[0] / p[1]; prod(p); sum(q, axis=0); cumprod(p); q @ p; trace(q); exp(p)
    log(p[0])
    xexp(p); maximum(p, p[::-1]); minimum(p, p[::-1]); max(q); min(q); norm1(p); norm_inf(p)
    pnorm(p, 4); power(p, 0.3); geo_mean(p); gmatmul(MATRIX[:2, :2], p); quad_over_lin(p, p[0])
    one_minus_pos(q); diff_pos(p[1], p[0]); eye_minus_inv(q); resolvent(q, 1); pf_eigenvalue(q)
    diag(q); q.T[0]; hstack([p, p]); vstack([p, p]); upper_tri(q); p[[1, 0]]
"""
p, q = cp.Variable(2, pos=True), cp.Variable((2, 2), pos=True)
VALUES |= {p: np.array([1.5, 2.0]), q: np.array([[0.1, 0.2], [0.3, 0.4]])}


def listed(table):
    return [text.strip() for text in table.replace("\n", ";").split(";") if text.strip()]


def expression(text):
    others = {"Fraction": Fraction, "partial_optimize": partial_optimize}
    others |= {"sparse": sparse, "wraps": wraps}
    return eval(text, vars(cp.atoms) | vars(cp) | globals() | others)


def value_at_the_point(function):
    for variable in function.variables():
        variable.value = VALUES[variable]
    return function.value


def at_the_point(function, convex):
    sense = cp.Minimize if convex else cp.Maximize
    fixed = [x == VALUES[x] for x in function.variables() if x in VALUES]
    return cp.Problem(sense(function), fixed)


@pytest.mark.parametrize("text", listed(EXACT))
def test_an_exact_atom_has_its_own_value_and_no_caveat(text):
    atom = expression(text)
    weights = 2.0 ** (np.arange(atom.size) % 10).reshape(atom.shape)
    proof = prove(at_the_point(cp.sum(cp.multiply(weights, atom)), atom.is_convex()))
    assert proof.caveats == ()
    value = weights.ravel() @ np.ravel(value_at_the_point(atom))
    assert proof.result.interval == pytest.approx([value, value], 1e-8, 1e-8)


@pytest.mark.parametrize("text", listed(GEOMETRIC))
def test_an_exact_geometric_atom(text):
    function = atom if (atom := expression(text)).is_scalar() else cp.prod(atom)
    convex = function.is_log_log_convex()
    assert caveats(cp.Problem((cp.Minimize if convex else cp.Maximize)(function)), gp=True) == ()
    proof = prove(at_the_point(function, convex), gp=True)
    assert proof.result.interval == pytest.approx([value_at_the_point(function).item()] * 2, 1e-7)
    assert "logarithms" in proof.caveats[0]


@pytest.mark.parametrize("text", INEXACT)
def test_an_inexact_step_is_named(text):
    function = cp.sum(expression(text))
    assert INEXACT[text] in " ".join(caveats(at_the_point(function, function.is_convex())))


@pytest.mark.parametrize("text", ["pnorm(p, 3)", "geo_mean(p, [1, 2])", "p[0] ** Fraction(1, 3)"])
def test_a_rounded_geometric_exponent_is_named(text):
    assert "exponents" in caveats(cp.Problem(cp.Minimize(expression(text))), gp=True)[0]


def test_constraints():
    def of(constraint):
        return " ".join(caveats(cp.Problem(cp.Minimize(0), [constraint])))

    a, b, c = v
    assert not of(cp.SOC(m[0, :2], m[1:], axis=1)) + of(cp.ExpCone(m, 2 * m, m + 1))
    assert not of(cp.PowCone3D(v, m[0], m[1], 0.3)) + of(cp.PowConeND(v[:2], c, [0.25, 0.75]))
    assert not of(h >> 0) + of(cp.NonPos(v)) + of(v <= [1, math.inf, 0.1]) + of(cp.Zero(z))
    assert not of(cp.transforms.indicator([v >= 0]) <= 1) + of(cp.Variable((2, 2, 2)) >> 0)
    assert "sum" in of(cp.PowConeND(v[:2], c, [0.1, 0.9]))
    assert "PowCone3DApprox" in of(PowCone3DApprox(a, b, c, 0.3))
    assert "RelEntrConeQuad" in of(RelEntrConeQuad(v, v, v, 2, 2))
    assert "combines" in of(cp.Variable((2, 2)) + np.array([[0, 0.1], [0.2, 0]]) >> 0)


def test_an_unknown_atom_gets_a_caveat():
    class Trace(cp.Trace):
        pass

    assert "does not know" in " ".join(caveats(cp.Problem(cp.Minimize(Trace(m)))))


def test_a_perspective_can_be_solved():
    model = at_the_point(cp.perspective(cp.sum_squares(v), s), convex=True)
    assert model.solve(solver=Vericone()) == pytest.approx(VECTOR @ VECTOR / 2)
    x = cp.Variable((2, 2), PSD=True)
    model = cp.Problem(cp.Minimize(cp.perspective(cp.trace(x), s)), [x[0, 1] == 1, s == 2])
    model.solve(solver=cp.CLARABEL)
    assert certify(model).result.verdict == "confirmed"


# The next tests fail when CVXPY gains something: read its source, and add it to the tables.


def descendants(base, *packages):
    for package in map(importlib.import_module, packages):
        for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
            if ".solvers" not in module.name:
                importlib.import_module(module.name)
    found = [base]
    for kind in found:
        found += [k for k in kind.__subclasses__() if k.__module__.startswith("cvxpy.")]
    return {k.__name__ for k in found if not k.__module__.startswith("cvxpy.tests")}


def test_every_class_has_a_rule():
    never_in_a_model = """
        AffAtom Atom AxisAtom BinaryOperator Canonical Cone Constraint Elementwise Expression Leaf
        LogicExpression _NaryLogicExpression Objective SvecPSD SymbolicQuadForm UnaryOperator Wrap
    """
    classes = descendants(Canonical, "cvxpy.atoms", "cvxpy.constraints", "cvxpy.transforms")
    assert classes - set(never_in_a_model.split()) - {"FiniteSet"} == set(tables.RULES)
    assert {k.__name__ for k in geometric.CANON_METHODS} - {"FiniteSet"} <= set(
        tables.GEOMETRIC_RULES
    )


def test_every_function_is_tried():
    """A function leaves no class of its own, so only a trial can classify it."""
    tried = " ".join([EXACT, GEOMETRIC, *INEXACT]).replace("(", "( ").split()
    functions = {name for name, _ in inspect.getmembers(cp.atoms, inspect.isfunction)}
    assert {name for name in functions if f"{name}(" not in tried} == set()


def test_every_reduction_of_a_solving_chain_is_classified():
    chain = importlib.import_module("cvxpy.reductions.solvers.solving_chain")
    used = {
        name
        for name, kind in inspect.getmembers(chain, inspect.isclass)
        if issubclass(kind, Reduction) and not name.endswith(("Solver", "Chain"))
    }
    never_for_us = {"ExtractDirectCones", "SOCDim3", "Valinvec2mixedint"}
    assert used - never_for_us <= tables.EXACT_REDUCTIONS
