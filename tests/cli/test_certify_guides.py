"""The output that the guides to certify and classify quote. A line "..." stands for any lines."""

import re
import unittest

from programs import ROOT, run


class Guides(unittest.TestCase):
    def test_quoted_output(self):
        for page in ("certify.md", "classify.md"):
            text = (ROOT / "docs" / "guide" / page).read_text("utf-8")
            examples = re.findall(
                r"^    \$ vericone (.*)\n((?:\n*    [^$].*\n)+)", text, re.MULTILINE
            )
            self.assertTrue(examples)
            for command, quoted in examples:
                pattern = "".join(
                    r"(.*\n)*" if line.strip() == "..." else re.escape(line[4:]) + "\n"
                    for line in quoted.splitlines()
                )
                with self.subTest(command):
                    self.assertRegex(run(*command.split(), cwd=ROOT).stdout, r"\A" + pattern)
