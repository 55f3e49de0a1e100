"""Orders of convergence: Ringleb's flow and Burgers' equation."""

import math

import meshio
import numpy as np

from . import answers
from .accuracy import aligned_file
from .lab import Job, Lab, Run
from .meshes import QUADRILATERALS, Recipe, example
from .report import Report, table

# Burgers' smooth region ends this far to the left of the shock.
SHOCK_MARGIN = 0.15


def last_slope(errors: list[float]) -> float:
    return round(math.log2(errors[-2] / errors[-1]), 2)


def ringleb(lab: Lab, report: Report) -> None:
    """A smooth exact solution on a square, cut into 2/h² triangles or 1/h² quadrilaterals of degree k."""
    paper = np.loadtxt(answers.REFERENCE / "ringleb_paper.csv", delimiter=",", skiprows=1)
    sizes = [2, 4, 8, 16, 32]
    # The higher degrees stop before round-off.
    series = [("triangles", degree, sizes if degree <= 4 else sizes[:3]) for degree in range(1, 7)]
    series += [("quadrilaterals", degree, sizes[: 4 if degree <= 4 else 3]) for degree in range(1, 7)]
    rows = []
    for shape, degree, counts in series:
        meshes = (example("ringleb", "" if shape == "triangles" else QUADRILATERALS, m=m) for m in counts)
        runs = lab.run_all(Job("ringleb", mesh).rounds(0).set(order=degree) for mesh in meshes)
        errors, label = [run["l2_error"] for run in runs], f"{shape}, k = {degree}"
        rows.append([label, *errors, *[None] * (len(sizes) - len(errors))])
        if shape == "triangles" and degree <= 4:
            theirs = list(paper[:, degree])
            rows.append(["– the paper", *theirs])
            report.at_least(f"{label}: last slope", last_slope(errors), degree + 0.7, last_slope(theirs))
            report.at_most(
                "– largest ratio to the paper's error", np.divide(errors, theirs).max().round(3), 2
            )
        else:
            report.at_least(f"{label}: last slope", last_slope(errors), degree + 0.5)
    report.details.append(table(["L² error at 1/h =", *map(str, sizes)], rows))


def smooth_error(run: Run) -> float:
    """The root mean square error over the VTU's nodes in the smooth region, weighted by area."""
    if not run.has_result:
        return math.nan
    grid = meshio.read(run.file("solution.vtu"))
    x, time = grid.points[:, :2].T
    weights = np.zeros(len(x))
    for block in grid.cells:
        corners = block.data[:, : 3 if "TRIANGLE" in block.type.upper() else 4]
        following = np.roll(corners, -1, axis=1)
        areas = np.abs((x[corners] * time[following] - x[following] * time[corners]).sum(axis=1)) / 2
        weights[block.data] = areas[:, None] / block.data.shape[1]
    times = np.linspace(0, 1, 101)
    smooth = x < np.interp(time, times, [answers.burgers_shock(t) for t in times]) - SHOCK_MARGIN
    errors = grid.point_data["u"].ravel()[smooth] - answers.burgers_hump(x[smooth], time[smooth])
    return math.sqrt(np.average(errors**2, weights=weights[smooth]))


def burgers(lab: Lab, report: Report) -> None:
    """For the slopes, each cell of the first aligned mesh is cut into 4 and into 16.

    The error is the area-weighted root mean square over the nodes more than 0.15 to the left of the shock.
    """
    run, first = lab.run_all([Job("burgers").rounds(5), Job("burgers").rounds(1)])
    run.aligns(report, "five rounds at most", 1)
    fall = run.lines[0]["max_viscosity"] / run["max_viscosity"] if run["max_viscosity"] > 0 else math.nan
    report.at_least("– fall of the largest viscosity", round(fall, 0), 1000, "about 1000")
    error, times = math.nan, np.linspace(0.05, 0.95, 91)
    for shock in run.shocks()[:1]:
        x, time = shock[shock[:, 1].argsort()].T
        found = np.interp(times, time, x, left=math.nan, right=math.nan)
        error = np.abs(found - [answers.burgers_shock(t) for t in times]).max()
    report.at_most("– shock's error, t from 0.05 to 0.95", error, 2e-4)
    meshes = [Recipe(aligned_file(first, "geo"), refinements=level) for level in range(3)]
    rows = []
    for degree in (1, 2, 3):
        runs = lab.run_all(Job("burgers", mesh).rounds(0).set(order=degree) for mesh in meshes)
        errors = [smooth_error(run) for run in runs]
        rows.append([f"k = {degree}", *errors])
        report.at_least(
            f"smooth region, k = {degree}: last slope", last_slope(errors), degree + 0.7, degree + 1
        )
    report.details.append(table(["smooth region's error", "h", "h/2", "h/4"], rows))
