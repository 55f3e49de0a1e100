"""Friction and heat along walls: against spectral shock fitting, and against tighter runs."""

import csv
import math
from dataclasses import replace

import numpy as np

from .lab import Job, Lab, Run
from .meshes import FLOWS, ROOT, example
from .report import Report, table

BODIES = {
    "cylinder-m5": "cylinder_m5_re20000.csv",
    "cylinder-m17.6": "cylinder_m17.6_re376930.csv",
    "sphere-m8": "sphere_m8_re50000.csv",
}
SECONDS = 300


def flow(name: str) -> Job:
    """The job that the set runs, so that the two share their runs."""
    return Job(FLOWS / f"viscous/{name}.yaml", cpu_limit=SECONDS).set(align__tolerance=f"{1e-4:e}")


def along_wall(run: Run, key: str, degrees: np.ndarray) -> np.ndarray:
    """A column of surface.csv on a body of radius 1, at these angles from the nose."""
    if not run.has_result:
        return np.full(len(degrees), math.nan)
    with run.file("surface.csv").open() as file:
        rows = np.array([[float(row[name]) for name in ("x", "y", key)] for row in csv.DictReader(file)])
    angles = np.degrees(np.arctan2(rows[:, 1], -rows[:, 0]))
    return np.interp(degrees, np.sort(angles), rows[angles.argsort(), 2])


def deviation(run: Run, body: str, key: str) -> float:
    """The largest error from 0° to 80°, over the peak."""
    known = np.genfromtxt(ROOT / "tests/reference" / BODIES[body], delimiter=",", names=True)[:81]
    return float(abs(along_wall(run, key, known["degrees"]) - known[key]).max() / known[key].max())


def blunt_bodies(lab: Lab, report: Report) -> None:
    """The largest errors from 0° to 80°, against spectral shock fitting."""
    whole = replace(flow("cylinder-m17.6"), mesh=example("cylinder", ahead=1.9, across=3.6, size=0.2))
    *runs, front = lab.run_all([*map(flow, BODIES), whole])
    for body, run in zip(BODIES, runs, strict=True):
        for key in ("ch", "cf"):
            report.at_most(f"{body}: error of {key} over its peak", deviation(run, body, key), 5e-3)
        nose = along_wall(run, "ch", np.linspace(0, 10, 101))
        rise = float((nose - np.minimum.accumulate(nose)).max() / nose[0])
        report.at_most("– the most that ch rises again within 10° of the nose", rise, 1e-3)
    for key in ("ch", "cf"):
        upper, lower = (along_wall(front, key, side * np.arange(81.0)) for side in (1, -1))
        asymmetry = float(abs(upper - lower).max() / upper.max())
        report.at_most(f"the whole front at Mach 17.6: asymmetry of {key}", asymmetry, 2e-3)


def bubbles(lab: Lab, report: Report) -> None:
    """How far the ends of each bubble move at a tenth of both tolerances. The plates are 1 long."""
    names, tenth = (
        ("impinging-shock", "corner-m3"),
        {"align__tolerance": "1.0e-5", "align__wall_tolerance": "2.0e-4"},
    )
    tight = [replace(flow(name), cpu_limit=3 * SECONDS // 2).set(**tenth) for name in names]
    done = lab.run_all([*tight, *map(flow, names)])
    for index, name in enumerate(names):
        runs = done[index + len(names)], done[index]
        loose, tighter = ([{}, *run.converged_rounds()][-1] for run in runs)
        report.check(
            f"{name}: the tighter run",
            runs[1].outcome(),
            "meets its tolerance",
            runs[1]["tolerance_met"] == 1,
        )
        for key, end in (("separation", min), ("reattachment", max)):
            first, second = (
                end((x for x, _ in run.get(key, [])), default=math.nan) for run in (loose, tighter)
            )
            report.check(
                f"– x of {key}",
                round(second, 4),
                "moves under 0.01",
                abs(first - second) < 0.01,
                abs(first - second),
            )


def forms(lab: Lab, report: Report) -> None:
    """The heat flux with each form of the artificial viscosity."""
    rows = []
    for form in ("enthalpy", "energy", "physical"):
        jobs = [
            flow(body) if form == "enthalpy" else flow(body).set(homotopy__viscosity=form) for body in BODIES
        ]
        for body, run in zip(BODIES, lab.run_all(jobs), strict=True):
            met = "yes" if run["tolerance_met"] == 1 else "no"
            rows.append([form, body, deviation(run, body, "ch"), met, f"{run.cpu_seconds:.0f}"])
    report.details.append(
        table(["form", "flow", "error of ch over its peak", "tolerance met", "CPU seconds"], rows)
    )
