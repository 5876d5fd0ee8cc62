import re
import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@pytest.mark.parametrize(
    "page", ["python.md", "cvxpy.md", "polynomials.md", "computer-assisted-proofs.md"]
)
def test_the_samples_of_a_page_run_in_order(page, client, theta, tmp_path, monkeypatch):
    """They assert what they show."""
    text = (EXAMPLES.parent / "docs" / "guide" / page).read_text()
    samples, names = re.findall(r"```python\n(.*?)```", text, re.DOTALL), {"client": client}
    assert samples
    shutil.copytree(theta.parent, tmp_path / "examples" / "problems")
    monkeypatch.chdir(tmp_path)
    for number, sample in enumerate(samples, 1):
        exec(compile(sample, f"{page}, sample {number}", "exec"), names)
