"""classify and --method drs on the command line."""

import subprocess
import sys

from programs import DATA, ROOT, THETA, InFolder, answer, run

PATHOLOGICAL = DATA / "pathological"


class Classify(InFolder):
    def test_cases_are_exact_and_in_the_certificate(self):
        certificate = self.folder / "proof"
        for problem in PATHOLOGICAL.glob("*.cbf"):
            result = answer("classify", problem, "--certificate", certificate)
            letter = problem.name[0]
            self.assertEqual((result["cases"], result["likely"]), ([letter], letter))
            checked = run(problem, certificate, program="vericone-check")
            self.assertEqual(checked.returncode, 0)
            self.assertIn(f"Case ({letter})", checked.stdout)

    def test_repair_keeps_names_sense_and_integers(self):
        problem, repaired = self.folder / "plan.lp", self.folder / "repaired.mps"
        problem.write_text("Maximize\nx\nst\nneed: x >= 3\ncap: x <= 1\nGeneral\nx\nEnd\n")
        result = answer("classify", problem, "--repair", repaired)
        changes = {row["name"]: row["change"] for row in result["repair"]["right_hand_side"]}
        self.assertAlmostEqual(changes["need"], -1, delta=0.01)
        self.assertAlmostEqual(changes["cap"], 1, delta=0.01)
        self.assertIn("need", repaired.read_text())
        again = answer("solve", repaired)
        self.assertEqual((again["sense"], again["relaxation"]), ("maximise", True))
        self.assertAlmostEqual(float(again["lower"]), 1 + changes["cap"])

    def test_rows_that_the_file_lacks_are_not_repaired(self):
        problem = self.folder / "cone.lp"
        problem.write_text("Minimize\nt\nst\nq: [ x ^2 - t ^2 ] <= -1\nr: t <= 0.5\nEnd\n")
        result = answer("classify", problem)
        self.assertEqual((result["reading"], result["cases"]), (["quadratic-cones"], ["f"]))
        self.assertIsNone(result["repair"])

    def test_nothing_to_repair_writes_nothing(self):
        done = run("classify", THETA, "--repair", self.folder / "repaired.cbf")
        self.assertEqual(done.returncode, 0)
        self.assertIn("nothing to repair", done.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_splitting_proves_a_generated_theta_problem(self):
        problem = self.folder / "theta.dat-s"
        generate = [sys.executable, ROOT / "tests" / "measure" / "theta.py", problem]
        subprocess.run([*generate, "--order", "30", "--edges", "250"], check=True)
        rough = answer("solve", problem, "--method", "drs", "--digits", 4)
        fine = answer("solve", problem)
        self.assertEqual(rough["status"], "optimal")
        self.assertTrue(float(rough["lower"]) <= fine["estimate"] <= float(rough["upper"]))
