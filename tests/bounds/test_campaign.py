import subprocess
import sys

from tests.bounds.twice import ROOT


def test_compiled_kernels_stay_in_bounds_and_agree_with_interpreted_ones():
    command = [sys.executable, "-m", "tests.bounds", "--quick", "--rounds", "6"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "combinatorial.two_sided.labels._spread_origins" in run.stdout
