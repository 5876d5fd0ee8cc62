"""The flags that choose how a file is read, and what the report and the theorem say of them."""

from programs import InFolder, answer, run

# Minimise x - 3 with 10 <= x <= 1e30.
PROBLEM = """NAME t
ROWS
 N cost
 G a
COLUMNS
 x cost 1 a 1
RHS
 rhs a 10 cost 3
BOUNDS
 UP b x 1e30
ENDATA
"""


class Reading(InFolder):
    def test_each_choice_reaches_the_result_and_the_theorem(self):
        problem, proof = self.folder / "t.mps", self.folder / "proof"
        problem.write_text(PROBLEM)
        for flags, word, value in (
            ([], "constant-negated", "7"),
            (["--constant-sign", "plus"], "constant-as-written", "13"),
            (["--reading", "constant-as-written"], "constant-as-written", "13"),
            (["--sense", "max"], "maximise", None),
            (["--sense", "max", "--literal-infinity"], "literal-infinity", str(10**30 - 3)),
        ):
            with self.subTest(flags):
                result = answer("solve", problem, "--exact", "--certificate", proof, *flags)
                self.assertEqual(result["status"], "optimal" if value else "unbounded")
                self.assertEqual(result.get("exact"), value)
                self.assertIn(word, result["reading"])
                theorem = run(problem, proof, program="vericone-check").stdout
                for choice in result["reading"]:
                    self.assertIn(f"Reading ({choice}): ", theorem)

    def test_a_warning_is_shown_once_and_survives_widening(self):
        for flags in ([], ["--relative-radius", "1e-12"]):
            warnings = answer("solve", "-", *flags, input=PROBLEM)["warnings"]
            self.assertRegex(" ".join(warnings), r":\d+: warning: ")
            report = run("solve", "-", *flags, input=PROBLEM).stdout
            self.assertEqual([report.count(line) for line in warnings], [1] * len(warnings))
