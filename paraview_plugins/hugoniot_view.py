"""The macro: shows the selected result's Mach number beside its viscosity, with the mesh and the shocks.

In 3D it shows a slice with the walls and the shocks, beside the walls' pressure.
ParaView copies a macro away from its directory, so this file imports none of its neighbours.
"""

import csv
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

# Set this to True to have the macro revolve an axisymmetric result.
REVOLVE = False

SUBDIVISION = 3
# A domain this many times larger than its walls is cropped to them.
CROP_RATIO = 8
INK, EDGE_COLOUR, WALL_COLOUR, SHOCK_COLOUR = [0.1] * 3, [0.45] * 3, [0.75] * 3, [0.9, 0.1, 0.1]

# What ParaView has renamed since 5.11.
VERSION = (simple.GetParaViewVersion().major, simple.GetParaViewVersion().minor)
TRANSLATION = "Translation" if VERSION >= (5, 13) else "Position"
VIRIDIS, THREE_DIGITS = ("Viridis", "{:.3g}") if VERSION >= (6, 1) else ("Viridis (matplotlib)", "%.3g")


def show_flow(source: Any, revolve: bool = False, size: tuple[int, int] | None = None) -> Any:
    """Shows an opened solution.vtu, iterations.pvd or Hugoniot reader in a new layout, and returns that."""
    if source is None or source.PointData.GetArray("viscosity") is None:
        raise ValueError("select a solution.vtu, an iterations.pvd or a Hugoniot reader, and press Apply")
    bounds = source.GetDataInformation().GetBounds()
    is_solid = bounds[5] > bounds[4]
    if revolve and is_solid:
        raise ValueError("the flow is in 3D; only an axisymmetric result can be revolved")
    if revolve and bounds[2] < -1e-6 * (bounds[3] - bounds[2]):
        raise ValueError("the mesh reaches below y = 0; only an axisymmetric result can be revolved")
    layout = simple.CreateLayout("Hugoniot")
    layout.SplitHorizontal(0, 0.5)
    views = [simple.CreateView("RenderView") for _ in range(2)]
    for index, view in enumerate(views):
        layout.AssignView(index + 1, view)
        view.UseColorPaletteForBackground, view.Background, view.OrientationAxesVisibility = 0, [1, 1, 1], 0
    if size:
        layout.SetSize(*size)
    field = "u" if source.PointData.GetArray("mach") is None else "mach"
    if is_solid:
        show_solid(source, views, field)
    else:
        show_plane(source, views, field, revolve)
    simple.AddCameraLink(*views, f"Hugoniot {layout.GetGlobalIDAsString()}")
    simple.SetActiveSource(source)
    return layout


def show_plane(source: Any, views: list[Any], field: str, revolve: bool) -> None:
    shocks, walls = part_of(source, 1, "shocks.csv"), part_of(source, 2, "surface.csv")
    planes = [source]
    if revolve:
        planes.append(turned(source, [180, 0, 0]))
        shocks, walls = (curves and revolved(curves) for curves in (shocks, walls))
    for view, name in zip(views, [field, "viscosity"], strict=True):
        for plane in planes:
            show_field(plane, view, name)
            if name == "viscosity":
                show_mesh(plane, view)
        # On the other side they would hide the viscosity.
        if shocks and name == field:
            show_plain(shocks, view, SHOCK_COLOUR).Opacity = 0.25 if revolve else 1
        if walls and revolve:
            show_plain(walls, view, WALL_COLOUR)
    for view in views:
        aim(view, subject(source.GetDataInformation().GetBounds(), walls, revolve), revolve)


