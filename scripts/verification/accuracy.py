"""Aligned supersonic flows against their known answers."""

import csv
import json
import math
import os
from dataclasses import replace
from pathlib import Path

import meshio
import numpy as np
from scipy.interpolate import CubicSpline

from . import answers
from .answers import ambient, oblique_shock, pitot
from .lab import Job, Lab, Run, number
from .meshes import Placement, example
from .report import Report

NOSE = "probes.nose.pressure"
AS_GIVEN = Placement()
# The paper's stagnation pressure and largest Mach number.
PAPER = {"cylinder-m3": (0.9550, 3.0014), "cylinder-m7": (0.9240, 7.0133)}
# Each example's geometry, reference length and probes.
EXAMPLES: dict[str, tuple[str, float, dict[str, tuple[float, float]]]] = {
    "cylinder-m3": ("cylinder", 2, {"nose": (-1, 0)}),
    "wedge": ("wedge", 1, {"behind": (0.8, 0.35)}),
    "diamond": ("diamond", 1, {}),
    "naca0012": ("naca0012", 1, {}),
}
PLACED = {
    "cylinder, rotated by 37°": ("cylinder-m3", Placement(degrees=37)),
    "cylinder, mirrored": ("cylinder-m3", Placement(mirrored=True)),
    "cylinder, shifted by (100, -50)": ("cylinder-m3", Placement(shift=(100, -50))),
    "cylinder, scaled by 1,000": ("cylinder-m3", Placement(scale=1000)),
    "wedge, mirrored and rotated by -70°": ("wedge", Placement(mirrored=True, degrees=-70)),
    "diamond, scaled by 0.001 and shifted": ("diamond", Placement(scale=0.001, shift=(0.02, 0.01))),
}
HALF_CYLINDER = (
    Job("cylinder-m3", example("sphere", ahead=2.4, across=4.7, size=0.27))
    .set(boundaries__axis="symmetry", reference__length=1)
    .tight()
)
STRAIGHT_SIDED = Job("cylinder-m3", example("cylinder", "Mesh.ElementOrder = 1;"))


def placed(case: str, placement: Placement, aoa: float = 0) -> Job:
    """An example whose mesh, flow direction, probes and reference are all moved together."""
    geometry, length, probes = EXAMPLES[case]
    return Job(case, replace(example(geometry), placement=placement)).set(
        aoa=placement.aoa(aoa),
        reference__length=length * placement.scale,
        reference__moment_center=placement.apply((0.25, 0)),
        **{f"probes__{name}": placement.apply(point) for name, point in probes.items()},
    )


def shock_radii(run: Run, placement: Placement, degrees: np.ndarray) -> np.ndarray:
    """The bow shock's distance from the origin at these angles from the nose; NaN beyond its ends."""
    if not (shocks := run.shocks()):
        return np.full(len(degrees), math.nan)
    x, y = placement.undo(shocks[0]).T
    angles, order = np.unique(np.degrees(np.arctan2(y, -x)), return_index=True)
    covered = (angles[0] - 0.1 < degrees) & (degrees < angles[-1] + 0.1)
    return np.where(covered, CubicSpline(angles, np.hypot(x, y)[order])(degrees), math.nan)


def shock_angle(run: Run, placement: Placement = AS_GIVEN) -> float:
    """The slope of the middle four fifths of the longest shock, in degrees."""
    if not (shocks := run.shocks()):
        return math.nan
    margin = len(shocks[0]) // 10
    x, y = placement.undo(shocks[0][margin:-margin]).T
    return math.degrees(math.atan(np.polyfit(x, y, 1)[0]))


def check_cylinder(
    report: Report, label: str, run: Run, case: str, placement: Placement = AS_GIVEN, lowest: int = -85
) -> None:
    body, degrees = answers.body(case), np.arange(lowest, 86)
    radii = shock_radii(run, placement, degrees)
    run.aligns(report, label, 1)
    report.relative("– stagnation pressure", run[NOSE], pitot(body.mach), 2e-5, PAPER[case][0])
    report.relative("– cd", run["forces.cd"], body.cd, 5e-5)
    report.absolute("– standoff", radii[-lowest] - 1, body.standoff, 5e-5)
    report.at_most("– shock's error up to 85°", np.abs(radii - body.radii[np.abs(degrees)]).max(), 3e-4)
    report.at_most("– cells", run["cells"], 1500, 600)
    report.at_most("– largest Mach number", run["max_mach"], 1.03 * body.mach, PAPER[case][1])


