"""Saves a picture, an animation, or a profile along a line. Run it with pvbatch."""

import argparse
import csv
import sys
from pathlib import Path
from typing import Any

import hugoniot_fields as fields
import hugoniot_results as results
import numpy as np
from hugoniot_view import show_flow
from paraview import simple

Size = tuple[int, int]
SIZE = (1400, 800)
MOST_POINTS = 100_000


def save_picture(path: str | Path, output: str | Path, revolve: bool = False, size: Size = SIZE) -> Any:
    """Saves the macro's view of a round's solution, and returns its layout."""
    check_output(Path(output), [".png", ".jpg", ".tif"], size)
    solution = results.choose_round(path) / results.SOLUTION
    # ParaView only logs a file that it cannot read.
    results.read_flow(solution)
    source = simple.XMLUnstructuredGridReader(FileName=[str(solution)])
    source.UpdatePipeline()
    layout = show_flow(source, revolve, size)
    if not simple.SaveScreenshot(str(output), layout, ImageResolution=size):
        raise ValueError(f"{output}: it cannot be written; check the permissions and the disk")
    return layout


def save_animation(path: str | Path, output: str | Path, revolve: bool = False, size: Size = SIZE) -> Any:
    """Saves a round's homotopy iterations, or its frames in time: a video, or NAME.0000.png and so on."""
    check_output(Path(output), [".png", ".ogv", ".avi"], size)
    directory = results.choose_round(path)
    series = results.TIME_SERIES if (directory / results.TIME_SERIES).is_file() else results.SERIES
    source = simple.PVDReader(FileName=str(directory / series))
    source.UpdatePipeline()
    layout = show_flow(source, revolve, size)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    frames = [0, max(np.size(source.TimestepValues) - 1, 0)]
    if not simple.SaveAnimation(str(output), layout, ImageResolution=size, FrameRate=2, FrameWindow=frames):
        raise ValueError(f"{output}: it cannot be written; check the permissions, or ask for .png frames")
    return layout


def save_profile(
    path: str | Path, output: str | Path, start: list[float], end: list[float], points: int = 500
) -> None:
    """Saves the solution at evenly spaced points of a line as CSV, less those outside the mesh."""
    if not 2 <= points <= MOST_POINTS:
        raise ValueError(f"a profile of {points} points is out of range; ask for 2 to {MOST_POINTS}")
    directory = results.choose_round(path)
    grid = results.read_flow(directory / results.SOLUTION)
    axes = "xyz"[: fields.dimension(grid)]
    if not len(start) == len(end) == len(axes):
        raise ValueError(f"{directory}: the flow is in {len(axes)}D; give {', '.join(axes)} for each end")
    columns: dict[str, np.ndarray] = {}
    for name in map(grid.GetPointData().GetArrayName, range(grid.GetPointData().GetNumberOfArrays())):
        values = fields.point_array(grid, name)
        columns |= (
            {name: values} if values.ndim == 1 else {f"{name}_{x}": values[:, n] for n, x in enumerate(axes)}
        )
    places = np.linspace(start, end, points)
    sampled = fields.sample(grid, places, np.column_stack(list(columns.values())))
    rows = np.column_stack([np.linalg.norm(places - start, axis=1), places, sampled])
    rows = rows[~np.isnan(sampled).all(axis=1)]
    if len(rows) == 0:
        extent = " and ".join(x + " from {:g} to {:g}" for x in axes).format(*grid.GetBounds())
        raise ValueError(f"{directory}: the line misses the mesh; move it into the flow, within {extent}")
    with open(output, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([["s", *axes, *columns], *rows.tolist()])


def check_output(output: Path, suffixes: list[str], size: Size) -> None:
    if output.suffix not in suffixes:
        raise ValueError(f"{output}: that format is unknown; end the name in {' or '.join(suffixes)}")
    if not output.parent.is_dir():
        raise ValueError(f"{output}: its directory does not exist; create it")
    if not all(100 <= side <= 8192 for side in size):
        raise ValueError(f"the size {size} is out of range; give 100 to 8192 pixels for each side")


def main() -> None:
    parser = argparse.ArgumentParser(prog="pvbatch hugoniot_batch.py", description=__doc__)
    commands = parser.add_subparsers(required=True)
    for save in (save_picture, save_animation, save_profile):
        command = commands.add_parser(save.__name__.removeprefix("save_"), help=save.__doc__)
        command.set_defaults(save=save)
        command.add_argument("path", help="a round's directory, or a results directory for its best round")
        command.add_argument("output", help="the file to write")
        if save is save_profile:
            for end in ("--start", "--end"):
                command.add_argument(
                    end, type=float, nargs="+", metavar="X", required=True, help="x y, or x y z"
                )
            command.add_argument("--points", type=int, default=500)
        else:
            command.add_argument("--revolve", action="store_true", help="for an axisymmetric result")
            command.add_argument("--size", type=int, nargs=2, metavar=("WIDTH", "HEIGHT"), default=SIZE)
    arguments = vars(parser.parse_args())
    try:
        arguments.pop("save")(**arguments)
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
