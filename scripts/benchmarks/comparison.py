"""CPU time against the error of cd, beside OpenFOAM."""

import math
from itertools import takewhile

from matplotlib.figure import Figure
from verification.report import Report, table

from . import openfoam
from .timing import Bench, Solve

CD_ERROR = 3e-3
ORDERS = (2, 3, 4)


def settled(history: list[tuple[float, float]]) -> tuple[float, float]:
    """The first snapshot from which the error stays within CD_ERROR, or else within 5% of its last value.

    A transient that merely passes through the right drag does not count.
    """
    bound = max(CD_ERROR, 1.05 * abs(history[-1][1]))
    return list(takewhile(lambda snapshot: abs(snapshot[1]) <= bound, reversed(history)))[-1]


def draw(bench: Bench, ladders: dict[int, list[Solve]], history: list[tuple[float, float]]) -> None:
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.subplots()
    for order, commands in ladders.items():
        runs = [bench.once(command) for command in commands]
        axes.loglog(
            [run.cpu for run in runs], [run.error for run in runs], "o-", label=f"Hugoniot, degree {order}"
        )
    seconds, errors = zip(*history, strict=True)
    axes.loglog(seconds, list(map(abs, errors)), "k.-", label=f"rhoCentralFoam, {bench.foam[0] ** 2:,} cells")
    axes.axhline(CD_ERROR, color="grey", linestyle=":", label=f"error of {CD_ERROR:g}")
    axes.set(xlabel="CPU seconds", ylabel="relative error of cd", title="Cylinder at Mach 3")
    axes.grid(alpha=0.3)
    axes.legend()
    bench.plot.parent.mkdir(exist_ok=True)
    figure.savefig(bench.plot, dpi=130)


def compare(bench: Bench, report: Report) -> None:
    ladders = {order: list(bench.ladder(1, order)) for order in ORDERS}
    history = openfoam.history(*bench.foam)
    draw(bench, ladders, history)
    theirs, their_error = settled(history)
    rows = [[f"rhoCentralFoam, {bench.foam[0] ** 2:,} cells", f"{abs(their_error):.1e}", theirs, None]]
    ratios = {}
    for order, commands in ladders.items():
        for command in [command for command in commands if bench.once(command).error <= CD_ERROR][:1]:
            ours = bench.median(command)
            ratios[order] = round(theirs / ours.cpu, 1)
            rows.append([f"Hugoniot, {command}", f"{ours.error:.1e}", round(ours.cpu, 2), ratios[order]])
    report.at_least("times less CPU than rhoCentralFoam, at the default degree", ratios.get(4, math.nan), 30)
    report.details.append(table(["solver", "error of cd", "CPU seconds", "times less"], rows))
    report.details.append(f"![The error of cd against CPU time, for both solvers]({bench.plot.name})")
