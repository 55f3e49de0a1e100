"""Every example as it comes, and the page that shows them."""

import csv

import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from . import solid
from .lab import Job, Lab, Run
from .meshes import ROOT
from .report import Report, fill, table

NAMES = sorted(path.stem for path in (ROOT / "cases").glob("*.yaml"))
# The examples in 3D. Their pictures show the mirror y = 0.
SOLID = ("capsule-3d", "step-body", "wing")
OPTIMIZED = ("airfoil", "nose")


def job(name: str) -> Job:
    if name in OPTIMIZED:
        return Job(name, command=("optimize",), cpu_limit=1200)
    return Job(name, cpu_limit=2 * solid.SECONDS, threads=solid.THREADS) if name in SOLID else Job(name)


def examples(lab: Lab, report: Report) -> None:
    """Each example with no options. `--write` puts them in docs/gallery.md."""
    for name, run in zip(NAMES, lab.run_all(map(job, NAMES)), strict=True):
        is_done = run["tolerance_met"] == 1 or run["time.end"] > 0
        report.check(name, f"{run.outcome()}, {run.cpu_seconds:.0f} s", "meets its tolerance", is_done)


def draw(run: Run, name: str) -> None:
    reader, surface, triangles = (
        vtkXMLUnstructuredGridReader(),
        vtkDataSetSurfaceFilter(),
        vtkTriangleFilter(),
    )
    reader.SetFileName(str(run.file("solution.vtu")))
    surface.SetInputConnection(reader.GetOutputPort())
    surface.SetNonlinearSubdivisionLevel(2)
    triangles.SetInputConnection(surface.GetOutputPort())
    triangles.Update()
    flat = triangles.GetOutput()
    points = vtk_to_numpy(flat.GetPoints().GetData())
    cells = vtk_to_numpy(flat.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    values = vtk_to_numpy(flat.GetPointData().GetArray("mach") or flat.GetPointData().GetArray("u"))
    if name in SOLID:
        cells = cells[(abs(points[cells, 1]) < 1e-6).all(1)]
    points, shown = (points[:, ::2], ("x", "z")) if name in SOLID else (points[:, :2], ("x", "y"))
    low, high = points.min(0), points.max(0)
    if len(run.file("surface.csv").read_text().splitlines()) > 1:
        with run.file("surface.csv").open() as file:
            wall = np.array([[float(row[axis]) for axis in shown] for row in csv.DictReader(file)])
        reach = np.ptp(wall, axis=0).max() * 0.75
        low, high = np.maximum(low, wall.min(0) - reach), np.minimum(high, wall.max(0) + reach)
    figure = Figure(figsize=(3.4, 2.1), layout="constrained")
    axes = figure.subplots()
    colours = axes.tripcolor(Triangulation(points[:, 0], points[:, 1], cells), values, shading="gouraud")
    figure.colorbar(colours, shrink=0.85).ax.tick_params(labelsize=7)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    axes.axis("off")
    figure.savefig(ROOT / f"docs/images/gallery/{name}.png", dpi=100)


def answer(run: Run) -> str:
    """The results that the example is there for."""
    is_duct = run["boundaries.outlet.mass_flow"] > 0
    body = "whole_body" if run.last.get("whole_body") else "forces"
    shown = {} if is_duct or run["time.end"] > 0 else {"cl": f"{body}.cl", "cd": f"{body}.cd"}
    shown = {label: key for label, key in shown.items() if abs(run[key]) > 1e-3}
    for probe in list(run.last["probes"])[:1]:
        keys = {"heat flux": f"si.probes.{probe}.heat_flux", "ch": f"probes.{probe}.ch"}
        key = next((key for key in keys if abs(run[keys[key]]) > 1e-9), "pressure")
        shown[f"{key} at `{probe}`"] = keys.get(key, f"probes.{probe}.pressure")
    shown |= {
        "Mach number at the outlet": "boundaries.outlet.mach",
        "specific impulse": "si.boundaries.outlet.specific_impulse",
        "L² error": "l2_error",
    }
    units = {"heat flux": " W/m²", "specific impulse": " s"}
    parts = (
        f"{label} = {run[key]:.4g}{units.get(label.split(' at ')[0], '')}"
        for label, key in shown.items()
        if np.isfinite(run[key])
    )
    return ", ".join(parts) + (f", at t = {run['time.end']:g}" if run["time.end"] > 0 else "")


def write(lab: Lab) -> None:
    (ROOT / "docs/images/gallery").mkdir(exist_ok=True)
    rows = []
    for name, run in zip(NAMES, lab.run_all(map(job, NAMES)), strict=True):
        draw(run, name)
        title = (ROOT / f"cases/{name}.yaml").read_text().splitlines()[0].removeprefix("# ")
        commands = f"`hugoniot init {name}`<br>`hugoniot {job(name).command[0]} {name}.yaml`"
        text = f"{title}<br><br>{commands}<br><br>{answer(run)}"
        rows.append([f"![{name}](images/gallery/{name}.png)", text])
    fill(ROOT / "docs/gallery.md", "examples", table(["picture", "example, commands and answer"], rows))