def show_solid(source: Any, views: list[Any], field: str) -> None:
    """Without walls, the second view has the viscosity on the slice."""
    shocks, walls = part_of(source, 1, "shocks.vtu"), part_of(source, 2, "surface.vtu")
    box, up = np.reshape(source.GetDataInformation().GetBounds(), (3, 2)), np.eye(3)[up_axis(source)]
    body = wall_points(walls)
    middle, extent = box.mean(axis=1), np.ptp(box, axis=1).max()
    nose = body[body[:, 0] <= body[:, 0].min() + 1e-9 * extent].mean(axis=0) if len(body) else middle
    # The viewer stands on the side that a half model has. A slice in its symmetry plane would be empty.
    side = np.cross([1, 0, 0], up)
    side *= -1 if (middle - nose) @ side < -0.05 * np.ptp(box, axis=1) @ abs(side) else 1
    cut = simple.Slice(registrationName="slice", Input=source)
    cut.SliceType.Origin, cut.SliceType.Normal = (nose + 1e-6 * extent * side).tolist(), side.tolist()
    show_field(cut, views[0], field)
    if shocks:
        show_plain(shocks, views[0], SHOCK_COLOUR).Opacity = 0.25
    if len(body):
        show_plain(walls, views[0], WALL_COLOUR).NonlinearSubdivisionLevel = SUBDIVISION
        wall_map = show_field(walls, views[1], "cp")
        wall_map.Ambient, wall_map.Diffuse = 0.6, 0.4
        size = np.ptp(body, axis=0).max()
        if CROP_RATIO * size < extent:
            box = np.column_stack([body.min(axis=0) - size / 3, body.max(axis=0) + size / 3])
    else:
        show_field(cut, views[1], "viscosity")
    for view in views:
        simple.Render(view)
        width, height = view.ViewSize
        scale = 0.5 * np.linalg.norm(np.ptp(box, axis=1)) * max(1.1, 0.9 * height / max(width, 1))
        focus = box.mean(axis=1) - 0.1 * scale * up
        view.CameraParallelProjection, view.CameraParallelScale = 1, float(scale)
        view.CameraFocalPoint = view.CenterOfRotation = focus.tolist()
        view.CameraPosition = (focus + 2 * extent * (side + 0.35 * up - [0.7, 0, 0])).tolist()
        view.CameraViewUp, view.OrientationAxesVisibility, view.OrientationAxesLabelColor = (
            up.tolist(),
            1,
            INK,
        )


def wall_points(walls: Any) -> np.ndarray:
    if walls:
        walls.UpdatePipeline()
    if not walls or walls.GetDataInformation().GetNumberOfPoints() == 0:
        return np.zeros((0, 3))
    return vtk_to_numpy(servermanager.Fetch(walls).GetPoints().GetData())


def folder_of(source: Any) -> Path | None:
    if source.GetProperty("FileName") is None:
        return None
    path = Path(source.GetProperty("FileName").GetElement(0))
    return path if path.is_dir() else path.parent


def up_axis(source: Any) -> int:
    """The case's `up`: 1 for y, or 2 for z."""
    folder = folder_of(source)
    cases = [*folder.glob("case.yaml"), *folder.glob("*/case.yaml")] if folder else []
    return 1 if cases and re.search(rb"^up: \W?y", cases[0].read_bytes(), re.MULTILINE) else 2


def part_of(source: Any, port: int, file_name: str) -> Any:
    """The shocks or the walls: an output of the Hugoniot reader, or else the file beside the source's."""
    if source.GetXMLName() in ("HugoniotResults", "HugoniotDirectory"):
        return simple.AppendGeometry(
            registrationName=Path(file_name).stem, Input=simple.OutputPort(source, port)
        )
    folder = folder_of(source)
    if folder is None or not (file := folder / file_name).is_file():
        return None
    if file.suffix == ".vtu":
        return simple.XMLUnstructuredGridReader(registrationName=file.stem, FileName=[str(file)])
    return curves_in(file)


def curves_in(table: Path) -> Any:
    lines: list[list[float]] = []
    with table.open(encoding="utf-8", newline="") as rows:
        length = math.inf
        for row in csv.DictReader(rows):
            if float(row["s"]) < length:
                lines.append([])
            length = float(row["s"])
            lines[-1] += [float(row["x"]), float(row["y"]), 0]
    parts = [
        simple.PolyLineSource(registrationName=f"{table.stem} {n}", Points=p) for n, p in enumerate(lines)
    ]
    return simple.AppendGeometry(registrationName=table.stem, Input=parts) if parts else None


