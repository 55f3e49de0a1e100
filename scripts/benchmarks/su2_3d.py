"""SU2 on a quarter of a sphere in hexahedra, and on the swept wing in tetrahedra."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from verification.meshes import ROOT, mesh_solid

from . import su2

# With AUSM, the drag keeps oscillating on finer meshes.
SPHERE = (
    su2.SETTINGS["cylinder"]
    + f"""MACH_NUMBER= 5
REF_AREA= {math.pi / 4}
MARKER_SYM= ( mirror_y, mirror_z )
CONV_NUM_METHOD_FLOW= HLLC
CFL_NUMBER= 20
CONV_CAUCHY_ELEMS= 30
CONV_CAUCHY_EPS= 2e-6
ITER= 600
"""
)
WING = """SOLVER= EULER
MACH_NUMBER= 0.84
AOA= 3.06
REF_AREA= 1.1593
MARKER_EULER= ( wall )
MARKER_FAR= ( farfield )
MARKER_SYM= ( symmetry )
CFL_NUMBER= 100
CONV_FIELD= ( LIFT, DRAG )
CONV_CAUCHY_ELEMS= 20
CONV_CAUCHY_EPS= 2e-6
ITER= 200
"""


@dataclass(frozen=True)
class Result:
    cells: int
    cl: float
    cd: float
    # Until the forces have settled.
    iterations: float
    seconds: float


def write_sphere(path: Path, n: int) -> None:
    """Three blocks of n × n cells cover the wall, as three faces of a cube would. Each is 2n cells deep."""
    steps = np.tan(np.linspace(0, np.pi / 4, n + 1))
    steps[-1] = 1
    face = np.stack([np.ones((n + 1, n + 1)), *np.meshgrid(steps, steps, indexing="ij")], -1)
    corners = np.stack([np.roll(face, axis, -1) for axis in range(3)]).reshape(-1, 3)
    cube, index = np.unique(corners, axis=0, return_inverse=True)
    grid = index.reshape(3, n + 1, n + 1)
    # x is mirrored below, so these run clockwise, to give positive volumes.
    quads = np.stack([grid[:, :-1, :-1], grid[:, :-1, 1:], grid[:, 1:, 1:], grid[:, 1:, :-1]], -1).reshape(
        -1, 4
    )
    wall = cube / np.linalg.norm(cube, axis=1, keepdims=True) * [-1, 1, 1]
    # The far side follows the bow shock.
    depth = np.linspace(0, 1, 2 * n + 1)[:, None, None]
    points = (wall * (1 + depth * [0.25, 0.9, 0.9])).reshape(-1, 3)
    layers = len(wall) * np.arange(2 * n + 1)[:, None, None]
    cells = np.concatenate([quads + layers[:-1], quads + layers[1:]], -1).reshape(-1, 8)
    markers = {"wall": quads, "far": quads + layers[-1]}
    edges = np.stack([quads, np.roll(quads, -1, 1)], -1).reshape(-1, 2)
    for axis, name in enumerate(("exit", "mirror_y", "mirror_z")):
        rim = edges[(cube[edges, axis] == 0).all(1)]
        markers[name] = np.concatenate([rim + layers[:-1], rim[:, ::-1] + layers[1:]], -1).reshape(-1, 4)
    with path.open("w") as file:
        file.write(f"NDIME= 3\nNELEM= {len(cells)}\n")
        np.savetxt(file, cells, "12" + " %d" * 8)
        file.write(f"NPOIN= {len(points)}\n")
        np.savetxt(file, points, "%.16g")
        file.write(f"NMARK= {len(markers)}\n")
        for name, faces in markers.items():
            file.write(f"MARKER_TAG= {name}\nMARKER_ELEMS= {len(faces)}\n")
            np.savetxt(file, faces, "9" + " %d" * 4)


def solve(mesher: Callable[[Path], None], settings: str, lifts: bool) -> Result:
    cells = 0

    def write_and_count(path: Path) -> None:
        nonlocal cells
        mesher(path)
        with path.open() as file:
            cells = next(int(line.split("=")[1]) for line in file if line.startswith("NELEM"))

    try:
        history, _, cpu = su2.run(write_and_count, settings)
    except su2.DivergedError:
        print(f"SU2 diverged on {cells} cells", file=sys.stderr)
        return Result(cells, math.nan, math.nan, math.nan, math.nan)
    forces = np.array([history["CL"] * lifts, history["CD"]])
    settled, total = su2.settling(forces), forces.shape[1]
    print(
        f"{cpu:6.2f} s: SU2 on {cells} cells, settled after {settled} of {total} iterations", file=sys.stderr
    )
    return Result(cells, float(forces[0, -1]), float(forces[1, -1]), settled, cpu * settled / total)


def sphere(n: int) -> Result:
    return solve(partial(write_sphere, n=n), SPHERE, lifts=False)


def wing(size: float, edge: float, growth: float) -> Result:
    mesher = partial(mesh_solid, ROOT / "cases/wing.geo", size=size, edge=edge, growth=growth, order=1)
    return solve(mesher, WING, lifts=True)
