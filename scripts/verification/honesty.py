"""The error estimate of cd against its true error, on every round of every run with a known drag."""

import math
import statistics

from . import answers
from .accuracy import HALF_CYLINDER, PLACED, placed
from .lab import Job, Lab, number
from .report import Report, table

# The drag of the blunt bodies is known to this; an error below it cannot be measured.
BODY_PRECISION = 1e-6


def known_drags() -> dict[str, tuple[float, float]]:
    """Each example's cd, and how well that is known."""

    def cp(mach: float, ratio: float) -> float:
        return 2 * (ratio - 1) * answers.ambient(mach)

    ramp = math.tan(math.radians(10))
    return {
        **{
            case: (answers.body(case).cd, BODY_PRECISION) for case in ("cylinder-m3", "cylinder-m7", "sphere")
        },
        "wedge": (cp(2, answers.oblique_shock(2, 10)[1]) * ramp, 1e-13),
        "inlet": (cp(3, answers.oblique_shock(3, 10)[1]) * 2 * 1.3 * ramp, 1e-13),
        "diamond": (answers.DIAMOND_CD, 1e-8),
        "cone": (cp(3, answers.cone(3, 15)[1]) * math.tan(math.radians(15)) ** 2, 1e-9),
        "naca0012-subsonic": (0, 1e-13),
    }


def honesty(lab: Lab, report: Report) -> None:
    """The estimate of cd beside its true error, on every converged round whose drag is known.

    The blunt bodies' drag is known to 1e-6: the first ratio takes that off the error, and the second counts
    a smaller error as 1e-6.
    """
    drags = known_drags()
    jobs = {case: Job(case) if case == "naca0012-subsonic" else Job(case).tight() for case in drags}
    jobs |= {label: placed(*entry).tight() for label, entry in PLACED.items()}
    jobs["cylinder, half domain"] = HALF_CYLINDER
    rows, understated, overstated = [], [], []
    for (label, job), run in zip(jobs.items(), lab.run_all(jobs.values()), strict=True):
        exact, precision = drags[str(job.case)]
        if not run.has_result:
            run.converges(report, label)
        cells: list[list[str]] = [[] for _ in range(9)]
        for line in run.converged_rounds():
            error, estimate = abs(number(line, "forces.cd") - exact), number(line, "error_estimate.cd")
            understated.append(max(error - precision, 0) / estimate if estimate > 0 else math.inf)
            overstated.append(estimate / max(error, precision) if estimate > 0 else math.inf)
            mark = "**" if understated[-1] > 1 else ""
            cells[line["round"]].append(f"{mark}{error:.1e} / {estimate:.1e}{mark}")
        rows.append([label, *("; ".join(attempts) for attempts in cells)])
    worst, median = max(understated, default=math.nan), statistics.median(overstated or [math.nan])
    report.at_most(f"true error over estimate: the largest of {len(understated)} rounds", round(worst, 2), 1)
    report.at_most("estimate over true error: the median", round(median, 2), 7)
    report.details.append(table(["true error / estimate, in round", *map(str, range(9))], rows))
