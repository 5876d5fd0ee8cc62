"""Statements that would be true of the model that was read, and false of the file's problem."""

from programs import DATA, InFolder, answer, run

FILES = DATA / "misread"
REMARKED = """*Exact 464.75
NAME a
ROWS
 N cost
*Exact 464.75
 G r
COLUMNS
 x cost 1 r 1
{}RHS
{} rhs r 3
ENDATA
"""


class Misreading(InFolder):
    def refused(self, outcome, cause):
        self.assertNotEqual(outcome.returncode, 0)
        self.assertRegex(outcome.stderr, cause)
        self.assertNotIn("Proven", outcome.stdout)

    def test_certificates_that_go_beyond_the_file_are_refused(self):
        for problem, proof, cause in (
            ("half.lp", "half_forged.cert", "no integer point"),
            ("fam2.lp", "fam2.cert", "radii only on the objective"),
            ("lift.cbf", "lift_assumed.cert", "added coordinates"),
        ):
            with self.subTest(proof):
                self.refused(run(FILES / problem, FILES / proof, program="vericone-check"), cause)

    def test_a_restated_row_takes_no_radius(self):
        words = "solve", FILES / "fam2.lp", "--relative-radius", "0.01", "--uncertain"
        for part in "Ab":
            self.refused(run(*words, part), "radii only on the objective")
        self.assertTrue(answer(*words, "c")["family"])

    def test_no_length_is_measured_in_added_coordinates(self):
        """x = 1 is feasible in the first, and the second is 0.41 from feasible, not 0.29."""
        proof = self.folder / "proof"
        for name, status in (("norm.cbf", "optimal"), ("conf.lp", "infeasible")):
            with self.subTest(name):
                report = run("classify", FILES / name, "--certificate", proof).stdout
                theorem = run(FILES / name, proof, program="vericone-check").stdout
                self.assertIn(f"Proven {status}", report)
                self.assertIn("Case (", theorem)
                self.assertNotRegex(report + theorem, "norm of at least|distance")

    def test_contrary_signs_of_what_a_hyphen_means_are_refused(self):
        for name, reading, value in (("hy.lp", None, None), ("hy2.lp", "hyphens-subtract", "3")):
            self.refused(run("solve", FILES / name), ":4: .* a difference or a name with a hyphen")
            if reading:
                result = answer("solve", FILES / name, "--exact", "--reading", reading)
                self.assertEqual(result["exact"], value)

    def test_huge_bounds_are_read_one_way(self):
        self.refused(run("solve", FILES / "mix.mps"), r"line 8 .* \*LITERAL-INFINITY")
        result = answer("solve", FILES / "mix.mps", "--literal-infinity", "--exact")
        self.assertEqual(result["exact"], str(-(10**25)))

    def test_a_heading_of_integers_may_go_on(self):
        text = "1\n1\n-1\n1\n0 1 1 1 1\n1 1 1 1 2\n*INTEGERS*\n*1\n"
        self.assertEqual(answer("solve", "-", input=text)["reading"], ["sdpa-sections"])

    def test_a_remark_that_starts_with_exact(self):
        """Only one right before a line with numbers could be meant as a number."""
        remark = "*Exact 464.75\n"
        result = answer("solve", "-", "--exact", input=REMARKED.format(remark, ""))
        self.assertEqual((result["exact"], result["reading"]), ("3", []))
        outcome = run("solve", "-", input=REMARKED.format("", remark))
        self.refused(outcome, r":11: .*'464.75'.* on line 10 .* exact-ignored")
