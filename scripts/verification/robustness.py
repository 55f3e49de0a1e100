"""Whether the solver copes: many first meshes, meshes from elsewhere, and hard patterns."""

import os
from dataclasses import replace
from itertools import cycle, islice, product
from pathlib import Path

import numpy as np

from .accuracy import placed
from .answers import ambient, oblique_shock
from .lab import Job, Lab, number
from .meshes import FLOWS, QUADRILATERALS, SPLIT_TRIANGLES, Placement, Recipe, example
from .report import Report, table

DISCRETIZATIONS = list(product((2, 3, 4), ("triangles", "quadrilaterals")))
MESHES_PER_FLOW = 4


def flows() -> dict[str, tuple[Job, Recipe]]:
    flows = {}
    for mach, gamma in [
        (2, 1.4),
        (2, 1.67),
        (3, 1.2),
        (5, 1.67),
        (10, 1.4),
        (20, 1.2),
        (20, 1.4),
        (20, 1.67),
    ]:
        # The bow shock stands far off at Mach 2.
        mesh = example("cylinder", ahead=3.6, across=8.5, size=0.42) if mach < 3 else example("cylinder")
        flows[f"cylinder, Mach {mach}, γ = {gamma}"] = Job("cylinder-m3").set(mach=mach, gamma=gamma), mesh
    for speed, aoa in [(0.3, 4), (0.8, 1.25), (0.85, 1), (1.2, 7), (2, 3)]:
        flows[f"airfoil, Mach {speed}, {aoa}°"] = (
            Job("naca0012").set(mach=speed, aoa=aoa),
            example("naca0012"),
        )
    return flows | {case: (Job(case), example(case)) for case in ("wedge", "inlet", "diamond")}


def first_meshes(lab: Lab, report: Report) -> None:
    """First meshes only. Each flow runs on four of the six pairs of shape and degree."""
    jobs, turns = {}, cycle(DISCRETIZATIONS)
    for label, (job, mesh) in flows().items():
        for degree, shape in islice(turns, MESHES_PER_FLOW):
            quadrilaterals = SPLIT_TRIANGLES if label.startswith("airfoil") else QUADRILATERALS
            cells = replace(mesh, extra="" if shape == "triangles" else quadrilaterals)
            jobs[label, degree, shape] = replace(job, mesh=cells).rounds(0).set(order=degree)
    runs = dict(zip(jobs, lab.run_all(jobs.values()), strict=True))
    report.at_least("runs that converge", sum(run.has_result for run in runs.values()), len(runs))
    for (label, degree, shape), run in runs.items():
        if not run.has_result:
            run.converges(report, f"{label}, {shape}, k = {degree}")
    steps = {key: run["newton_steps"] if run.has_result else "**failed**" for key, run in runs.items()}
    header = ["Newton steps", *(f"{shape}, k = {degree}" for degree, shape in DISCRETIZATIONS)]
    rows = ([label, *(steps.get((label, *kind)) for kind in DISCRETIZATIONS)] for label in flows())
    report.details.append(table(header, rows))


def invariance(lab: Lab, report: Report) -> None:
    """First meshes of degree 3, whose nodes are scaled, or rotated together with `aoa`."""
    moves = {
        "scaled by 1,000": Placement(scale=1000),
        "scaled by 0.001": Placement(scale=0.001),
        "rotated by 37°": Placement(degrees=37),
    }
    for case, aoa in [("cylinder-m3", 0), ("diamond", 3), ("naca0012", 1.25)]:
        jobs = (placed(case, move, aoa).rounds(0).set(order=3) for move in (Placement(), *moves.values()))
        given, *moved = lab.run_all(jobs)
        for label, run in zip(moves, moved, strict=True):
            changes = [run[f"forces.{key}"] - given[f"forces.{key}"] for key in ("cl", "cd", "cm")]
            report.at_most(f"{case}, {label}: change in cl, cd or cm", np.abs(changes).max(), 1e-6)


def patterns(lab: Lab, report: Report) -> None:
    """A Mach reflection at degree 3. Two rounds must at least halve the first mesh's error estimate."""
    run = lab.run(Job(FLOWS / "inviscid/mach-stem.yaml").set(order=3).rounds(2))
    run.converges(report, "Mach reflection")
    first = number([*run.converged_rounds(), {}][0], "error_estimate.overall")
    report.at_most("– estimate over the first mesh's", run["error_estimate.overall"] / first, 0.5)


def public_meshes(lab: Lab, report: Report) -> None:
    """Two rounds on other projects' meshes, if HUGONIOT_PUBLIC_MESHES names their directory."""
    if not (folder := os.environ.get("HUGONIOT_PUBLIC_MESHES")):
        return

    def job(name: str, **settings: object) -> Job:
        return Job(None, Path(folder, name).resolve()).rounds(2).set(**settings)

    flight = {"mach": 0.8, "aoa": 1.25}
    walls = "{lower: slip-wall, upper: slip-wall}"
    *airfoils, wedge = lab.run_all(
        [
            job("su2_naca0012_inv.su2", order=2, **flight),
            job("fvens_naca0012_tri1.msh", order=3, boundaries="{2: slip-wall, 4: farfield}", **flight),
            job("su2_wedge_inv.su2", order=2, mach=2, boundaries=walls, probes__behind=[1.3, 0.35]),
        ]
    )
    for label, run in zip(("SU2's NACA 0012, k = 2", "FVENS's NACA 0012, k = 3"), airfoils, strict=True):
        run.converges(report, label)
        report.at_least("– aligned shocks", run["aligned_shocks"], 1)
        report.between("– cl", run["forces.cl"], 0.32, 0.36)
        report.between("– cd", run["forces.cd"], 0.021, 0.0235)
    wedge.converges(report, "SU2's wedge, k = 2")
    ratio = wedge["probes.behind.pressure"] / ambient(2)
    report.relative("– p/p∞ behind the shock", ratio, oblique_shock(2, 10)[1], 1e-3)
