"""Small problems that fool floating-point solvers, against their exact answers."""

import csv
from fractions import Fraction

from programs import DATA, InFolder, answer, run


class Suites(InFolder):
    def settle(self, suite):
        rows = list(csv.DictReader((DATA / suite / "expected.csv").read_text().splitlines()))
        self.assertTrue(rows)
        for row in rows:
            with self.subTest(row["file"]):
                problem, proof = DATA / suite / row["file"], self.folder / "proof"
                result = answer("solve", problem, "--certificate", proof)
                self.assertEqual(result["status"], row["status"].replace("finite", "optimal"))
                if row["value"]:
                    value = Fraction(row["value"])
                    slack = Fraction(row["tolerance"]) * max(1, abs(value))
                    self.assertLessEqual(Fraction(result["lower"]), value + slack)
                    self.assertGreaterEqual(Fraction(result["upper"]), value - slack)
                self.assertEqual(run(problem, proof, program="vericone-check").returncode, 0)

    def test_traps(self):
        self.settle("traps")

    def test_pathological(self):
        self.settle("pathological")
