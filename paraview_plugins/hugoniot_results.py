"""Reads a round's files into VTK data."""

from pathlib import Path

import numpy as np
from hugoniot_rounds import (  # noqa: F401  Scripts take these from here too.
    SERIES,
    SOLUTION,
    TIME_SERIES,
    Step,
    choose_round,
    find_rounds,
    is_round,
    list_steps,
    read_freestream,
    read_table,
    split_name,
)
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkFieldData, vtkPolyData, vtkUnstructuredGrid
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def add_arrays(data: vtkFieldData, arrays: dict[str, np.ndarray]) -> None:
    for name, values in arrays.items():
        array = numpy_to_vtk(np.ascontiguousarray(values, dtype=float), deep=True)
        array.SetName(name)
        data.AddArray(array)


def read_grid(file: Path) -> vtkUnstructuredGrid:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(file))
    if reader.CanReadFile(str(file)):
        reader.Update()
    return reader.GetOutput()


def read_flow(file: Path) -> vtkUnstructuredGrid:
    grid = read_grid(file)
    if grid.GetNumberOfCells() == 0:
        raise ValueError(f"{file}: it is missing or damaged; let the solve finish, or solve again")
    return grid


def read_surfaces(file: Path) -> vtkPolyData:
    """`shocks.vtu` or `surface.vtu` as flat polygons. It is empty until the file exists."""
    flat = vtkDataSetSurfaceFilter()
    flat.SetInputData(read_grid(file))
    flat.SetNonlinearSubdivisionLevel(2)
    flat.Update()
    return flat.GetOutput()


def read_curves(file: Path) -> vtkPolyData:
    """`shocks.csv` or `surface.csv` as a polyline per curve. It is empty until the file exists."""
    curves = vtkPolyData()
    # The first column names the curve.
    columns = dict(list(read_table(file).items())[1:])
    if not columns:
        return curves
    count = len(columns["s"])
    points, lines = vtkPoints(), vtkCellArray()
    places = np.column_stack([columns.pop("x"), columns.pop("y"), np.zeros(count)])
    points.SetData(numpy_to_vtk(places, deep=True))
    # The arc length starts again on each curve.
    starts = np.flatnonzero(np.diff(columns["s"]) < 0) + 1
    for indices in np.split(np.arange(count), starts) if count else []:
        lines.InsertNextCell(len(indices), indices.tolist())
    curves.SetPoints(points)
    curves.SetLines(lines)
    add_arrays(curves.GetPointData(), columns)
    return curves
