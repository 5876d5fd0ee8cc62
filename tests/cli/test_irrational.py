"""Files with irrational constants, and with numbers at the limits of size."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

from programs import DATA, InFolder, answer, run

GOLDEN = "(1+sqrt(5))/2"
MPS = "NAME a\nROWS\n N c\n G r\nCOLUMNS\n x c {} r {}\nRHS\n s r {}\n{}ENDATA\n"
# Each has the value sqrt(5) + 1.
PROBLEMS = {
    "lp": "min sqrt(2) x\nst\n (sqrt(5)-1)/2 x - sqrt(2) y >= 0\n y >= sqrt(5)-(sqrt(5) - 1)\nend",
    "maximum": "max - pi x - pi x + 2*pi x - x\nst\n x >= -sqrt(5) - 1\nbounds\n x free\nend",
    "mps": MPS.format("sqrt(8)", "sqrt(2)", GOLDEN, ""),
    "range": MPS.format(-1, -1, "sqrt(5)+1", "RANGES\n s r 2\nBOUNDS\n FR s x\n"),
    "sparse": f"1\n1\n2\n2*1^1\n0 1 1 2 {GOLDEN}\n1 1 1 1 sqrt(3)*2 * note\n1 1 2 2 1/sqrt(12)\n",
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

    def test_the_enclosure_stays_true_past_the_precision_of_the_constants(self):
        with localcontext(prec=400):
            for n in (2, 3, 5, 7):
                result, _ = self.prove(MPS.format(1, 1, f"sqrt({n})", ""), "--digits", 320)
                lower, upper = Decimal(result["lower"]), Decimal(result["upper"])
                self.assertTrue(lower < Decimal(n).sqrt() < upper < lower + Decimal("1e-295"))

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
