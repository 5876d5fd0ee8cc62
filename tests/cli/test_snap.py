"""--snap: each rule on a problem that needs it, and the file that it writes."""

import math
import random
import re
from fractions import Fraction

from programs import ROOT, InFolder, answer, run

SHARES = ROOT / "examples" / "problems" / "shares.lp"


def lp(objective, rows, bounds=""):
    return f"Minimize\n {objective}\nSubject To\n" + "\n".join(rows) + f"\nBounds\n{bounds}\nEnd\n"


def linear(coefficients):
    return " ".join(f"{c:+.17g} x{j}" for j, c in enumerate(coefficients) if c)


def ragged(count, seed=1):
    generator = random.Random(seed)
    return [generator.uniform(1, 2) for _ in range(count)]


class Snap(InFolder):
    def snap(self, text, *flags, name="meant"):
        """The result, which must be that of the written file, and pass the checker."""
        self.given, self.meant = self.folder / "given", self.folder / name
        self.given.write_text(text)
        proof = self.folder / "proof"
        result = answer("solve", self.given, "--snap", self.meant, "--certificate", proof, *flags)
        self.assertEqual(run(self.meant, proof, program="vericone-check").returncode, 0)
        for change in result["snapped"]:
            self.assertAlmostEqual(
                float(Fraction(change["to"]) - Fraction(change["from"])) / change["by"], 1
            )
        return result

    def cured(self, text, value, reasons):
        result = self.snap(text)
        self.assertEqual(result["status"], "optimal")
        self.assertAlmostEqual(float(result["upper"]), value, 6)
        self.assertEqual({change["reason"] for change in result["snapped"]}, reasons)
        self.assertLess(max(abs(change["by"]) for change in result["snapped"]), 1e-12)
        self.assertNotEqual(
            run(self.given, self.folder / "proof", program="vericone-check").returncode, 0
        )
        return result

    def test_the_guide_quotes_real_output(self):
        text = (ROOT / "docs" / "guide" / "snap.md").read_text("utf-8")
        command, quoted = re.findall(r"^    \$ vericone (.*)\n((?:    .*\n)+)", text, re.MULTILINE)[
            0
        ]
        pattern = "".join(
            r"(.*\n)*" if line.strip() == "..." else re.escape(line[4:]) + "\n"
            for line in quoted.splitlines()
        )
        words = [ROOT / word if "/" in word else word for word in command.split()]
        self.assertRegex(run(*words, cwd=self.folder).stdout, r"\A" + pattern)

    def test_fractions_survive_in_each_format(self):
        for name in ("meant.mps", "meant.cbf", "meant.dat-s"):
            with self.subTest(name):
                result = self.snap(SHARES.read_text(), "--exact", name=name)
                self.assertEqual(result["exact"], "10/3")
                self.assertEqual(answer("solve", self.meant, "--exact")["exact"], "10/3")
                self.assertEqual(result["snap"]["restated"], name == "meant.dat-s")

    def test_a_balance_of_equations_changes_one_number(self):
        a, b = ragged(2, seed=2)
        rows = [f"p: x0 = {a!r}", f"q: x1 = {b!r}", f"both: x0 + x1 = {a + b + 1e-15!r}", "x2 = 1"]
        result = self.cured(lp("x0 + x1", rows), a + b, {"dependency"})
        self.assertEqual([change["row"] for change in result["snapped"]], ["both"])
        (dependency,) = result["snap"]["dependencies"]
        self.assertEqual(dependency["names"], ["p", "q", "both"])
        self.assertEqual(dependency["multipliers"], [-1, -1, 1])

    def test_a_balance_of_inequalities_changes_one_number(self):
        a, b = ragged(2)
        rows = [f"x0 <= {a!r}", f"x1 <= {b!r}", f"x0 + x1 >= {a + b + 1e-15!r}"]
        self.assertEqual(len(self.cured(lp("x0 + x1", rows), a + b, {"balance"})["snapped"]), 1)

    def test_a_row_that_is_a_computed_combination(self):
        u, v, (s, t) = ragged(4), ragged(4, seed=2), ragged(2, seed=3)
        w = [s * p + t * q for p, q in zip(u, v, strict=True)]
        rows = [f"{linear(row)} = {sum(row)!r}" for row in (u, v, w)]
        self.cured(lp(linear(u), rows), sum(u), {"dependency"})

    def test_costs_of_dependent_free_variables(self):
        a, b = ragged(2)
        text = lp(
            linear([a, b, -a - b - 1e-15]),
            ["x0 - x2 >= 1", "x1 - x2 >= 1"],
            "x0 free\nx1 free\nx2 free",
        )
        result = self.cured(text, a + b, {"dependency"})
        self.assertEqual(result["snap"]["dependencies"][0]["kind"], "variables")

    def test_mirrored_numbers_and_noise(self):
        root = math.sqrt(2)
        rows = [f"{root!r} x0 - x1 = 0", f"{math.nextafter(root, 2)!r} x0 - x1 = 0"]
        rows += ["x2 + 1.2345678912345678e-17 x0 <= 0"]
        self.cured(lp("- x0", rows, "x0 <= 1"), -1, {"repeat", "noise"})

    def test_a_laplacian_gets_its_kernel_back(self):
        a, b, c = ragged(3)
        entries = {(1, 1): a + b - 1e-15, (2, 2): a + c, (3, 3): b + c}
        entries |= {(1, 2): -a, (1, 3): -b, (2, 3): -c}
        lines = [f"1 1 {i} {j} {value!r}" for (i, j), value in entries.items()]
        text = "1\n2\n3 1\n-1\n" + "\n".join(lines) + "\n0 2 1 1 -1\n1 2 1 1 -1\n"
        result = self.cured(text, -1, {"dependency"})
        self.assertEqual(result["snap"]["dependencies"][0]["kind"], "matrix")
        self.assertEqual(self.meant.read_text().splitlines()[2], "3 1")

    def test_a_quadratic_of_low_rank(self):
        a, b = ragged(2)
        square = f"[ {a * a!r} x0^2 + {2 * a * b + 1e-14!r} x0 * x1 + {b * b!r} x1^2 ] / 2"
        self.cured(lp(square, ["x0 = 1"]), a * a / 2, {"convexity"})

    def test_constants_that_fix_a_matrix_of_low_rank(self):
        a, b = ragged(2)
        constants = [-a * a, -b * b, -2 * a * b - 4e-15]
        text = "VER\n3\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nCON\n3 1\nL= 3\nOBJFCOORD\n1\n0 0 0 1\n"
        text += "FCOORD\n3\n0 0 0 0 1\n1 0 1 1 1\n2 0 1 0 1\nBCOORD\n3\n"
        text += "".join(f"{k} {value!r}\n" for k, value in enumerate(constants))
        self.cured(text, a * a, {"balance"})

    def test_a_quadratic_row_stays_a_cone(self):
        text = lp("t + [ 2 x^2 ] / 2", ["[ x^2 + y^2 - t^2 ] <= 0", "y = 0.3333333333333333"])
        result = self.cured(text, 1 / 3, {"simple"})
        self.assertIn("quadratic-cones", result["reading"])

    def test_good_data_is_left_alone(self):
        a, b = ragged(2)
        for rows in (
            ["x0 = 0.33333333", "3 x0 = 1"],
            ["x0 + 1e-20 x1 = 1", "x0 + x1 >= 1000000000001"],
            [f"x0 = {a!r}", f"x1 = {b!r}", f"x0 + x1 = {a + b + 1e-9!r}"],
            [f"x0 <= {a!r}", f"x1 <= {b!r}", f"x0 + x1 >= {a + b + 1e-9!r}"],
            [f"{linear(ragged(9, seed))} >= 1" for seed in range(9)],
        ):
            with self.subTest(rows[0]):
                self.assertEqual(self.snap(lp("x0", rows))["snapped"], [])

    def test_other_commands_work_on_the_snapped_problem(self):
        meant, points = self.folder / "meant.mps", self.folder / "points"
        result = answer("classify", SHARES, "--snap", meant, "--solution", points)
        self.assertEqual((result["status"], len(result["snapped"])), ("optimal", 3))
        result = answer("certify", SHARES, points, "--snap", meant)
        self.assertEqual((result["status"], len(result["snapped"])), ("optimal", 3))
        refused = run("certify", SHARES, points, "--snap", self.folder / "meant.dat-s")
        self.assertIn("other rows or variables", refused.stderr)

    def test_a_file_that_cannot_be_written(self):
        given = self.folder / "given.mps"
        given.write_text(SHARES.read_text())
        for path in (given, self.folder / "meant.lp", self.folder / "missing" / "meant.mps"):
            self.assertEqual(run("solve", given, "--snap", path).returncode, 2)
        self.assertEqual(list(self.folder.iterdir()), [given])
        self.assertEqual(given.read_text(), SHARES.read_text())
