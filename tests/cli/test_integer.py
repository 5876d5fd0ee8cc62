"""solve --integer from the command line. tests/python compares it with enumeration."""

import random

from programs import InFolder, answer, run


def knapsack(rows, quadratic=""):
    rng = random.Random(1)
    names = [f"x{k}" for k in range(16)]

    def terms():
        return " + ".join(f"{rng.randint(40, 99)} {name}" for name in names)

    lines = ["max", f" obj: {terms()} + y", "st", " big: y - 1000000 x0 <= 0", quadratic]
    lines += [f" r{k}: {terms()} + 3 y <= 555" for k in range(rows)]
    return "\n".join([*lines, "binary", " ".join(names), "end", ""])


class Integers(InFolder):
    def test_threads_and_resuming_agree(self):
        for quadratic in ("", " q: [ y ^2 + x1 ^2 ] <= 5"):
            problem, saved = self.folder / "p.lp", self.folder / f"saved{len(quadratic)}"
            certificate = self.folder / "p.cert"
            problem.write_text(knapsack(5, quadratic))
            flags = problem, "--integer", "--digits", 7
            whole = answer("solve", *flags, "--threads", 2)
            self.assertEqual((whole["status"], whole["relaxation"]), ("optimal", False))
            self.assertGreater(float(answer("solve", problem)["lower"]), float(whole["upper"]))
            self.assertEqual(
                run("solve", *flags, "--resume", saved, "--node-limit", 2).returncode, 1
            )
            resumed = answer("solve", *flags, "--resume", saved, "--certificate", certificate)
            self.assertEqual(resumed["status"], "optimal")
            self.assertAlmostEqual(float(resumed["lower"]), float(whole["lower"]), 3)