def check_wedge(report: Report, label: str, run: Run, placement: Placement = AS_GIVEN) -> None:
    angle, ratio, _ = oblique_shock(2, 10)
    run.aligns(report, label, 1)
    report.absolute("– shock angle, degrees", shock_angle(run, placement), angle, 0.02)
    report.relative("– p/p∞ behind it", run["probes.behind.pressure"] / ambient(2), ratio, 1e-4)


def check_diamond(report: Report, label: str, run: Run) -> None:
    run.aligns(report, label, 4)
    report.relative("– cd", run["forces.cd"], answers.DIAMOND_CD, 1e-3)


def cylinder(lab: Lab, report: Report) -> None:
    """The stagnation pressure is Rayleigh's pitot value. The rest is from spectral shock fitting."""
    slow, fast = lab.run_all(Job(case).tight() for case in PAPER)
    check_cylinder(report, "Mach 3", slow, "cylinder-m3")
    check_cylinder(report, "Mach 7", fast, "cylinder-m7")
    early = [{}, *(line for line in fast.converged_rounds() if line["round"] <= 5)][-1]
    report.relative("Mach 7 by round 5: stagnation pressure", number(early, NOSE), pitot(7), 4e-4, 0.9240)
    report.at_most("– largest Mach number", number(early, "max_mach"), 7.25, 7.0133)


def aligned_file(run: Run, suffix: str, number: int = 1) -> Path:
    """An aligned mesh or script of a run."""
    return next(run.directory.glob(f"results/*.aligned-{number}.{suffix}"))


def paper_settings(lab: Lab, report: Report) -> None:
    """The second aligned mesh at Mach 3, with the paper's viscosity, λ = (0.02, 5) and ζ = 0.8."""
    first = lab.run(Job("cylinder-m3").rounds(2))
    # Under another name it starts a lineage of its own, from the freestream.
    mesh = first.directory / "layered.msh"
    mesh.write_bytes(aligned_file(first, "msh", 2).read_bytes())
    # The ninth iteration has λ₁ = 0.02 × 0.8⁸ = 0.0034.
    settings = {"viscosity": "energy", "lambda1": 0.02, "lambda2": 5, "zeta": 0.8, "max_iterations": 9}
    job = Job("cylinder-m3", mesh).rounds(0).set(**{f"homotopy__{key}": settings[key] for key in settings})
    variants = ("relaxed", "coupled")
    runs = lab.run_all(job.set(homotopy__variant=variant) for variant in variants)
    for variant, run in zip(variants, runs, strict=True):
        run.converges(report, variant)
        report.between("– λ₁", run["lambda1"], 0.0030, 0.0038, 0.0034)
        report.between("– stagnation pressure", run[NOSE], 0.954, 0.956, 0.9550)
    report.at_most("their difference in stagnation pressure", abs(runs[0][NOSE] - runs[1][NOSE]), 1e-3)


def wedge(lab: Lab, report: Report) -> None:
    """The angle is that of a line fitted to the middle four fifths of shocks.csv."""
    check_wedge(report, "Mach 2, 10°", lab.run(Job("wedge").tight()))


def inlet(lab: Lab, report: Report) -> None:
    """Two shocks cross at Mach 3. The two variants run three rounds at the default tolerance."""
    others = [example("inlet", lower=12, upper=7), example("inlet", length=2)]
    equal, unequal, long = lab.run_all([Job("inlet").tight(), *(Job("inlet", m).rounds(3) for m in others)])
    _, first, between = oblique_shock(3, 10)
    equal.aligns(report, "two ramps of 10°", 2)
    for probe, ratio in [("behind", first), ("crossed", first * oblique_shock(between, 10)[1])]:
        report.relative(f"– p/p∞ at `{probe}`", equal[f"probes.{probe}.pressure"] / ambient(3), ratio, 3e-4)
    unequal.aligns(report, "ramps of 12° and 7°", 2)
    long.aligns(report, "a channel of length 2, with reflections", 4)


def diamond(lab: Lab, report: Report) -> None:
    """The drag is that of shock-expansion theory."""
    check_diamond(report, "Mach 2, 10°", lab.run(Job("diamond").tight()))


