"""The tutorial's commands work as they are printed, at a low degree and with one aligned round."""

import os
import re

import numpy as np
from running import ROOT, XVFB, run, summary_of

SHORTCUTS = """
hugoniot() {
  if [ "$1" = watch ]; then set -- "$@" --order 2 --rounds 1; fi
  "$HUGONIOT_BINARY" "$@"
}
"""


def test_the_tutorial_leads_from_coordinates_to_pictures(tmp_path):
    text = (ROOT / "docs/tutorial.md").read_text()
    commands = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    run(*XVFB, "bash", "-ec", SHORTCUTS + commands, cwd=tmp_path)
    for path in re.findall(r"\b(?:results|plugins)/[\w./-]+", text):
        assert os.path.exists(tmp_path / path), path
    aligned = summary_of(tmp_path / "results/wing.aligned-1")
    assert aligned["status"] == "converged" and aligned["aligned_shocks"] >= 1
    assert (tmp_path / "wing.png").read_bytes().startswith(b"\x89PNG")
    mach = np.genfromtxt(tmp_path / "line.csv", delimiter=",", names=True)["mach"]
    assert mach.max() > 1.1 and mach[-1] < 1
