"""The certify command, and the flags for assumptions and interval data, with the checker."""

import json
from fractions import Fraction

from programs import DATA, InFolder, answer, run

SOLUTIONS = DATA / "solutions"
BLOCKS = SOLUTIONS / "blocks.dat-s"
BLEND = SOLUTIONS / "blend.mps"


class Checked(InFolder):
    def prove(self, command, problem, *words):
        """The JSON, and the theorem that the checker prints."""
        certificate = self.folder / "proof.cert"
        result = answer(command, problem, *words, "--certificate", certificate)
        check = run(problem, certificate, program="vericone-check")
        self.assertEqual(check.returncode, 0, check.stderr)
        return result, check.stdout


class Certify(Checked):
    def test_a_wrong_value_is_refuted(self):
        words = (DATA / "traps" / "cancellation.mps", SOLUTIONS / "cancellation.glpk", "--no-ipm")
        result, _ = self.prove("certify", *words)
        self.assertEqual((result["verdict"], result["claim"]["value"]), ("refuted", 0))
        self.assertEqual(result["solution"]["primal"]["violated"], "row r0")
        self.assertIn("Verdict: refuted", run("certify", *words).stdout)

    def test_answers_at_the_edges(self):
        for problem, solution, verdict, words in (
            ("knap.lp", "knap-wrong.sol", "refuted", "x = 1.5, which is no integer"),
            ("unbounded.lp", "unbounded-ipt.sol", "confirmed", "is unbounded"),
            ("no-ray.cbf", "no-ray.sol", "refuted", "is unbounded"),
            ("small-mip.mps", "small-mip.highs.txt", "undecided", "an integer point is proven"),
            ("bigm.lp", "bigm.highs.sol", "undecided", "an integer point is proven"),
            ("bigm.lp", "bigm.glpk.sol", "refuted", "violates row link by 5"),
            ("parity.lp", "parity.glpk.sol", "undecided", "about integer points"),
            ("constant.mps", "constant.glpk.txt", "refuted", "opposite sign of its constant"),
            ("small-lp.mps", "small-lp.glpk-max.txt", "refuted", "the solver maximised"),
            ("small-lp.mps", "small-lp.highs-ipm-style2.txt", "confirmed", "right to 8 digits"),
            ("mix.lp", "mix.garbage.cbc.sol", "confirmed", "violates row steel by 1394.7"),
            ("mix.lp", "mix.suboptimal.cbc.sol", "refuted", "is better, by about 60"),
        ):
            with self.subTest(solution):
                result, _ = self.prove("certify", SOLUTIONS / problem, SOLUTIONS / solution)
                self.assertEqual(result["verdict"], verdict)
                self.assertIn(words, f"{result['reason']} {result['hint']}")

    def judge(self, problem, text):
        (self.folder / "answer").write_text(text)
        return self.prove("certify", problem, self.folder / "answer")[0]

    def test_the_writer_decides_whether_integers_count(self):
        for heading, x, verdict, integer in (
            ("Optimal - objective value 1.50000000", 1.5, "refuted", True),
            ("Optimal - objective value             1.5", 1.5, "confirmed", False),
            ("Optimal - objective value 1.00000000", 1, "undecided", True),
            ("Optimal - objective value               1", 1, "undecided", True),
            ("Optimal (within gap tolerance) - objective value 1.00000000", 1, "confirmed", True),
            ("Stopped on time - objective value 1.00000000", 1, "confirmed", True),
            ("Stopped on time (no integer solution) - objective value 1.5", 1.5, "undecided", True),
            ("Integer infeasible - objective value             1.5", 0.2, "refuted", True),
        ):
            with self.subTest(heading):
                result = self.judge(SOLUTIONS / "knap.lp", f"{heading}\n 0 x {x} 0\n")
                self.assertEqual(
                    (result["verdict"], result["claim"]["integer"]), (verdict, integer)
                )

    def test_an_integer_point_needs_no_exact_decimals(self):
        problem = self.folder / "third.lp"
        problem.write_text("Min\n y - x\nst\n r: 3 y - x = 0\nBounds\n x <= 7\nGeneral\n x\nEnd\n")
        text = "Optimal - objective value -4.66666667\n 0 y 2.3333333 0\n 1 x 6.9999999 0\n"
        self.assertEqual(self.judge(problem, text)["verdict"], "confirmed")

    def test_conventions_are_found_where_the_file_states_none(self):
        for problem, value, x, hint in (
            ("small-lp.mps", 0, 0, "the solver maximised"),
            ("constant.mps", 10, 10, "without its constant"),
            ("constant.mps", -7, 10, "minus the objective"),
        ):
            text = f"Optimal - objective value {value}\n 0 x {x} 0\n"
            self.assertIn(hint, self.judge(SOLUTIONS / problem, text)["hint"])

    def test_a_value_that_is_merely_too_good_gets_no_hint(self):
        text = "Optimal (within gap tolerance) - objective value 2.00000000\n 0 x 2 0\n"
        (self.folder / "plain.lp").write_text("Max\n x\nst\n r: 2 x <= 3\nEnd\n")
        result = self.judge(self.folder / "plain.lp", text)
        self.assertEqual((result["verdict"], result["hint"]), ("refuted", None))

    def test_exit_statuses(self):
        self.assertEqual(run("certify", BLEND, SOLUTIONS / "blend.glpk").returncode, 0)
        self.assertEqual(
            run("certify", BLOCKS, SOLUTIONS / "blocks.sdpa", "--no-ipm").returncode, 1
        )
        for words in ([BLEND], [BLEND, self.folder / "none"], [BLOCKS, SOLUTIONS / "blend.clp"]):
            self.assertEqual(run("certify", *words).returncode, 2)

    def test_the_solution_may_come_from_standard_input(self):
        text = (SOLUTIONS / "blocks.csdp").read_text()
        result = json.loads(run("certify", BLOCKS, "-", "--json", input=text).stdout)
        self.assertEqual(result["verdict"], "confirmed")


