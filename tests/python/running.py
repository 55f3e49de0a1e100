"""Runs hugoniot and the programs that show its results."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The system's Gmsh, and the newer one among the Python tools.
GMSH_VERSIONS = {"system": ["gmsh"], "pypi": [sys.executable, Path(sys.executable).with_name("gmsh")]}
# By default the server restarts when its last client leaves, and ParaView connects more than once.
XVFB = ["xvfb-run", "-a", "-s", "-noreset -screen 0 1600x1200x24"]


def run(*command, code=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=1200, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def hugoniot(*arguments, **options):
    return run(os.environ["HUGONIOT_BINARY"], *arguments, **options)


def summary_of(directory):
    return json.loads((directory / "summary.json").read_text())
