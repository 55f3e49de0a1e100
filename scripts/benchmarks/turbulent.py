"""The turbulent NACA 0012 beside SU2, on the C-grids of NASA's Turbulence Modeling Resource."""

import os
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from verification.lab import distinct_rounds
from verification.meshes import FLOWS
from verification.report import Report, table

from . import su2
from .steady import Point, cheapest
from .timing import Bench

# SU2 is timed until its cd stays this near its last value.
SETTLED = 2.5e-5
RANS = """SOLVER= RANS
KIND_TURB_MODEL= SA
FREESTREAM_TEMPERATURE= 300
REYNOLDS_LENGTH= 1
MARKER_HEATFLUX= ( wall, 0 )
CONV_NUM_METHOD_FLOW= ROE
MUSCL_FLOW= YES
SLOPE_LIMITER_FLOW= VAN_ALBADA_EDGE
CONV_NUM_METHOD_TURB= SCALAR_UPWIND
MUSCL_TURB= NO
CFL_NUMBER= 25
CFL_ADAPT= YES
CFL_ADAPT_PARAM= ( 0.8, 1.1, 25, 1000 )
CONV_CAUCHY_ELEMS= 100
CONV_CAUCHY_EPS= 1e-6
ITER= 6000
"""


@dataclass(frozen=True)
class Flow:
    title: str
    cd: float
    settings: str
    # The most that our time may be over SU2's on its finer grid.
    most: float


COMPARED = {
    "naca0012-10deg": Flow(
        "Mach 0.15, 10°", 0.01222, "MACH_NUMBER= 0.15\nAOA= 10\nREYNOLDS_NUMBER= 6e6\n", 0.2
    ),
    # The answer is our own, to 5e-5.
    "naca0012-m0.75": Flow(
        "Mach 0.75, 2°", 0.01763, "MACH_NUMBER= 0.75\nAOA= 2\nREYNOLDS_NUMBER= 9e6\n", 0.3
    ),
}


def read_grid(path: Path) -> np.ndarray:
    """A formatted 2D PLOT3D block as complex numbers, [along the wall, away from it]."""
    _, along, away, *values = path.read_text().split()
    x, y = np.array(values, float).reshape(2, int(away), int(along))
    return (x + 1j * y).T


def trailing_edge(nodes: np.ndarray) -> int:
    """The last index at which the two sides of the wake's cut are one."""
    return int(np.argmin(np.abs(nodes[:, 0] - nodes[::-1, 0]) < 1e-12)) - 1


def halved(rows: np.ndarray) -> np.ndarray:
    return CubicSpline(np.arange(len(rows)), rows)(np.arange(2 * len(rows) - 1) / 2)


def refined(nodes: np.ndarray) -> np.ndarray:
    """The family's next grid, by splines that stop at the trailing edge."""
    edge, last = trailing_edge(nodes), len(nodes) - 1
    pieces = [halved(nodes[a : b + 1])[:-1] for a, b in pairwise((0, edge, last - edge, last))]
    return halved(np.vstack([*pieces, nodes[-1:]]).T).T


def write_grid(path: Path, nodes: np.ndarray) -> None:
    index, edge = np.arange(nodes.size).reshape(nodes.shape), trailing_edge(nodes)
    index[: -edge - 2 : -1, 0] = index[: edge + 1, 0]
    used, places = np.unique(index, return_inverse=True)
    index = places.reshape(nodes.shape)
    far = np.concatenate([index[0], index[1:, -1], index[-1, -2::-1]])
    su2.write_block(path, nodes.ravel()[used], index, {"wall": index[edge:-edge, 0], "far": far})


def theirs(flow: Flow, nodes: np.ndarray) -> Point:
    history, _, cpu = su2.run(partial(write_grid, nodes=nodes), RANS + flow.settings)
    drag = history["CD"]
    seconds = cpu * su2.settling(drag[None], SETTLED) / len(drag)
    return Point("{} × {} nodes".format(*nodes.shape), abs(drag[-1] - flow.cd), seconds)


def ours(bench: Bench, case: Path, cd: float) -> list[Point]:
    """Each round of one run, with its share of the run's time."""
    run = bench.time(case)
    rounds = [line for line in distinct_rounds(run.lines) if line["status"] == "converged"]
    ends = np.cumsum([line["seconds"] for line in rounds])
    return [
        Point(f"round {line['round']}", abs(line["forces"]["cd"] - cd), run.cpu * end / ends[-1])
        for line, end in zip(rounds, ends, strict=True)
    ]


def airfoils(bench: Bench, report: Report) -> None:
    if "NACA0012_GRID" not in os.environ:
        raise RuntimeError("put the path of the Resource's n0012_225-65.p2dfmt in $NACA0012_GRID")
    coarse, rows = read_grid(Path(os.environ["NACA0012_GRID"])), []
    for name, flow in COMPARED.items():
        rounds = ours(bench, FLOWS / f"turbulent/{name}.yaml", flow.cd)
        for peer in (theirs(flow, nodes) for nodes in (coarse, refined(coarse))):
            own = cheapest(rounds, peer.error)
            ratio = round(own.seconds / peer.seconds, 2)
            shown = (f"{it.error:.1e} in {it.seconds:.0f} s, {it.label}" for it in (own, peer))
            rows.append([flow.title, *shown, ratio])
        report.at_most(f"{flow.title}: our time over SU2's on {peer.label}", ratio, flow.most)
    report.details.append(table(["flow", "Hugoniot", "SU2", "our time over SU2's"], rows))
