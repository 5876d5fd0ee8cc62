"""The test vector and the example of the certificate's specification are those of the programs."""

import hashlib
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/reference/certificate.md").read_text("utf-8")
SAMPLES = ROOT / "tests/data/certificates"


class Specification(unittest.TestCase):
    def test_the_listed_bytes_give_the_digest_of_the_sample(self):
        listed = " ".join(re.findall(r"\| `((?:[0-9a-f]{2} ?)+)` \|", PAGE))
        digest = hashlib.sha256(bytes.fromhex(listed)).hexdigest()
        self.assertIn(f"Its digest is `{digest}`", PAGE)
        self.assertIn(digest, (SAMPLES / "tenth-version-2.cert").read_text())

    def test_the_example_checks(self):
        checker = Path(os.environ["VERICONE_PROGRAMS"]) / "vericone-check"
        with tempfile.NamedTemporaryFile("w") as example:
            example.write(re.search(r"vericone-certificate 2\n.*?\nend\n", PAGE, re.DOTALL)[0])
            example.flush()
            theorem = subprocess.check_output([checker, SAMPLES / "disc.mps", example.name])
        self.assertIn(b"at least -2.5", theorem)
