"""Problems that each need one late stage of the search, against their exact answers."""

import random
from decimal import Decimal
from fractions import Fraction

from programs import DATA, InFolder, answer, run

EDGES = DATA / "edges"


def bounded_real_lemma(order):
    """Minimises the squared peak gain of the sum of 1 / (s + k), for k from 1 to the order."""
    pairs = [(i, j) for j in range(1, order + 1) for i in range(1, j + 1)]
    last = order + 1
    lines = [len(pairs) + 1, 1, last, "0 " * len(pairs) + "1"]
    for number, (i, j) in enumerate(pairs, 1):
        lines += [f"0 1 {i} {j} 1", f"{number} 1 {i} {j} {i + j}"]
        lines += [f"{number} 1 {k} {last} -1" for k in {i, j}]
    lines.append(f"{len(pairs) + 1} 1 {last} {last} 1")
    return "".join(f"{line}\n" for line in lines)


def separable_logistic(samples):
    """Minimises the sum of log(1 + exp(-k w)) over w, whose infimum is 0."""
    entries, constants = [], []
    for k in range(samples):
        t, u, v, row = 3 * k + 1, 3 * k + 2, 3 * k + 3, 7 * k
        entries += [(row, u, 1), (row + 2, t, -1), (row + 3, v, 1), (row + 5, t, -1)]
        entries += [(row + 5, 0, -k - 1), (row + 6, u, -1), (row + 6, v, -1)]
        constants += [(row + 1, 1), (row + 4, 1), (row + 6, 1)]
    costs = [(3 * k + 1, 1) for k in range(samples)]
    text = f"VER\n3\nOBJSENSE\nMIN\nVAR\n{3 * samples + 1} 1\nF {3 * samples + 1}\n"
    text += f"CON\n{7 * samples} {3 * samples}\n" + "EXP 3\nEXP 3\nL+ 1\n" * samples
    for name, items in (("OBJACOORD", costs), ("ACOORD", entries), ("BCOORD", constants)):
        text += f"{name}\n{len(items)}\n" + "".join(" ".join(map(str, i)) + "\n" for i in items)
    return text


def section(name, items):
    return f"{name}\n{len(items)}\n" + "".join(" ".join(map(str, i)) + "\n" for i in items)


def square(root):
    """The terms of the square of a polynomial, and the entries of its Gram matrix, by degree."""
    pairs = [(i, j) for i in range(len(root)) for j in range(len(root))]
    degrees = range(2 * len(root) - 1)
    terms = [(d, sum(root[i] * root[j] for i, j in pairs if i + j == d)) for d in degrees]
    return terms, [(i + j, 0, i, j, 1) for i, j in pairs if i >= j]


def gram_problem(root, multiple=False):
    """Is the square a sum of squares? Or else, how large a multiple of it is one?"""
    terms, entries = square(root)
    text = f"VER\n3\nOBJSENSE\nMAX\nPSDVAR\n1\n{len(root)}\n"
    text += "VAR\n1 1\nF 1\n" * multiple + f"CON\n{len(terms)} 1\nL= {len(terms)}\n"
    if not multiple:
        return text + section("FCOORD", entries) + section("BCOORD", [(d, -c) for d, c in terms])
    text += section("OBJACOORD", [(0, 1)]) + section("FCOORD", entries)
    return text + section("ACOORD", [(d, 0, -c) for d, c in terms])


def moment_problem(root, negative=False):
    """The least value of the square under pseudo-moments. Or else, can it be -1?"""
    terms, entries = square(root)
    text = f"VER\n3\nOBJSENSE\nMIN\nVAR\n{len(terms)} 1\nF {len(terms)}\nPSDCON\n1\n{len(root)}\n"
    if negative:
        text += "CON\n1 1\nL= 1\n" + section("ACOORD", [(0, d, c) for d, c in terms])
    text += section("BCOORD", [(0, 1)]) if negative else section("OBJACOORD", terms)
    return text + section("HCOORD", [(0, d, i, j, 1) for d, _, i, j, _ in entries])


def staircase(size, reach):
    """A banded LP with the optimum 3 * size, whose units range over 2 * reach powers of ten."""
    draw = random.Random(1).randint
    units = [draw(-reach, reach) for _ in range(size)]
    text = "Minimize\n" + " + ".join(f"3e{u} x{j}" for j, u in enumerate(units)) + "\nst\n"
    for i in range(size):
        own, columns = draw(-reach, reach), [(i + k) % size for k in range(3)]
        text += " + ".join(f"1e{own + units[j]} x{j}" for j in columns) + f" >= 3e{own}\n"
    return text + "End\n"