def placement(lab: Lab, report: Report) -> None:
    """The first mesh's nodes, the flow direction and the probes move together."""
    half, *runs = lab.run_all([HALF_CYLINDER, *(placed(*entry).tight() for entry in PLACED.values())])
    check_cylinder(report, "cylinder, half domain", half, "cylinder-m3", lowest=0)
    for (label, (case, where)), run in zip(PLACED.items(), runs, strict=True):
        if case == "wedge":
            check_wedge(report, label, run, where)
        elif case == "diamond":
            check_diamond(report, label, run)
        else:
            check_cylinder(report, label, run, case, where)


def straight_sided(lab: Lab, report: Report) -> None:
    """At the default tolerance. The reader curves the wall through its nodes."""
    run = lab.run(STRAIGHT_SIDED)
    run.converges(report, "Mach 3 cylinder, meshed at order 1")
    report.relative("– cd", run["forces.cd"], answers.body("cylinder-m3").cd, 2e-4)


def axisymmetric(lab: Lab, report: Report) -> None:
    """The cone's answers are Taylor and Maccoll's. The sphere-cone runs at the default tolerance."""
    open_sides = {f"boundaries__{name}": "farfield" for name in ("wall", "inflow", "outflow")}
    empty = Job("sphere", example("sphere", size=0.3)).rounds(0).set(**open_sides)
    jobs = [Job("sphere").tight(), Job("cone").tight(), Job("sphere-cone"), empty]
    sphere, cone, blunted, uniform = lab.run_all(jobs)
    body = answers.body("sphere")
    sphere.aligns(report, "sphere, Mach 5", 1)
    report.relative("– stagnation pressure", sphere[NOSE], pitot(5), 5e-5)
    report.relative("– cd", sphere["forces.cd"], body.cd, 1e-4)
    report.absolute("– standoff", shock_radii(sphere, AS_GIVEN, np.zeros(1))[0] - 1, body.standoff, 5e-5)
    angle, ratio, _ = answers.cone(3, 15)
    cone.aligns(report, "cone, Mach 3, 15°", 1)
    report.absolute("– shock angle, degrees", shock_angle(cone), angle, 0.03)
    on_cone = cone["probes.surface.pressure"] / ambient(3)
    report.relative("– p/p∞ on the cone", on_cone, ratio, 3e-4)
    blunted.converges(report, "sphere-cone in millimetres, Mach 10")
    report.relative("– stagnation pressure", blunted[NOSE], pitot(10), 2e-4)
    uniform.converges(report, "uniform flow along the axis, on curved cells")
    if uniform.has_result:
        fields = meshio.read(uniform.file("solution.vtu")).point_data
        departures = [
            fields["density"] - 1,
            fields["velocity"][:, :2] - (1, 0),
            fields["pressure"] - ambient(5),
        ]
        report.at_most("– largest departure", max(np.abs(field).max() for field in departures), 1e-11)
    if folder := os.environ.get("HUGONIOT_PUBLIC_MESHES"):
        job = Job(None, Path(folder, "hopr_cone70_tri1.msh").resolve(), command=("check",))
        boundaries = "{SYMAXIS: axis, IN: farfield, OUT: farfield}"
        code = lab.run(job.set(mach=10, geometry="axisymmetric", boundaries=boundaries)).code
        report.check("`check` on HOPR's 70° cone", f"exit {code}", "exit 0", code == 0)


def sweep(lab: Lab, report: Report) -> None:
    """The cylinder from Mach 3 to 12, at the default tolerance."""
    run = lab.run(Job("cylinder-m3", command=("sweep", "--vary", "mach=3:12:1")))
    pressures = {}
    for path in run.directory.rglob("sweep.csv"):
        for row in csv.DictReader(path.read_text().splitlines()):
            if row["status"] == "converged":
                summary = json.loads((path.parent / row["directory"] / "summary.json").read_text())
                pressures[float(row["mach"])] = number(summary, NOSE)
    report.check("converged rows", f"{len(pressures)} (exit: {run.code})", "10", len(pressures) == 10)
    for mach in range(3, 13):
        report.relative(f"stagnation pressure, Mach {mach}", pressures.get(mach, math.nan), pitot(mach), 2e-4)
