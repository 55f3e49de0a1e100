"""VTK's own reader and meshio open the results, and find the values that the summary gives."""

import json
import os
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData, vtkStaticCellLocator
from vtkmodules.vtkFiltersCore import vtkProbeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

CASES = Path(__file__).resolve().parents[2] / "cases"
GAS_ARRAYS = {"density", "velocity", "pressure", "mach", "enthalpy", "temperature", "viscosity", "eta"}

# Two triangles beside a square, inside Ringleb's flow. The cells are affine, so VTK inverts them exactly.
MIXED = """
Point(1) = {-2, 1, 0}; Point(2) = {-1.5, 1, 0}; Point(3) = {-1, 1, 0};
Point(4) = {-1, 2, 0}; Point(5) = {-1.5, 2, 0}; Point(6) = {-2, 2, 0};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{2};
Physical Curve("boundary") = {1:6}; Physical Surface("fluid") = {1, 2};
"""


def solve(source, out, **keys):
    settings = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
    command = [os.environ["HUGONIOT_BINARY"], "solve", source, "--json", "--out", out, *settings]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    summary = json.loads(printed.splitlines()[-1])
    return summary, Path(summary["directory"])


def read_grid(path):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def probe(grid, positions, name):
    points, cloud, probing = vtkPoints(), vtkPolyData(), vtkProbeFilter()
    points.SetDataTypeToDouble()
    for position in positions:
        points.InsertNextPoint([*position, 0][:3])
    cloud.SetPoints(points)
    probing.SetInputData(cloud)
    probing.SetSourceData(grid)
    # Without a locator VTK walks from cell to cell, and misses points in solids that share no nodes.
    probing.SetCellLocator(vtkStaticCellLocator())
    # With the tolerance that VTK computes, it misses points in coarse triangles.
    probing.ComputeToleranceOff()
    probing.SetTolerance(1e-9)
    probing.Update()
    assert probing.GetValidPoints().GetNumberOfTuples() == len(positions)
    return vtk_to_numpy(probing.GetOutput().GetPointData().GetArray(name))


def probed(summary, name):
    return [values[name] for values in summary["probes"].values()]


@pytest.mark.parametrize("degree", range(1, 7))
def test_the_node_order_is_vtks_on_both_shapes(tmp_path, degree):
    (tmp_path / "mixed.geo").write_text(MIXED)
    positions = np.random.default_rng(degree).uniform([-2, 1], [-1, 2], (30, 2)).tolist()
    probes = {f"p{index}": position for index, position in enumerate(positions)}
    keys = {"exact": "ringleb", "boundaries": {"boundary": "exact"}, "order": degree, "probes": probes}
    summary, directory = solve(tmp_path / "mixed.geo", tmp_path, align={"rounds": 0}, **keys)
    grid = read_grid(directory / "solution.vtu")
    assert sorted(grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())) == [69, 69, 70]
    # The density is a polynomial in each cell, so interpolation gives it back, to VTK's own tolerance.
    assert probe(grid, positions, "density") == pytest.approx(probed(summary, "density"), abs=1e-5)


def test_the_aligned_cylinder_opens_and_probes(tmp_path):
    # VTK interpolates the Mach number between nodes, which is accurate only where the flow is smooth.
    probes = {"nose": [-1.08, -0.13], "layer": [-1.31, 0.22], "shoulder": [-0.52, -1.47]}
    keys = {"order": 3, "probes": probes, "align.rounds": 1}
    summary, directory = solve(CASES / "cylinder-m3.yaml", tmp_path, **keys)
    grid = read_grid(directory / "solution.vtu")
    assert summary["round"] == 1 and grid.GetNumberOfCells() == summary["cells"]
    for name in ["density", "pressure", "mach"]:
        assert probe(grid, probes.values(), name) == pytest.approx(probed(summary, name), abs=2e-3)
    assert probe(grid, probes.values(), "velocity")[:, :2] == pytest.approx(
        np.array(probed(summary, "velocity")), abs=2e-3
    )
    assert grid.GetPointData().GetArray("mach").GetRange()[1] <= summary["max_mach"] * (1 + 1e-12)

    steps = ElementTree.parse(directory / "iterations.pvd").findall("Collection/DataSet")
    assert [int(step.get("timestep")) for step in steps] == list(range(summary["homotopy_iterations"]))
    for step in steps:
        mesh = meshio.read(directory / step.get("file"))
        assert set(mesh.point_data) == GAS_ARRAYS and set(mesh.cell_data) == {"shock_region", "smoothness"}
        assert sum(len(block) for block in mesh.cells) == summary["cells"]


def test_the_metric_is_that_of_the_next_mesh(tmp_path):
    _, directory = solve(CASES / "naca0012-subsonic.yaml", tmp_path, order=2, **{"align.rounds": 1})
    cells = read_grid(directory.with_name("naca0012-subsonic") / "solution.vtu").GetCellData()
    xx, yy, _, xy, yz, xz = vtk_to_numpy(cells.GetArray("metric")).T
    assert (xx * yy > xy**2).all() and np.abs([yz, xz]).max() < 1e-9 * xx.max()

    # meshio opens the mesh that was kept. A triangle with edges of unit length has the area √3/4.
    kept = meshio.read(directory.with_name(directory.name + ".msh"))
    corners = kept.points[kept.get_cells_type("triangle15")[:, :3], :2]
    first = read_grid(directory.with_name("naca0012-subsonic") / "solution.vtu")
    wanted = probe(first, corners.mean(axis=1).tolist(), "metric")
    areas = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / 2
    in_metric = areas * np.sqrt(np.maximum(wanted[:, 0] * wanted[:, 1] - wanted[:, 3] ** 2, 0))
    assert np.median(in_metric) == pytest.approx(np.sqrt(3) / 4, rel=0.3)


def test_burgers_has_u_in_place_of_the_gas(tmp_path):
    keys = {"order": 2, "probes": {"hump": [-0.48, 0.2]}, "align.rounds": 0}
    summary, directory = solve(CASES / "burgers.yaml", tmp_path, **keys)
    path = directory / "solution.vtu"
    assert set(meshio.read(path).point_data) == {"u", "viscosity", "eta"}
    assert probe(read_grid(path), [[-0.48, 0.2]], "u") == pytest.approx(probed(summary, "u"), abs=1e-5)
