"""The separate verdicts on a value and a point, and the readers that go by names."""

import json
from fractions import Fraction

from programs import DATA, InFolder, answer, run

SOLUTIONS = DATA / "solutions"
MIX = SOLUTIONS / "mix.lp"
# The supplies exceed the demand by 1e-16, and all must be shipped.
ROUNDED = "Min\n 2 x + 3 y\nst\n a: x = 0.1\n b: y = 0.2000000000000001\n sum: x + y = 0.3\nEnd\n"


def letters(result):
    """Overall; the value as written and within tolerance; then the point likewise."""
    parts = [result["overall"]]
    for part in filter(None, (result["value"], result["point"])):
        parts += [part["as_written"], part["within_tolerance"]]
    return "".join(part["verdict"][0] for part in parts)


class WithFiles(InFolder):
    def file(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def judge(self, problem, solution, *flags):
        problem = self.file("problem", problem) if isinstance(problem, str) else problem
        solution = self.file("answer", solution) if isinstance(solution, str) else solution
        certificate = self.folder / "proof.cert"
        result = answer("certify", problem, solution, *flags, "--certificate", certificate)
        self.assertNotIn("error", result)
        self.assertEqual(run(problem, certificate, program="vericone-check").returncode, 0)
        return result


class Verdicts(WithFiles):
    def test_a_point_is_not_refuted_by_the_error_of_terms_that_cancel(self):
        problem = "Min\n y\nst\n c: 3e305*pi x - 1e305*pi x - 2e305*pi x + y = 0\nEnd\n"
        files = self.file("p.lp", problem), self.file("s", "# Objective value = 0\nx 1\ny 0\n")
        self.assertEqual(letters(answer("certify", *files))[-2:], "uu")

    def test_a_quadratic_row_that_is_met_within_tolerance_is_not_refuted_as_a_cone(self):
        problem = "Min\n x\nst\n q: [ x^2 + y^2 - t^2 ] <= 0\nBounds\n x >= 1e-4\n t <= 1e-8\nEnd\n"
        solution = "# Objective value = 0.0001\nx 0.0001\ny 0\nt 0\n"
        result = self.judge(problem, solution, "--tolerance", "1e-6")
        self.assertEqual(letters(result)[::2], "uuu")

    def test_the_value_and_the_point_are_judged_apart(self):
        for solution, verdicts in (
            ("mix.qsopt.sol", "ccccc"),
            ("mix.scip.sol", "cccrc"),
            ("mix.garbage.cbc.sol", "rccrr"),
            ("mix.suboptimal.cbc.sol", "rrrcc"),
        ):
            with self.subTest(solution):
                self.assertEqual(letters(self.judge(MIX, SOLUTIONS / solution)), verdicts)

    def test_a_feasible_point_must_have_the_stated_value(self):
        result = self.judge(MIX, "=obj= 109.81458333\na 5.1\n")
        self.assertEqual((letters(result), result["verdict"]), ("rccrr", "confirmed"))
        self.assertEqual(result["point"]["objective"], "1581/100")

    def test_decimals_are_taken_as_written(self):
        result = self.judge(SOLUTIONS / "small-lp.mps", "x 1.6\ny 1.2\n")
        self.assertEqual((letters(result), result["point"]["objective"]), ("ccccc", "-14/5"))

    def test_rounded_data_needs_a_tolerance_to_pass(self):
        text = "=obj= 0.8\nx 0.1\ny 0.2\n"
        result = self.judge(ROUNDED, text)
        self.assertEqual((letters(result), result["verdict"]), ("rrcrc", "refuted"))
        self.assertEqual(result["within_tolerance"]["status"], "optimal")
        words = ("certify", self.folder / "problem", self.folder / "answer")
        self.assertIn("give a --tolerance", run(*words).stdout)
        self.assertNotIn("give a --tolerance", run(*words, "--tolerance", "1e-9").stdout)
        for tolerance in ("1e-9", "1e-4"):
            result = self.judge(ROUNDED, text, "--tolerance", tolerance)
            self.assertEqual((letters(result), result["verdict"]), ("crcrc", "confirmed"))
        for value in ("0.7", "0.9"):
            result = self.judge(ROUNDED, text.replace("0.8", value), "--tolerance", "1e-9")
            self.assertEqual(letters(result), "rrrrr")

    def test_the_size_leaves_room_for_the_point(self):
        problem = "Max\n x\nst\n r: 0.000000001 x <= 1\nEnd\n"
        result = self.judge(problem, "x 1e9\n", "--tolerance", "1e-9")
        self.assertEqual(letters(result), "ccccc")
        self.assertGreater(Fraction(result["lower"]), 10**9 - 1)

    def test_an_answer_without_a_point(self):
        words = (SOLUTIONS / "unbounded.lp", SOLUTIONS / "unbounded.qsopt.sol")
        self.assertEqual(letters(self.judge(*words)), "ccc")
        self.assertEqual(letters(self.judge(MIX, "=infeas=\n")), "rrr")

    def test_a_matrix_is_judged_exactly(self):
        problem = SOLUTIONS / "root-two.dat-s"
        for x, verdicts in (
            ("1.4142135623730951", "cc"),
            ("1.414213562373095", "rc"),
            ("1.4", "rr"),
        ):
            self.assertEqual(letters(self.judge(problem, f"{x}\n"))[3:], verdicts)

    def test_the_report_starts_with_the_overall_verdict(self):
        report = run("certify", MIX, SOLUTIONS / "mix.garbage.cbc.sol").stdout
        self.assertRegex(report, r"\AVerdict: refuted: the point violates row steel by 1394.7")

    def test_the_exit_status_is_0_only_for_the_expected_verdict(self):
        for problem, solution, verdict in (
            (MIX, "mix.scip.sol", "confirmed"),
            (MIX, "mix.garbage.cbc.sol", "refuted"),
            (SOLUTIONS / "crates.mps", "crates.scip.sol", "undecided"),
        ):
            for expected in ("confirmed", "refuted", "undecided"):
                done = run("certify", problem, SOLUTIONS / solution, "--expect", expected)
                self.assertEqual(done.returncode, int(expected != verdict))
        self.assertEqual(run("certify", MIX, MIX, "--expect", "refuted").returncode, 2)


class Integers(WithFiles):
    def test_the_search_decides_what_the_relaxation_leaves_open(self):
        for problem, solution, verdicts, optimum in (
            ("bigm2.lp", "bigm2.glpk.sol", "rrrrr", 500),
            ("bigm.lp", "bigm.highs.sol", "cccrc", 500),
            ("parity.lp", "parity.glpk.sol", "ccc", None),
            ("parity.lp", "parity.scip.sol", "ccc", None),
            ("parity.lp", "parity.gurobi.json", "ccc", None),
            ("crates.mps", "crates.cbc", "ccccc", -1),
            ("crates.mps", "crates.gurobi.json", "ccccc", -1),
        ):
            with self.subTest(solution):
                result = self.judge(SOLUTIONS / problem, SOLUTIONS / solution, "--integer")
                self.assertEqual((letters(result), result["relaxation"]), (verdicts, False))
                if optimum is not None:
                    self.assertEqual(result["status"], "optimal")
                    self.assertTrue(
                        Fraction(result["lower"]) <= optimum <= Fraction(result["upper"])
                    )

    def test_wrong_answers_are_refuted(self):
        problem = SOLUTIONS / "crates.mps"
        for text, verdicts in (
            ("solution status: optimal solution found\nobjective value: 0\n", "rrrcc"),
            ("solution status: infeasible\n", "rrr"),
            ((SOLUTIONS / "crates.qsopt.sol").read_text(), "rrrrr"),
        ):
            for flags in ((), ("--tolerance", "1e-9")):
                self.assertEqual(letters(self.judge(problem, text, "--integer", *flags)), verdicts)

    def test_the_point_takes_no_search(self):
        words = (SOLUTIONS / "crates.mps", SOLUTIONS / "crates.scip.sol", "--integer", "--no-ipm")
        result = self.judge(*words)
        self.assertEqual((letters(result), result["point"]["objective"]), ("uuucc", "-1"))


class Readers(WithFiles):
    def test_long_numbers_keep_their_digits(self):
        words = (SOLUTIONS / "root-two.dat-s", SOLUTIONS / "root-two.sdpa-gmp-mock.txt")
        result = self.judge(*words, "--digits", 30, "--no-ipm")
        self.assertEqual(result["status"], "optimal")
        self.assertLess(Fraction(result["upper"]) ** 2 - 2, Fraction(1, 10**30))
        result = self.judge(MIX, SOLUTIONS / "mix.qsopt.sol", "--no-ipm")
        self.assertEqual(result["exact"], "52711/480")

    def test_names_that_solvers_rewrite_or_add(self):
        problem = (
            "NAME\nROWS\n N  COST\nCOLUMNS\n"
            "    A B       COST      1\n    .C        COST      2\nENDATA\n"
        )
        for text in (
            "objective value: 5\nA_B 1 (obj:1)\n.C 2 (obj:2)\nquadobjvar 7 (obj:1)\n",
            "NAME\n C A B 1\n C @_.C 2\nENDATA\n",
            "# Objective value = 5\nA B 1\n.C 2\nMPS_RgR 9\n",
        ):
            self.assertEqual(self.judge(problem, text)["point"]["objective"], "5")

    def test_a_limit_claims_no_more_than_a_point(self):
        problem = SOLUTIONS / "crates.mps"
        info = {"Status": "9", "ObjVal": "0", "ObjBound": "-1"}
        for text, claim in (
            ("solution status: time limit reached\nobjective value: 0\n", "feasible"),
            ("solution status: time limit reached\nno solution available\n", "nothing"),
            (json.dumps({"SolutionInfo": info, "Vars": []}), "feasible"),
            (json.dumps({"SolutionInfo": {"Status": 9}}), "nothing"),
            ('<a><header solutionStatusValue="107"/><variables/></a>', "feasible"),
        ):
            self.assertEqual(self.judge(problem, text)["claim"]["status"], claim)

    def test_bad_files_are_refused_with_their_cause(self):
        entity = '<!DOCTYPE a [<!ENTITY e SYSTEM "other">]>\n<a>&e;</a>'
        for text, cause in (
            ("=obj= 1\na 1\na 2\n", ":3: the variable 'a' comes twice"),
            ("=obj= 1\nq 1\n", "no variable 'q'"),
            ("=obj= 1\na 1,5\n", "'1,5' is not a number"),
            ("# Objective value = 1\na 1\n", "1 of the problem's 3 variables"),
            (entity, "no document type"),
            ("<html/>", "no solution of CPLEX"),
            ((SOLUTIONS / "mix.cplex.sol").read_text()[:-40], "no whole XML"),
            ((SOLUTIONS / "mix.gurobi.json").read_text()[:-40], "no JSON"),
            ('{"Status": 2}', "no solution of Gurobi"),
            ((SOLUTIONS / "mix.xpress-all.slx").read_text()[:-8], "ends too early"),
            ((SOLUTIONS / "mix.mosek.bas").read_text().split("VARIABLES")[0], "0 of the"),
        ):
            done = run("certify", MIX, self.file("answer", text))
            self.assertEqual(done.returncode, 2, text)
            self.assertIn(cause, done.stderr)

    def test_a_point_of_the_file_is_completed_where_cones_are_lifted(self):
        head = "VER\n4\nOBJSENSE\nMAX\nVAR\n3 1\nF 3\nCON\n3 1\n{} 3\nOBJACOORD\n1\n2 1\n"
        rows = "ACOORD\n3\n0 0 1\n1 1 1\n2 2 1\n"
        for cone, inside, outside in (
            ("ONENORM", (3, -1, 2), (3, -1.5, 2)),
            ("INFNORM", (3, -3, 2), (3, -4, 2)),
            ("GMEAN", (1, 4, -7), (1, 4, 3)),
            ("GMEAN", (1, 4, 2), (-1, 4, 0)),
        ):
            for x, verdicts in ((inside, "cc"), (outside, "rr")):
                text = "".join(f"x_{j} {value}\n" for j, value in enumerate(x))
                self.assertEqual(letters(self.judge(head.format(cone) + rows, text))[3:], verdicts)