class Premises(Checked):
    def test_assumptions_are_listed_where_they_are_used(self):
        problem = DATA / "traps" / "singular.dat-s"
        limits = ("--no-reductions", "--max-bits", 53)
        flags = ("--assume-primal", "x1=10", "--assume-dual", "trace:1=100", "--assume-dual", "100")
        result, theorem = self.prove("solve", problem, *limits, *flags)
        self.assertTrue(0.999 < Fraction(result["lower"]) <= 1 <= Fraction(result["upper"]) < 1.001)
        self.assertTrue(result["assumptions"])
        for sentence in result["assumptions"]:
            self.assertIn(sentence.removesuffix(", and there is no duality gap"), theorem)
        self.assertEqual(answer("solve", BLOCKS, "--assume-primal", 10)["assumptions"], [])

    def test_a_radius_reaches_the_right_hand_sides(self):
        flags = ("--absolute-radius", "0.3", "--uncertain", "b")
        result, theorem = self.prove("solve", BLEND, *flags)
        change = Fraction(3, 10) * (Fraction(4, 3) + Fraction(5, 3))
        self.assertLessEqual(Fraction(result["lower"]), Fraction(130, 3) - change)
        self.assertGreaterEqual(Fraction(result["upper"]), Fraction(130, 3) + change)
        self.assertEqual((result["status"], result["family"]), ("bounded", True))
        self.assertIn("family", theorem)

    def test_infeasibility_holds_for_small_radii_only(self):
        words = ("certify", SOLUTIONS / "infeasible.dat-s", SOLUTIONS / "infeasible.csdp")
        result, _ = self.prove(*words, "--relative-radius", "1e-3")
        self.assertEqual(result["status"], "infeasible")
        self.assertNotEqual(answer(*words, "--relative-radius", "0.5")["status"], "infeasible")

    def test_bad_premises_are_refused(self):
        for words, cause in (
            (["--assume-primal", "x9=1"], 'no variable "x9"'),
            (["--assume-dual", "trace:2=1"], "no semidefinite block 2"),
            (["--assume-dual", "-1"], "negative"),
            (["--assume-primal", "x1="], "must be"),
            (["--relative-radius", "1", "--absolute-radius", "1"], "one of"),
            (["--relative-radius", "1", "--uncertain", "d"], "letters"),
        ):
            done = run("solve", BLOCKS, *words)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
