"""Flows that arrive slower than sound: the airfoil and the nozzle."""

import csv
import math
import re

import numpy as np

from . import answers
from .lab import Job, Lab, Run
from .meshes import GEOMETRIES, Recipe, example
from .report import Report, table


def transonic(lab: Lab, report: Report) -> None:
    """NACA 0012, for three rounds at the default tolerance.

    The ranges enclose the values that others quote from Vassberg and Jameson's grid study: cl from 0.348 to
    0.356, and cd from 0.02245 to 0.02269.
    """
    steep, standard = lab.run_all(Job("naca0012").set(aoa=aoa).rounds(3) for aoa in (1.5, 1.25))
    steep.aligns(report, "Mach 0.8, 1.5°", 2)
    report.at_least("Mach 0.8, 1.25°: aligned shocks", standard["aligned_shocks"], 1)
    standard.converges(report, "– outcome")
    report.between("– cl", standard["forces.cl"], 0.348, 0.360)
    report.between("– cd", standard["forces.cd"], 0.0224, 0.0230)


def shockless(lab: Lab, report: Report) -> None:
    """At the default tolerance. Inviscid subsonic flow has no drag."""
    run = lab.run(Job("naca0012-subsonic"))
    run.converges(report, "Mach 0.5, 2°")
    report.at_most("– largest viscosity", run["max_viscosity"], 0)
    report.absolute("– cd", run["forces.cd"], 0.0, 2e-4)
    report.at_most("– shocks", run["shocks"], 0)
    report.at_most("– error estimate", run["error_estimate.overall"], 1e-4)


def far_field(lab: Lab, report: Report) -> None:
    """Two airfoils at 2°. The exact lift is the conformal map's, with Prandtl and Glauert's factor."""
    mach, aoa, exponent, circle = 0.1, 2, 1.9, 1.07
    at_nose = (circle / (circle - 1)) ** exponent
    chord = 2 * exponent * at_nose / (at_nose - 1)
    exact = 8 * math.pi * circle * math.sin(math.radians(aoa)) / chord / math.sqrt(1 - mach**2)
    airfoil = Recipe(GEOMETRIES / "karman-trefftz.geo", (("radius", 20),))
    slow = lab.run(Job(None, airfoil).set(mach=mach, aoa=aoa))
    report.relative(f"Kármán–Trefftz, Mach {mach}, 20 chords: cl", slow["forces.cl"], exact, 0.01)
    radii = (10, 20, 150)
    jobs = [Job("naca0012-subsonic", example("naca0012", radius=radius)).set(mach=0.6) for radius in radii]
    corrected, plain = (
        [run["forces.cl"] for run in lab.run_all(job.set(farfield_vortex=choice) for job in jobs)]
        for choice in ("true", "false")
    )
    report.at_most("NACA 0012, Mach 0.6: relative spread of cl", np.ptp(corrected) / np.min(corrected), 0.01)
    rows = [["default", *corrected], ["`farfield_vortex: false`", *plain]]
    report.details.append(table(["NACA 0012's cl, by chords to the far field", *map(str, radii)], rows))


def case_number(run: Run, key: str) -> float:
    """A number from the case that the run wrote out, which has every default filled in."""
    return float(re.findall(rf"\b{key}: \"?([-+.\de]+)", run.file("case.yaml").read_text())[0])


def nozzle(lab: Lab, report: Report) -> None:
    """The shock's mean x against quasi-one-dimensional theory, at the default tolerance."""
    run = lab.run(Job("nozzle"))
    run.converges(report, "nozzle")
    if not run.has_result:
        return
    # The nozzle is symmetric about y = 0, so its area is in proportion to the wall's |y|.
    wall = csv.DictReader(run.file("surface.csv").read_text().splitlines())
    x, area = np.array(sorted((float(row["x"]), abs(float(row["y"]))) for row in wall)).T
    throat, length = area.argmin(), x[-1] - x[0]
    reservoir = case_number(run, "total_pressure_ratio") * answers.total_ratio(case_number(run, "mach"))
    at_shock = answers.nozzle_shock_area(
        area[-1] / area[throat], case_number(run, "pressure_ratio") / reservoir
    )
    theory = np.interp(at_shock * area[throat], area[throat:], x[throat:])
    found = next((shock[:, 0].mean() for shock in run.shocks()), math.nan)
    report.absolute("– shock's x over the length", (found - x[0]) / length, (theory - x[0]) / length, 0.02)
