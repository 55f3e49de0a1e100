"""Run by pvbatch for test_paraview.py: uses the plugins, and writes what it finds to seen.json."""

import json
import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LAGRANGE_QUADRILATERAL
from vtkmodules.vtkFiltersSources import vtkCellTypeSource
from vtkmodules.vtkIOImage import vtkPNGReader

PLUGINS = Path(sys.argv[1])
sys.path.insert(0, str(PLUGINS))
import hugoniot_batch as batch  # noqa: E402
import hugoniot_fields as fields  # noqa: E402
import load_plugin  # noqa: E402, F401

ALIGNED = Path("results/cylinder-m3.aligned-1")
seen = {}


def data_of(source, time, port=0):
    source.UpdatePipeline(time)
    return source.GetClientSideObject().GetOutputDataObject(port)


def read():
    ALIGNED.rename("later")
    reader = simple.HugoniotResults(FileName="results")
    seen["steps before reloading"] = len(reader.TimestepValues)
    Path("later").rename(ALIGNED)
    simple.ReloadFiles(reader)
    seen["steps"] = []
    for time in reader.TimestepValues:
        flow = data_of(reader, time)
        labels = [flow.GetFieldData().GetArray(name).GetValue(0) for name in ("round", "iteration")]
        seen["steps"].append([*labels, flow.GetNumberOfCells()])
    for port, name, column in [(1, "shocks", "s"), (2, "surface", "cp")]:
        curves = data_of(reader, reader.TimestepValues[-1], port)
        seen[name] = {
            "curves": curves.GetNumberOfLines(),
            "values": fields.point_array(curves, column).tolist(),
        }
    reader.Iterations = 0
    reader.UpdatePipelineInformation()
    seen["steps without iterations"] = len(reader.TimestepValues)
    seen["opened by"] = [
        simple.OpenDataFile(str(path)).GetXMLName()
        for path in ("results", ALIGNED / "summary.json", ALIGNED / "solution.vtu")
    ]
    return reader


def derive(reader):
    flow = data_of(simple.HugoniotGasQuantities(Input=simple.HugoniotSchlieren(Input=reader)), 1)
    places = fields.positions(flow)
    x, y = places.T
    seen["error of a linear gradient"] = abs(fields.gradient(flow, 2 * x - 3 * y) - [2, -3, 0]).max()
    line = np.linspace([-1.8, 0.1], [-1.1, 0.3], 300)
    seen["error of a sample"] = abs(fields.sample(flow, line, places) - line).max()
    shock = fields.positions(data_of(reader, 1, 1))
    darkest = places[fields.point_array(flow, "schlieren").argsort()[:100]]
    distances = np.linalg.norm(darkest[:, None] - shock, axis=2).min(axis=1)
    seen["distance from the darkest points to the shock"] = np.median(distances)
    gas = np.column_stack([fields.point_array(flow, n) for n in ("cp", "entropy", "total_pressure_loss")])
    seen["ahead"], seen["nose"] = fields.sample(flow, np.array([[-2.3, 0], [-1.001, 0]]), gas).tolist()

    # A quadratic is a polynomial only in a straight cell: this one is squeezed to an aspect ratio of 10,000.
    thin = vtkCellTypeSource()
    thin.SetCellType(VTK_LAGRANGE_QUADRILATERAL)
    thin.SetCellOrder(3)
    thin.SetOutputPrecision(thin.DOUBLE_PRECISION)
    thin.Update()
    grid = thin.GetOutput()
    places = fields.positions(grid)
    places[:] = np.rint(places * 3) / 3 @ [[0.8, 0.6], [-0.6e-4, 0.8e-4]]
    x, y = places.T
    exact = np.column_stack([y + 2 * x, x, 0 * x])
    seen["error of a quadratic gradient"] = abs(fields.gradient(grid, x * y + x * x) - exact).max()


def shown_in(view):
    return [each for each in view.Representations if each.GetProperty("Input") and each.Visibility]


def read_heating():
    reader = simple.HugoniotResults(FileName="heated", Iterations=0)
    seen["heating"] = {
        name: fields.point_array(data_of(reader, 0, 2), name).tolist() for name in ("cf", "ch")
    }
    seen["hottest"] = fields.point_array(data_of(reader, 0), "temperature").max().item()


def click_macro(reader):
    simple.SetActiveSource(reader)
    runpy.run_path(shutil.copy(PLUGINS / "hugoniot_view.py", "macro.py"))
    seen["macro"] = []
    for view in simple.GetRenderViews()[-2:]:
        flow, lines = shown_in(view)
        name = servermanager.ProxyManager().GetProxyName("sources", lines.Input)
        look = [flow.ColorArrayName[1], flow.NonlinearSubdivisionLevel, lines.Representation.GetData()]
        seen["macro"].append([*look, name])


def save():
    batch.save_picture("results", "flow.png", size=(600, 400))
    image = vtkPNGReader()
    image.SetFileName("flow.png")
    image.Update()
    red, green, blue = vtk_to_numpy(image.GetOutput().GetPointData().GetScalars())[:, :3].T
    seen["yellow pixels"] = int(((red > 220) & (green > 200) & (blue < 80)).sum())
    seen["red pixels"] = int(((red > 150) & (green < 80) & (blue < 80)).sum())
    layout = batch.save_animation("cone", "frame.png", revolve=True, size=(300, 200))
    seen["revolved wall"] = (
        shown_in(simple.GetViewsInLayout(layout)[0])[-1].Input.GetDataInformation().GetBounds()
    )
    seen["distinct frames"] = len({frame.read_bytes() for frame in Path().glob("frame.*.png")})
    seen["iterations of the cone"] = len(list(Path("cone/cone/iterations").iterdir()))


def read_frames():
    reader = simple.HugoniotResults(FileName="tube")
    seen["times"] = list(reader.TimestepValues)
    speeds = (fields.point_array(data_of(reader, time), "velocity")[:, 0] for time in seen["times"])
    seen["speeds"] = [float(abs(speed).max()) for speed in speeds]
    batch.save_animation("tube", "tube.png", size=(300, 200))
    seen["frames in time"] = len({frame.read_bytes() for frame in Path().glob("tube.*.png")})


def show_solid():
    reader = simple.HugoniotResults(FileName="sphere", Iterations=0)
    flow = data_of(reader, 0)
    places, line = fields.positions(flow), np.linspace([-1.9, 0.1, 0.2], [-0.2, 1.3, 2], 50)
    seen["error of a gradient in 3D"] = abs(fields.gradient(flow, places @ [2, -3, 1]) - [2, -3, 1]).max()
    seen["error of a sample in 3D"] = abs(fields.sample(flow, line, places) - line).max()
    name_of, seen["solid"] = servermanager.ProxyManager().GetProxyName, []
    for layout in (batch.show_flow(reader), batch.save_picture("sphere", "sphere.png", size=(600, 400))):
        views = sorted(map(shown_in, simple.GetViewsInLayout(layout)), key=len, reverse=True)
        shown = [[it for it in view if it.Input.GetDataInformation().GetNumberOfCells()] for view in views]
        seen["solid"].append(
            [[[name_of("sources", it.Input), it.ColorArrayName[1]] for it in view] for view in shown]
        )
    sums = servermanager.Fetch(simple.IntegrateVariables(Input=views[0][0].Input))
    seen["area of the slice"] = sums.GetCellData().GetArray("Area").GetValue(0)


opened = read()
derive(opened)
read_heating()
click_macro(opened)
save()
read_frames()
show_solid()
Path("seen.json").write_text(json.dumps(seen))
