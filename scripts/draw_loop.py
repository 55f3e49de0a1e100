"""Draws docs/images/loop.png: `pvbatch scripts/draw_loop.py RESULTS docs/images/loop.png`.

RESULTS is from `hugoniot solve cases/cylinder-m3.yaml --rounds 2 --out RESULTS`.
"""

import json
import sys
from pathlib import Path

from paraview import simple

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "paraview_plugins"))
from hugoniot_results import SOLUTION, find_rounds
from hugoniot_view import INK, SUBDIVISION, show_field, show_plain

SIZE = (1080, 520)
SPACING = 3.0


def show_round(directory: Path, number: int, view: object) -> None:
    """The upper half shows the Mach number, and the lower half the mesh."""
    flow = simple.XMLUnstructuredGridReader(FileName=[str(directory / SOLUTION)])
    flat = simple.ExtractSurface(Input=flow, NonlinearSubdivisionLevel=SUBDIVISION)
    upper = simple.Clip(Input=flat, Invert=0)
    upper.ClipType.Origin, upper.ClipType.Normal = [0, 0, 0], [0, 1, 0]
    show_field(upper, view, "mach")
    field, mesh = simple.GetDisplayProperties(upper, view), show_plain(flow, view, [0.2, 0.25, 0.3])
    mesh.Representation, mesh.NonlinearSubdivisionLevel, mesh.LineWidth = "Wireframe", SUBDIVISION, 1
    field.Position, mesh.Position = [SPACING * number, 0, 0.1], [SPACING * number, 0, 0]
    field.SetScalarBarVisibility(view, False)

    summary = json.loads((directory / "summary.json").read_text())
    title = f"Aligned round {number}" if number else "First mesh"
    label = simple.Show(simple.Text(Text=f"{title}, {summary['cells']} cells"), view)
    label.WindowLocation, label.Position = "Any Location", [0.035 + number / 3, 0.94]
    label.Color, label.FontSize = INK, 20


def main(results: str, output: str) -> None:
    view = simple.CreateView("RenderView", ViewSize=SIZE, OrientationAxesVisibility=0)
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    for number, directory in enumerate(find_rounds(results)[:3]):
        show_round(directory, number, view)
    # A white strip behind the labels.
    strip = simple.Plane(Origin=[-9, 1.85, 1], Point1=[9, 1.85, 1], Point2=[-9, 9, 1])
    show_plain(strip, view, [1, 1, 1]).Ambient = 1
    simple.Render(view)
    view.CameraParallelProjection, view.CameraParallelScale = 1, 1.5 * SPACING * SIZE[1] / SIZE[0]
    view.CameraFocalPoint, view.CameraPosition = [SPACING - 1.2, 0, 0], [SPACING - 1.2, 0, 10]
    simple.SaveScreenshot(output, view, ImageResolution=SIZE, CompressionLevel="9")


if __name__ == "__main__":
    main(*sys.argv[1:])
