"""No object file calls upward, and the page on the architecture lists the layers of the build."""

import os
import re
import subprocess
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/internals/architecture.md").read_text("utf-8")
LAYERS = re.findall(
    r"^\| `(\w+)` \|", PAGE[PAGE.index("## verify/") : PAGE.index("## Where")], re.M
)


def symbols(layer):
    """Return the names that the layer's object files define, and those that they need."""
    build = Path(os.environ["VERICONE_PROGRAMS"])
    folders = [*build.glob(f"*/CMakeFiles/layer_{layer}.dir")]
    folders += build.glob(f"*/CMakeFiles/layer_{layer}_[0-9]*.dir")
    objects = [
        path
        for folder in folders
        for path in folder.rglob("*.o")
        if (ROOT / folder.parents[1].name / path.relative_to(folder).with_suffix("")).exists()
    ]
    listing = subprocess.check_output(["nm", "-gP", *objects], text=True)
    found = re.findall(r"^((?:vc|cli)_\S+) (\w)", listing, re.M)
    return {n for n, kind in found if kind != "U"}, {n for n, kind in found if kind == "U"}


class Layers(unittest.TestCase):
    def test_the_page_lists_every_layer(self):
        folders = {
            path.relative_to(ROOT / half).parts[0]
            for half in ("verify", "src")
            for path in (ROOT / half).glob("*/**/*.c")
        }
        self.assertEqual(folders, set(LAYERS))

    def test_calls_go_downward(self):
        below = {}
        for layer in LAYERS:
            below[layer], needed = symbols(layer)
            visible = [names for name, names in below.items() if (layer, name) != ("fast", "check")]
            with self.subTest(layer=layer):
                self.assertTrue(below[layer])
                self.assertEqual(needed.difference(*visible), set())
