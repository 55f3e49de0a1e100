"""Nonaka's sphere in air with two temperatures, beside SU2's nonequilibrium solver."""

from functools import partial

import numpy as np
from verification.meshes import FLOWS
from verification.report import Report, table

from . import su2
from .steady import Point, cheapest
from .timing import Bench
from .turbulent import ours

RADIUS = 0.007
# Our own, to 5e-5.
CD = 0.89236
NEMO = f"""SOLVER= NEMO_EULER
FLUID_MODEL= SU2_NONEQ
GAS_MODEL= AIR-5
GAS_COMPOSITION= (0.76708, 0.23292, 0, 0, 0)
AXISYMMETRIC= YES
MACH_NUMBER= 10.15
FREESTREAM_PRESSURE= 4850
FREESTREAM_TEMPERATURE= 293
FREESTREAM_TEMPERATURE_VE= 293
REF_AREA= {np.pi * RADIUS**2}
MARKER_EULER= ( wall )
CONV_NUM_METHOD_FLOW= AUSM
MUSCL_FLOW= NO
CFL_NUMBER= 1.5
ITER= 1500
CONV_CAUCHY_EPS= 1e-7
"""


def theirs(n: int) -> Point:
    """The error is the largest of the last tenth of the iterations, and the time is that to twice as much."""
    mesher = partial(su2.write_mesh, nodes=RADIUS * su2.around_cylinder(n, 1.2, 2.0, 0), closed=False)
    history, _, cpu = su2.run(mesher, su2.SUPERSONIC + NEMO)
    errors = np.abs(history["CD"] - CD)
    error = errors[-len(errors) // 10 :].max()
    share = (np.flatnonzero(errors > 2 * error)[-1] + 1) / len(errors)
    return Point(f"{n} × {n} cells", error, cpu * share)


def sphere(bench: Bench, report: Report) -> None:
    peer = theirs(30)
    own = cheapest(ours(bench, FLOWS / "reacting/nonaka-sphere.yaml", CD), peer.error)
    ratio = round(own.seconds / peer.seconds, 2)
    report.at_most("our time over SU2's", ratio, 0.5)
    row = [*(f"{it.error:.1e} in {it.seconds:.0f} s, {it.label}" for it in (own, peer)), str(ratio)]
    report.details.append(table(["Hugoniot", "SU2", "our time over SU2's"], [row]))
