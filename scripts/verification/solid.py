"""Flows in three dimensions. They go one at a time, on two threads."""

import math
from dataclasses import replace

import numpy as np

from . import answers
from .lab import Job, Lab, Run
from .meshes import FLOWS
from .report import Report
from .sets import read_set
from .trials import Options, check_trials, solve_all, table_of

THREADS, SECONDS, TOLERANCE = 2, 1800, 1e-3


def standoff(run: Run) -> float:
    """Of the bow shock of a unit sphere, from its point on the x axis."""
    for points in run.shocks():
        on_axis = points[np.hypot(points[:, 1], points[:, 2]) < 1e-6]
        if len(on_axis):
            return float(-on_axis[:, 0].min() - 1)
    return math.nan


def inviscid(options: Options, lab: Lab, report: Report) -> None:
    named = [flow for flow in read_set("3d") if not options.flows or flow.name in options.flows]
    if not named:
        report.check("flows that --flows names", 0, "at least 1", False)
        return
    flows = [replace(flow, job=replace(flow.job, threads=THREADS)) for flow in named]
    tolerance, seconds = options.tolerance or TOLERANCE, options.seconds or SECONDS
    trials = solve_all(lab, flows, tolerance, seconds, options)
    check_trials(report, trials, f"flows that pass at {tolerance:g} in {seconds} CPU seconds", len(flows))
    for run in (trial.run for trial in trials if trial.flow.name == "sphere-m5"):
        run.aligns(report, "sphere-m5", 1)
        report.absolute("– standoff", standoff(run), answers.body("sphere").standoff, 2e-3)
        report.at_most("– cells", run["cells"], 6000)
    report.details.append(table_of(trials))


def heating(lab: Lab, report: Report) -> None:
    """A quarter of the laminar Mach 8 sphere in 3D, against spectral shock fitting.

    It stops after round 2, to bound its time and memory.
    """
    run = lab.run(Job(FLOWS / "3d-viscous/sphere-m8.yaml", cpu_limit=2 * SECONDS, threads=THREADS).rounds(2))
    known = np.genfromtxt(answers.REFERENCE / "sphere_m8_re50000.csv", delimiter=",", names=True)
    outcome = f"{run.outcome()}, {run.cpu_seconds:.0f} CPU seconds"
    report.check("sphere-m8", outcome, "meets its tolerance", run["tolerance_met"] == 1)
    report.relative("– ch at the nose", run["probes.nose.ch"], float(known["ch"][0]), 0.02)
