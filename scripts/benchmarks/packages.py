"""Installs what only one benchmark needs, when that one runs."""

import subprocess

from verification.meshes import ROOT


def install(*installer: str) -> None:
    """Calls a function of scripts/setup.sh with its arguments."""
    subprocess.run(["bash", "-c", 'source scripts/setup.sh; "$@"', "bash", *installer], cwd=ROOT, check=True)
