"""One solve on several ranks. On its own: `PYTHONPATH=scripts python -m benchmarks.ranks [PART ...]`.

HUGONIOT_PETSC_BINARY names a build with the feature `petsc`, to use instead of making one.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from verification.lab import Summary
from verification.meshes import FLOWS, ROOT, mesh_solid
from verification.report import Report, table

from .packages import install
from .timing import Bench

SPHERE = FLOWS / "3d/sphere-m5.yaml"
# The factor on the sphere's cell sizes, for the speed and the memory.
FINER = 0.7
# Runs a command and writes its peak memory in KiB to a file of its own in a folder.
PEAK = """import os, resource, subprocess, sys
subprocess.run(sys.argv[2:], close_fds=False)
with open(f"{sys.argv[1]}/{os.getpid()}.peak", "w") as file:
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=file)"""


@dataclass
class Solved:
    summary: Summary
    seconds: float
    # Of the largest rank.
    megabytes: float


@cache
def with_petsc() -> str:
    if given := os.environ.get("HUGONIOT_PETSC_BINARY"):
        return given
    install("need_petsc")
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    build = ["cargo", "build", "--release", "--locked"]
    subprocess.run([*build, "--features", "petsc"], cwd=ROOT, check=True)
    copy = shutil.copy(target / "release/hugoniot", target / "release/hugoniot-petsc")
    # Both builds have the same path.
    subprocess.run(build, cwd=ROOT, check=True)
    return str(copy)


def solve(bench: Bench, ranks: int, case: Path, *options: str) -> Solved:
    """One round, on one thread per rank. No ranks stands for the default build."""
    mpirun = ["mpirun", "-n", str(ranks), "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
    mpirun += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
    binary = with_petsc() if ranks else str(bench.binary)
    with tempfile.TemporaryDirectory() as scratch:
        words = [sys.executable, "-S", "-c", PEAK, scratch, binary, "solve", str(case), *options]
        words += ["--rounds=0", "--threads=1", "--json", f"--out={scratch}/results"]
        start = time.perf_counter()
        done = subprocess.run(
            [*(mpirun if ranks else []), *words], capture_output=True, text=True, timeout=900
        )
        seconds = time.perf_counter() - start
        peak = max((int(path.read_text()) for path in Path(scratch).glob("*.peak")), default=0)
    print(f"{seconds:6.2f} s: {ranks} ranks, {case.name}", file=sys.stderr)
    summary = json.loads(done.stdout.splitlines()[-1]) if done.stdout else {}
    if summary.get("status") != "converged":
        raise RuntimeError(f"{case.name} did not converge on {ranks} ranks:\n{done.stderr[-900:]}")
    return Solved(summary, seconds, peak * 1024 / 1e6)


def agreement(bench: Bench, report: Report) -> None:
    flows = {"2D": (ROOT / "cases/naca0012.yaml", "--order=2"), "3D": (SPHERE, "--order=1")}
    for name, flow in flows.items():
        default, *others = (solve(bench, ranks, *flow).summary for ranks in (0, 1, 2, 4))
        differences = [
            abs(other["forces"][key] - value) for other in others for key, value in default["forces"].items()
        ]
        report.at_most(f"{name}: 1, 2 and 4 ranks against the default build", max(differences), 1e-6)


def iterations(bench: Bench, report: Report) -> None:
    one, many = (solve(bench, ranks, SPHERE, "--order=1").summary for ranks in (1, 16))
    counts = [summary["linear_iterations"] for summary in (one, many)]
    report.at_most("Krylov iterations on 16 ranks over those on 1", round(counts[1] / counts[0], 2), 2)
    report.details.append(table(["cells", "iterations on 1 rank", "on 16"], [[one["cells"], *counts]]))


def costs(bench: Bench, report: Report) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        mesh = Path(scratch, "sphere.msh")
        mesh_solid(SPHERE.with_suffix(".geo"), mesh, FINER)
        runs = {ranks: solve(bench, ranks, SPHERE, f"--mesh={mesh}", "--order=2") for ranks in (0, 1, 2, 4)}
    report.at_least("two ranks against one", round(runs[1].seconds / runs[2].seconds, 2), 1.6)
    report.at_most(
        "the largest of 4 ranks' memory over one's", round(runs[4].megabytes / runs[1].megabytes, 2), 0.4
    )
    rows = (
        [ranks or "default build", run.summary["cells"], round(run.seconds, 1), round(run.megabytes)]
        for ranks, run in runs.items()
    )
    report.details.append(table(["ranks", "cells", "wall seconds", "largest peak, MB"], rows))


PARTS = {part.__name__: part for part in (agreement, iterations, costs)}


def ranks(bench: Bench, report: Report) -> None:
    for part in PARTS.values():
        part(bench, report)


if __name__ == "__main__":
    results = Report()
    for chosen in sys.argv[1:] or PARTS:
        PARTS[chosen](Bench(Path(os.environ["HUGONIOT_BINARY"]).resolve(), 1, Path()), results)
    print(results.markdown())
    sys.exit(results.misses > 0)