class HardProblems(InFolder):
    def proven(self, name, text, *options, command="solve"):
        problem, proof = self.folder / name, self.folder / "proof"
        problem.write_text(text)
        result = answer(command, problem, "--certificate", proof, *options)
        self.assertEqual(run(problem, proof, program="vericone-check").returncode, 0)
        return result

    def assert_encloses(self, result, value):
        self.assertEqual(result["status"], "optimal")
        self.assertTrue(Fraction(result["lower"]) <= value <= Fraction(result["upper"]))

    def test_a_rational_part_of_an_irrational_face_serves_each_goal(self):
        root = [-2, 0, 0, 1]
        self.assert_encloses(self.proven("point.cbf", gram_problem(root)), 0)
        self.assertEqual(self.proven("ray.cbf", gram_problem(root, True))["status"], "unbounded")
        self.assert_encloses(self.proven("dual.cbf", moment_problem(root)), 0)
        refuted = self.proven("farkas.cbf", moment_problem(root, True))
        self.assertEqual(refuted["status"], "infeasible")

    def test_a_rational_part_that_long_vectors_span(self):
        self.assert_encloses(self.proven("long.cbf", gram_problem([-200003, 71, 0, 100019])), 0)

    def test_extreme_units_need_no_more_than_doubles(self):
        options = ("--max-bits", 53, "--reading", "literal-infinity")
        self.assert_encloses(self.proven("units.lp", staircase(100, 30), *options), 300)

    def test_a_thin_interior(self):
        result = self.proven("gain.dat-s", bounded_real_lemma(13))
        self.assert_encloses(result, sum(Fraction(1, k) for k in range(1, 14)) ** 2)

    def test_a_point_that_only_rounding_kept_inside_its_cone(self):
        self.assert_encloses(self.proven("fit.cbf", separable_logistic(6), "--digits", 30), 0)

    def test_a_falling_objective_is_not_followed_to_high_precision(self):
        result = answer("solve", DATA / "pathological" / "e-no-improving-ray.cbf")
        self.assertEqual(result["status"], "unbounded")
        self.assertFalse([note for note in result["notes"] if note.startswith("At 256 bits")])

    def test_a_quadratic_row_with_no_interior(self):
        problem = (
            "NAME tangent\nROWS\n N cost\n L disc\n G line\nCOLUMNS\n x cost 1 line 3\n y line 4\n"
            "RHS\n rhs disc 1 line 5\nQCMATRIX disc\n x x 1\n y y 1\nENDATA\n"
        )
        self.assert_encloses(self.proven("tangent.mps", problem), Fraction(3, 5))

    def test_a_long_chain_of_faces(self):
        result = self.proven("chain.cbf", (DATA / "deep-chain.cbf").read_text(), command="classify")
        self.assertEqual(result["cases"], ["g"])

    def test_a_small_linear_program_gets_the_precision_it_needs(self):
        nearly_one = "1." + "0" * 299 + "1"
        problem = f"Minimize\n x + y\nSubject To\n x - y >= 1\n x - {nearly_one} y <= 0\nEnd\n"
        forced = answer("solve", "-", "--max-bits", 4096, input=problem)
        self.assertEqual(self.proven("parallel.lp", problem)["status"], forced["status"])

    def edge(self, name, *options, command="solve"):
        return self.proven(name, (EDGES / name).read_text(), *options, command=command)

    def test_a_side_that_is_done_before_it_has_a_point(self):
        self.assert_encloses(self.edge("crash-solve.cbf"), 0)
        self.assert_encloses(self.edge("crash-classify-form.cbf", command="classify"), 0)
        self.assertEqual(self.edge("crash-classify.cbf", command="classify")["cases"], ["f"])

    def test_a_tiny_problem_gets_any_precision(self):
        self.assert_encloses(self.edge("exp700.cbf"), Fraction(Decimal(700).exp()))

    def test_faces_behind_nearly_dependent_equations(self):
        self.assertEqual(self.edge("near-dependent-weakly-infeasible.cbf")["status"], "infeasible")

    def test_multipliers_of_zero(self):
        result = self.edge("sos-no-interior.cbf")
        self.assert_encloses(result, 0)
        self.assertEqual(result["lower"], "0")

    def test_interval_data_gets_the_digits_that_its_radii_allow(self):
        result = self.edge("sqrt60.dat-s", "--relative-radius", "1e-58", "--digits", 30)
        self.assertEqual(result["status"], "optimal")
        self.assertTrue(Fraction(result["lower"]) ** 2 < 2 < Fraction(result["upper"]) ** 2)
        wide = self.edge("sqrt60.dat-s", "--relative-radius", "1e-6", "--digits", 30)
        self.assertEqual(wide["status"], "bounded")
        self.assertFalse([note for note in wide["notes"] if note.startswith("At 106 bits")])

    def test_a_quadratic_whose_face_has_no_simple_fraction(self):
        """(x - y)^2 <= 0 and x^2 <= 2."""
        problem = (
            "NAME line\nROWS\n N cost\n L same\n G x\n L disc\n"
            "COLUMNS\n x cost -1 x 1\n y cost -1\n"
            "RHS\n rhs disc 2\nQCMATRIX same\n x x 1\n x y -1\n y x -1\n y y 1\n"
            "QCMATRIX disc\n x x 1\nENDATA\n"
        )
        result = self.proven("line.mps", problem, "--digits", 20)
        self.assertEqual(result["status"], "optimal")
        self.assertTrue(Fraction(result["upper"]) ** 2 < 8 < Fraction(result["lower"]) ** 2)
