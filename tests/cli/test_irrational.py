"""Files with irrational constants, and with numbers at the limits of size."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product

from programs import DATA, InFolder, answer, run

GOLDEN = "(1+sqrt(5))/2"
MPS = "NAME a\nROWS\n N c\n G r\nCOLUMNS\n x c {} r {}\nRHS\n s r {}\n{}ENDATA\n"
# Each has the value sqrt(5) + 1.
PROBLEMS = {
    "lp": "min sqrt(2) x\nst\n (sqrt(5)-1)/2 x - sqrt(2) y >= 0\n y >= sqrt(5)-(sqrt(5) - 1)\nend",
    "maximum": "max - pi x - pi x + 2*pi x - x\nst\n x >= -sqrt(5) - 1\nbounds\n x free\nend",
    "mps": MPS.format("sqrt(8)", "sqrt(2)", GOLDEN, ""),
    "range": MPS.format(-1, -1, "sqrt(5)+1", "RANGES\n s r 2\nBOUNDS\n FR s x\n"),
    "sparse": f"1\n1\n2\n2*1^1\n0 1 1 2 {GOLDEN}\n1 1 1 1 sqrt(3)*2 # note\n1 1 2 2 1/sqrt(12)\n",
    "dense": f"1\n1\n2\n(2)\n((0,{GOLDEN}),({GOLDEN},0))\n((2*sqrt(3),0),(0,1/sqrt(12)))\n",
    "cbf": "VER\n1\nOBJSENSE\nMAX\nPSDVAR\n1\n2\nCON\n1 1\nL= 1\nOBJFCOORD\n1\n"
    f"0 1 0 {GOLDEN}\nFCOORD\n2\n0 0 0 0 1\n0 0 1 1 1\nBCOORD\n1\n0 -2\n",
}


class Irrational(InFolder):
    def prove(self, text, *flags):
        problem, proof = self.folder / "problem", self.folder / "proof"
        problem.write_text(text)
        result = answer("solve", problem, "--certificate", proof, *flags)
        return result, run(problem, proof, program="vericone-check")

    def test_each_format_proves_the_true_value(self):
        for name, text in PROBLEMS.items():
            with self.subTest(name):
                result, checked = self.prove(text, "--digits", 60)
                self.assertEqual((result["status"], checked.returncode), ("optimal", 0))
                lower, upper = (Fraction(result[end]) - 1 for end in ("lower", "upper"))
                self.assertTrue(lower > 0 and lower**2 < 5 < upper**2)

    def test_constants_are_as_precise_as_the_digits_need(self):
        for name in ("maximum", "lp", "cbf"):
            with self.subTest(name):
                result, checked = self.prove(PROBLEMS[name], "--digits", 400)
                self.assertEqual((result["status"], checked.returncode), ("optimal", 0))
                lower, upper = (Fraction(result[end]) - 1 for end in ("lower", "upper"))
                self.assertTrue(lower > 0 and lower**2 < 5 < upper**2)

    def test_a_bound_within_the_error_of_a_constant_is_refused(self):
        """x = 1 and y = 1 are exact, so only the radius keeps a forged bound out."""
        problem, proof = self.folder / "problem", self.folder / "proof"
        for goal, text in (
            ("upper", "min sqrt({}) x\nbounds\n x = 1\nend"),
            ("lower", "min x\nst\n x >= sqrt({})\nend"),
        ):
            for n, finer in product((2, 3, 5, 6, 7), ("", "finer 500")):
                self.prove(text.format(n))
                head = proof.read_text().split("claim")[0] + finer
                bits = 1500 if finer else 1000
                for extra, holds in ((-8, True), (200, False)):
                    # One unit from the root: on the true side and far, or wrong by a hair.
                    step = (goal == "upper") == holds
                    scale = 2 ** (bits + extra)
                    root = math.isqrt(n * scale**2) + step + holds * (1 if step else -1)
                    witness = "point rationals 1 1 radius 0"
                    proof.write_text(f"{head} claim {goal} {root}/{scale} {witness} end\n")
                    checked = run(problem, proof, program="vericone-check")
                    self.assertEqual(checked.returncode == 0, holds, checked.stderr)

    def test_only_what_is_proven_narrow_can_be_refined(self):
        problem, proof = self.folder / "problem", self.folder / "proof"
        for side, radius, cause in (
            ("sqrt(5)", "none", "no radius"),
            ("2^900*sqrt(5)", "absolute 0x1p-900", "cannot be refined"),
            ("2", "absolute 0x1p-3", "only irrational"),
        ):
            self.prove(MPS.format(1, 1, side, ""), "--literal-infinity")
            head = re.split("family|claim", proof.read_text())[0]
            proof.write_text(
                f"{head} family matrix none offsets {radius} objective none finer 9 end"
            )
            self.assertIn(cause, run(problem, proof, program="vericone-check").stderr)

    def test_a_certificate_binds_to_the_formula_and_needs_its_interval(self):
        self.prove(MPS.format(1, 1, "sqrt(5)", ""))
        problem, proof = self.folder / "problem", self.folder / "proof"
        text = proof.read_text()
        proof.write_text(text[: text.index("family")] + text[text.index("claim") :])
        self.assertIn("does not cover", run(problem, proof, program="vericone-check").stderr)
        proof.write_text(text)
        problem.write_text(MPS.format(1, 1, "sqrt(5)+2^-1100", ""))
        self.assertIn("another problem", run(problem, proof, program="vericone-check").stderr)

    def test_a_stored_certificate_still_checks(self):
        files = (DATA / "irrational" / f"golden.{kind}" for kind in ("lp", "cert"))
        self.assertIn("at least 1.618033988", run(*files, program="vericone-check").stdout)

    def test_places_that_need_a_rational_say_so(self):
        for text, line in (
            (MPS.format(1, 1, 1, "BOUNDS\n UP s x sqrt(5)\n"), 10),
            (MPS.format(1, 1, 1, "RANGES\n s r pi\n"), 10),
            (MPS.format(1, 1, "1 c pi", ""), 8),
            (MPS.format(1, 1, 1, "QUADOBJ\n x x pi\n"), 10),
            ("min x\nst\n 1 <= x <= sqrt(5)\nend", 3),
            ("min x\nbounds\n x >= sqrt(5)\nend", 3),
        ):
            with self.subTest(text):
                self.assertRegex(run("solve", "-", input=text).stderr, f":{line}: .*be rational")

    def test_lookalikes_are_not_misread(self):
        self.assertIn("not a finite", run("solve", "-", input=MPS.format(1, 1, "1.5-3", "")).stderr)
        result = answer("solve", "-", input="min x\nst\n x + sqrt(5) >= 3\nend")
        self.assertEqual(result["reading"], ["formula-as-name"])
        self.assertRegex(result["warnings"][0], ":3: warning")
        for entry in (
            "2*ln(3)",
            "2*PI",
            "2**3",
            "3*(1+1)",
            "2 * sqrt(5)",
            "sqrt(2) *3",
            "(1+1)*3",
            "2 * ln(3)",
            "2 * (1 + pi)",
            "3 * 2 * pi",
            "2 ** 3",
        ):
            text = f"1\n1\n-1\n1\n1 1 1 1 1 * a remark\n0 1 1 1 {entry}\n"
            self.assertRegex(run("solve", "-", input=text).stderr, ":6: .* could be a product")
        text = "min 2^-1 x + 1e-1*3! x\nst\n x >= 1\nend"
        self.assertEqual(answer("solve", "-", "--exact", input=text)["exact"], "11/10")
        lopsided = "1\n1\n2\n1\n{{0,pi},{pi+2^-1100,0}}\n{{1,0},{0,1}}\n"
        self.assertIn("not symmetric", run("solve", "-", input=lopsided).stderr)

    def test_numbers_at_the_limits(self):
        """Products of these overflow or vanish in doubles."""
        huge = math.factorial(170)
        sizes = {"170!": huge, f"1/{huge}": Fraction(1, huge), "1e308": 10**308, "1": 1}
        for cost, factor, side in (
            ("1", "170!", "1"),
            ("1", "1", "170!"),
            ("170!", "170!", "170!"),
            ("1e308", "1", "1e308"),
            (f"1/{huge}", "1e308", f"1/{huge}"),
            ("1", f"1/{huge}", "1e308"),
        ):
            with self.subTest((cost[:5], factor[:5], side[:5])):
                text = MPS.format(cost, factor, side, "")
                result, checked = self.prove(text, "--literal-infinity", "--max-bits", 106)
                value = Fraction(sizes[cost]) * sizes[side] / sizes[factor]
                self.assertTrue(Decimal(result["lower"]) <= value <= Decimal(result["upper"]))
                self.assertTrue(checked.returncode == 0 or result["status"] == "unknown")
                self.assertTrue(result["status"] == "optimal" or not 1e-307 < value < 1e308)
