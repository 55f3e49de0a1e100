"""Three dimensions: how the cost grows with the cells, and two flows beside SU2."""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from verification import answers
from verification.lab import number
from verification.meshes import FLOWS, ROOT, mesh_solid
from verification.report import Report, table

from . import su2_3d
from .steady import Point, cheapest
from .timing import Bench

# For each degree, two factors on the sphere's cell sizes, of which the second gives ten times the tetrahedra.
SCALES = {1: (0.6, 0.225), 3: (1.0, 0.355)}
# The factor for the mesh whose flow they all start from.
START_SCALE = 0.8
# SU2's cells along a side of a block.
SPHERE_SIZES = (8, 12, 16, 24)
# SU2's cell sizes on the wing and at its edges, and their growth.
WING_MESHES = ((0.04, 0.006, 0.3), (0.022, 0.003, 0.2))
# Prints a command's peak memory in KiB. A child's peak is at least its parent's size, so the parent is small.
PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def refined_round(bench: Bench, degree: int, scale: float) -> tuple[float, float, float, float]:
    """The subsonic sphere's cells, Newton steps, seconds for each step, and peak megabytes.

    Every mesh starts from one rough flow. Left alone, a coarse mesh would take many cheap steps in
    pseudo-time, and a fine one a few full ones.
    """
    case = FLOWS / "3d/sphere-m0.4.yaml"
    with tempfile.TemporaryDirectory() as scratch:
        for name, order, size in (("sphere", 1, START_SCALE), ("sphere.aligned-1", degree, scale)):
            mesh = Path(scratch, f"{name}.msh")
            mesh_solid(case.with_suffix(".geo"), mesh, size)
            options = [f"--mesh={mesh}", f"--order={order}", "--rounds=0", "--threads=2", "--json"]
            command = [str(bench.binary), "solve", str(case), *options, f"--out={scratch}"]
            done = subprocess.run(
                [sys.executable, "-S", "-c", PEAK, *command], capture_output=True, text=True
            )
            *lines, peak = done.stdout.splitlines()
            summary = json.loads(lines[-1]) if lines else {}
            if summary.get("status") != "converged":
                raise RuntimeError(f"The sphere did not converge:\n{done.stderr[-900:]}")
        # The summary also counts the error estimate's step, which these phases leave out.
        with Path(scratch, name, "history.csv").open() as history:
            steps = sum(int(row["newton_steps"]) for row in csv.DictReader(history))
    seconds = number(summary, "phases.factorization") + number(summary, "phases.residuals_and_solves")
    return summary["cells"], steps, seconds / steps, int(peak) * 1024 / 1e6


def scaling(bench: Bench, report: Report) -> None:
    rows: list[list[float]] = []
    for degree, scales in SCALES.items():
        small, large = runs = [refined_round(bench, degree, scale) for scale in scales]
        cells, _, step, peak = (round(more / less, 1) for less, more in zip(small, large, strict=True))
        report.between(f"degree {degree}: times the cells", cells, 9.5, 10.5)
        report.at_most("– times the peak memory", peak, 12)
        report.at_most("– times a Newton step's time", step, 20)
        rows += [[degree, count, steps, round(seconds, 3), round(mb)] for count, steps, seconds, mb in runs]
    report.details.append(table(["degree", "tetrahedra", "Newton steps", "step, s", "peak, MB"], rows))


def sphere(bench: Bench, report: Report) -> None:
    exact, limit = answers.body("sphere").cd, 1e-3
    theirs = [
        Point(
            f"{result.cells:,} hexahedra in {result.iterations} iterations",
            abs(result.cd - exact),
            result.seconds,
        )
        for result in map(su2_3d.sphere, SPHERE_SIZES)
    ]
    ours = []
    for tolerance in (1e-2, 3e-3, 1e-3):
        run = bench.time(FLOWS / "3d/sphere-m5.yaml", f"--set=align.tolerance={tolerance:.1e}")
        ours.append(Point(f"tolerance {tolerance:g}", abs(run["forces.cd"] - exact), run.cpu))
    best, rival = cheapest(ours, limit), cheapest(theirs, limit)
    report.at_most("error of our cd", ours[-1].error, limit)
    if not rival.error <= limit:
        # SU2 needs more than its finest mesh's time, if it gets there at all.
        rival = theirs[-1]
    label = f"cd to {limit:g}: our time over SU2's on {rival.label}, where it is off by {rival.error:.1e}"
    ratio = round(best.seconds / rival.seconds, 2)
    report.check(label, ratio, "at most 0.33, if SU2 gets there", ratio <= 0.33 or rival.error > limit)
    rows = (
        [solver, point.label, point.error, round(point.seconds, 1)]
        for solver, points in (("Hugoniot", ours), ("SU2", theirs))
        for point in points
    )
    report.details.append(table(["solver", "run", "error of cd", "CPU seconds"], rows))


def wing(bench: Bench, report: Report) -> None:
    theirs = [su2_3d.wing(*sizes) for sizes in WING_MESHES]
    run = bench.time(ROOT / "cases/wing.yaml", "--threads=2")
    report.at_least("our largest Mach number", run["max_mach"], 1)
    report.at_least("our shocks", run["shocks"], 1)
    results = [("Hugoniot", run["cells"], run["whole_body.cl"], run["whole_body.cd"], run.cpu)]
    results += [("SU2", it.cells, it.cl, it.cd, it.seconds) for it in theirs]
    rows = ([name, cells, round(cl, 4), f"{cd:.5f}", round(cpu, 1)] for name, cells, cl, cd, cpu in results)
    report.details.append(table(["solver", "cells", "cl", "cd", "CPU seconds"], rows))
