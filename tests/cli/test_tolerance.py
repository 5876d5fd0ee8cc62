"""The tolerant problem, asked for and unasked."""

import math
import random
from fractions import Fraction

from programs import InFolder, answer, run

THREE_ROWS = "min\n x + y\nst\n x = 0.1\n y = 0.2\n x + y = 0.30000000000000004\nend\n"
# With exact thirds, y = -x would change nothing. As written, it reaches 0 at a size of 1e16.
FAR_OPTIMUM = """min\n t\nst\n t - 0.3333333333333333 x - 0.33333333333333337 y >= 0
 t + x + y >= 2\nbounds\n x free\n y free\nend\n"""
# Minimise -X11 over the semidefinite variables X of order 2 with X22 = 1.
OPEN_CONE = """VER\n3\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nCON\n1 1\nL= 1
OBJFCOORD\n1\n0 0 0 -1\nFCOORD\n1\n0 0 1 1 1\nBCOORD\n1\n0 -1\n"""
TOLERANCE = ("--tolerance", "1e-9")


def square(last):
    """(x + y)^2/2 - x - y, but for the coefficient of y^2."""
    return f"min\n - x - y + [ x^2 + 2 x * y + {last} y^2 ] / 2\nst\n x - y <= 5\nend\n"


class Tolerance(InFolder):
    def file(self, text, name="problem.lp"):
        (self.folder / name).write_text(text)
        return self.folder / name

    def encloses(self, result, value, width=1e-6):
        lower, upper = Fraction(result["lower"]), Fraction(result["upper"])
        self.assertTrue(lower <= Fraction(value) <= upper <= lower + width, result)

    def near(self, result, value):
        for end in ("lower", "upper"):
            self.assertAlmostEqual(float(result[end]), value, delta=1e-6 * max(1, abs(value)))

    def theorem(self, problem, *flags, command="solve"):
        certificate = self.folder / "proof.cert"
        run(command, problem, *flags, "--certificate", certificate)
        checked = run(problem, certificate, program="vericone-check")
        self.assertEqual(checked.returncode, 0, checked.stderr)
        return checked.stdout

    def test_the_tolerance_is_the_decimal_that_was_typed(self):
        problem = self.file("max\n x + y\nst\n x <= 0.5\n y <= 1000\nend\n")
        result = answer("solve", problem, "--tolerance", "0.001", "--exact")
        self.assertEqual((result["exact"], result["tolerance"]), ("1001501/1000", 0.001))
        self.assertNotIn("within_tolerance", result)

    def test_the_theorem_names_its_problem(self):
        text = self.theorem(self.file(THREE_ROWS), *TOLERANCE, "--size", "12.5")
        for words in ("not about the problem as written", "by 1e-9 times", "R = 12.5"):
            self.assertIn(words, text)
        self.assertNotIn("The problem is feasible", text)

    def test_bad_values(self):
        problem = self.file(THREE_ROWS)
        for flag in ("--tolerance", "--size"):
            for value in ("0", "-1", "nan", "inf", "1e400", "1e-9x", ""):
                done = run("solve", problem, flag, value)
                self.assertEqual(done.returncode, 2, (flag, value))
                self.assertIn(flag, done.stderr)

    def test_a_size_that_decides_is_named(self):
        problem = self.file("max\n x\nst\n x - y <= 1\nend\n")
        result = answer("solve", problem, *TOLERANCE, "--size", "100")
        self.near(result, 100)
        self.assertTrue(result["size_decides"])
        self.assertIn("size limit decides", run("solve", problem, "--size", "100").stdout)
        result = answer("solve", problem, *TOLERANCE)
        self.assertEqual((result["status"], result["size"]), ("unbounded", None))

    def test_a_chosen_size_grows(self):
        for text in ("max\n x\nst\n 1e-4 x <= 1e4\nend\n", "min\n x\nst\n 1e-8 x >= 1\nend\n"):
            result = answer("solve", self.file(text), *TOLERANCE)
            self.near(result, 1e8)
            self.assertFalse(result["size_decides"])

    def test_infeasible_within_a_size_is_not_infeasible(self):
        problem = self.file("min\n x\nst\n x >= 50\nend\n")
        report = run("solve", problem, "--size", "10").stdout
        self.assertIn("Proven infeasible within size 10", report)
        self.assertNotIn("The problem is infeasible", self.theorem(problem, "--size", "10"))
        result = answer("solve", self.file("min\n x\nst\n x <= -1\nend\n"), *TOLERANCE)
        self.assertEqual((result["status"], result["size"]), ("infeasible", None))

    def test_a_cone_of_variables_is_limited(self):
        problem, points = self.file(OPEN_CONE, "problem.cbf"), self.folder / "points.sol"
        result = answer("solve", problem, "--size", "10", "--solution", points)
        self.encloses(result, -19)
        self.assertTrue(result["size_decides"])
        self.assertNotEqual(run("certify", problem, points).returncode, 2)
        self.assertIn("trace <= R", self.theorem(problem, "--size", "10"))

    def test_only_a_slightly_indefinite_quadratic_is_shifted(self):
        problem = self.file(square("0.9999999999999"))
        self.near(answer("solve", problem, *TOLERANCE), -0.5)
        self.assertIn("the objective gains", self.theorem(problem, *TOLERANCE))
        self.near(answer("solve", problem)["within_tolerance"], -0.5)
        self.assertNotIn("gains", self.theorem(self.file(square("1")), *TOLERANCE))
        self.assertIn("nonconvex", answer("solve", self.file(square("0.9999")), *TOLERANCE))

    def test_readings_that_restate_rows(self):
        lifted = self.file(
            "VER\n4\nOBJSENSE\nMAX\nVAR\n1 1\nF 1\nCON\n2 1\nONENORM 2\n"
            "OBJACOORD\n1\n0 1\nACOORD\n1\n1 0 100\nBCOORD\n1\n0 100\n",
            "problem.cbf",
        )
        self.near(answer("solve", lifted, *TOLERANCE, "--size", "2"), 1)
        cone = self.file(
            "Minimize\n obj: x\nSubject To\n q: [ x^2 + y^2 - t^2 ] <= 0\n"
            "Bounds\n 0.0001 <= x <= 1\n 0 <= t <= 0.00000001\nEnd\n"
        )
        self.assertIn("loosened only as that cone", self.theorem(cone, *TOLERANCE))

    def test_a_family(self):
        problem = self.file("min\n x\nst\n 2 x >= 2\nend\n")
        flags = ("--tolerance", "0.25", "--absolute-radius", "0.5", "--uncertain", "c")
        result = answer("solve", problem, *flags)
        self.encloses(result, "0.375", 1.2)
        self.encloses(result, "1.125", 1.2)
        self.assertIn("absolute radius", self.theorem(problem, *flags))

    def test_unasked_where_rounding_breaks_a_balance(self):
        problem = self.file(THREE_ROWS)
        for command in ("solve", "classify"):
            result = answer(command, problem)
            self.assertEqual(result["status"], "infeasible")
            self.near(result["within_tolerance"], 0.3)
            first = run(command, problem).stdout.splitlines()[0]
            self.assertIn("Infeasible as written, but only by about 2e-17. Within a", first)
            text = self.theorem(problem, command=command)
            self.assertIn("The problem is infeasible.", text)
            self.assertIn("The tolerant problem is feasible.", text)

    def test_unasked_where_the_optimum_is_far_away(self):
        result = answer("solve", self.file(FAR_OPTIMUM))
        self.assertEqual(result["status"], "optimal")
        self.near(result, 0)
        self.near(result["within_tolerance"], 0.5)

    def test_a_broken_balance_needs_no_high_precision(self):
        numbers, n = random.Random(1), range(6)
        supply, demand = ([numbers.random() for _ in n] for _ in range(2))
        demand = [d * sum(supply) / sum(demand) for d in demand]
        while sum(Fraction(repr(d)) for d in demand) <= sum(Fraction(repr(s)) for s in supply):
            demand[0] = math.nextafter(demand[0], 9)
        cost = " + ".join(f"{numbers.randint(1, 9)} x{i}{j}" for i in n for j in n)
        rows = [" + ".join(f"x{i}{j}" for j in n) + f" <= {supply[i]!r}" for i in n]
        rows += [" + ".join(f"x{i}{j}" for i in n) + f" >= {demand[j]!r}" for j in n]
        problem = self.file("\n".join(["min", cost, "st", *rows, "end\n"]))
        result = answer("solve", problem, "--max-bits", "53")
        self.assertEqual(result["status"], "infeasible")
        self.assertLess(result["within_tolerance"]["infeasible_by"], 1e-15)

    def test_well_posed_only_by_rounding(self):
        rows = "min\n x + 2 y\nst\n x >= 0.1\n y >= 0.2\n x + y <= {}\nend\n"
        for limit, proven in (("0.29999999999999996", True), ("0.30000000000000004", False)):
            problem = self.file(rows.format(limit))
            result = answer("classify", problem)
            self.assertEqual(result["posedness"], "well-posed")
            self.assertEqual(result["near_another_case"]["proven"], proven)
            self.assertLess(result["near_another_case"]["distance"], 5e-17)
            self.assertIn("another case", run("classify", problem).stdout)
        for limit in ("0.2", "0.4"):
            self.assertNotIn("near_another_case", answer("classify", self.file(rows.format(limit))))

    def test_plain_answers_come_alone(self):
        for rows in ("x >= 0.1234567890123456", "x <= -1", "x >= 1\n x <= 0.99999"):
            for sense in ("min", "max"):
                result = answer("solve", self.file(f"{sense}\n x\nst\n {rows}\nend\n"))
                self.assertNotIn("within_tolerance", result)
                self.assertNotIn("tolerance", result)