def turned(source: Any, degrees: list[float]) -> Any:
    transform = simple.Transform(Input=source)
    transform.Transform.Rotate = degrees
    return transform


def revolved(curves: Any) -> Any:
    """Sweeps curves through the half turn about x that lies in front of the plane."""
    # The extrusion turns about z.
    swept = simple.RotationalExtrusion(Input=turned(curves, [0, -90, 0]), Angle=180, Resolution=48, Capping=0)
    return turned(swept, [0, 90, 0])


def show_field(source: Any, view: Any, name: str) -> Any:
    display = simple.Show(source, view)
    display.NonlinearSubdivisionLevel, display.Ambient, display.Diffuse = SUBDIVISION, 1, 0
    simple.ColorBy(display, ("POINTS", name))
    colours = simple.GetColorTransferFunction(name)
    colours.ApplyPreset(VIRIDIS, True)
    if name == "viscosity":
        colours.RGBPoints = [0, 1, 1, 1, 0.5, 0.3, 0.6, 0.9, 1, 0, 0.1, 0.5]
        colours.ColorSpace = "RGB"
        # The viscosity falls a hundredfold over the iterations.
        colours.AutomaticRescaleRangeMode = "Clamp and update every timestep"
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor, bar.LabelColor, bar.RangeLabelFormat, bar.ScalarBarLength = INK, INK, THREE_DIGITS, 0.6
    bar.DrawTickLabels, bar.DrawTickMarks = 0, 0
    bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Lower Center"
    return display


def show_mesh(source: Any, view: Any) -> None:
    # "Surface With Edges" breaks up the edges of subdivided cells.
    mesh = show_plain(simple.PassArrays(registrationName="mesh", Input=source), view, EDGE_COLOUR)
    mesh.Representation, mesh.NonlinearSubdivisionLevel, mesh.LineWidth = "Wireframe", SUBDIVISION, 1
    # Seen at a slant, lines in the plane of the field would be partly hidden by it.
    left, right = source.GetDataInformation().GetBounds()[:2]
    setattr(mesh, TRANSLATION, [0, 0, 2e-3 * (right - left)])


def show_plain(source: Any, view: Any, colour: list[float]) -> Any:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor, display.DiffuseColor, display.LineWidth = colour, colour, 1.5
    return display


def subject(domain: list[float], walls: Any, revolve: bool) -> list[float]:
    """The part of the plane to show, as x and then y from least to most."""
    left, right, bottom, top = domain[:4]
    if walls:
        walls.UpdatePipeline()
        x0, x1, y0, y1 = walls.GetDataInformation().GetBounds()[:4]
        size = max(x1 - x0, y1 - y0)
        if 0 < CROP_RATIO * size < max(right - left, top - bottom):
            left, right, bottom, top = x0 - size / 3, x1 + size / 3, y0 - size / 2, y1 + size / 2
    return [left, right, -top if revolve else bottom, top]


def aim(view: Any, box: list[float], revolve: bool) -> None:
    # The first render resets the camera.
    view.InteractionMode = "3D" if revolve else "2D"
    simple.Render(view)
    left, right, bottom, top = box
    width, height = view.ViewSize
    # Half the height on show, with room for the colour bar below.
    scale = max(0.62 * (top - bottom), 0.55 * (right - left) * height / max(width, 1))
    x, y = (left + right) / 2, (bottom + top) / 2 - 0.13 * scale
    view.CameraParallelProjection, view.CameraParallelScale = 1, scale
    view.CameraFocalPoint = view.CenterOfRotation = [x, y, 0]
    view.CameraPosition, view.CameraViewUp = [x - 2 * scale * revolve, y, 4 * scale], [0, 1, 0]


# A macro or a script has no module specification; an import has.
if globals().get("__spec__") is None:
    show_flow(simple.GetActiveSource(), REVOLVE)
    simple.RenderAllViews()
