"""The solver's own benchmarks."""

import re
import subprocess
import sys
from collections import defaultdict

from verification.meshes import ROOT
from verification.report import Report, table

from .timing import DEFAULT_TOLERANCE, Bench, Solve, newton_steps

# By mesh: its cells' name, and the most G and gigabytes that a step may take.
STEP_TARGETS: dict[str, tuple[str, float | None, float | None]] = {
    "triangles": ("triangles", 0.8, None),
    "quadrilaterals": ("quadrilaterals", 1.2, None),
    "large": ("triangles", 14, 1.5),
    "huge": ("triangles", None, 16),
}
CD_ERROR = 5e-5


def steps(report: Report, *meshes: str) -> None:
    rows = []
    for step in newton_steps(*meshes):
        shape, most_g, most_gigabytes = STEP_TARGETS[step["mesh"]]
        label, seconds = f"{step['cells']:,} {shape}", step["seconds"]
        in_g, gigabytes = round(seconds / step["g"], 2), round(step["bytes"] / 1e9, 2)
        # A small mesh's peak is that of the solve that gave the flow.
        peak = gigabytes if most_gigabytes else None
        rows.append([label, step["equations"], round(seconds, 3), round(step["g"], 3), in_g, peak])
        if step["equations"] == 3 and most_g:
            report.at_most(f"{label}: a step, in G", in_g, most_g)
        if step["equations"] == 3 and most_gigabytes:
            report.at_most(f"{label}: peak memory, GB", gigabytes, most_gigabytes)
    report.details.append(table(["mesh", "equations", "step, s", "G, s", "step, in G", "peak, GB"], rows))


def newton(_: Bench, report: Report) -> None:
    steps(report, "triangles", "quadrilaterals", "large")


def huge(_: Bench, report: Report) -> None:
    steps(report, "huge")


def accurate_solve(bench: Bench) -> Solve:
    """The fewest rounds that reach CD_ERROR, at the default tolerance if it can; else the nearest miss."""
    tried = []
    for tolerance in (DEFAULT_TOLERANCE, 1e-5):
        for command in bench.ladder(2, tolerance=tolerance):
            if bench.once(command).error <= CD_ERROR:
                return command
            tried += [command] if bench.once(command).error < 1 else []
    return min(tried, key=lambda command: bench.once(command).error)


def solve(bench: Bench, report: Report) -> None:
    command = accurate_solve(bench)
    timed = bench.median(command)
    report.at_most(f"true error of cd with {command}", timed.error, CD_ERROR)
    report.at_most(
        f"wall time in G ({timed.wall:.2f} s; G = {bench.g:.3f} s)", round(timed.wall / bench.g, 1), 50
    )
    rounds = list({line["seconds"]: line for line in timed.lines}.values())
    phases: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(rounds))
    for index, line in enumerate(rounds):
        for phase, seconds in [*line["phases"].items(), ("the whole round", line["seconds"])]:
            phases[phase][index] = seconds
    rows = [[key, *(line[key] for line in rounds), None] for key in ("cells", "newton_steps")]
    rows += [
        [f"{phase}, s", *(f"{value:.2f}" for value in (*each, sum(each)))] for phase, each in phases.items()
    ]
    report.details.append(table(["round", *(str(line["round"]) for line in rounds), "all"], rows))


def threads(bench: Bench, report: Report) -> None:
    two = accurate_solve(bench)
    one, three = (Solve(two.rounds, count, tolerance=two.tolerance) for count in (1, 3))
    slow, fast = bench.median(one).wall, bench.median(two).wall
    report.at_least(f"two threads against one ({fast:.2f} s, {slow:.2f} s)", round(slow / fast, 2), 1.6)
    same = len({bench.once(command).digest for command in (one, two, three)}) == 1
    report.check("results on 1, 2 and 3 threads", "the same" if same else "different", "bit for bit", same)


def watch(bench: Bench, report: Report) -> None:
    command = [sys.executable, str(ROOT / "scripts/bench_watch.py"), "--binary", str(bench.binary)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    for line in output.splitlines():
        ((label, longest, idle),) = re.findall(r"(.*?):.*at most (\S+) s.* (\S+)% of a core", line)
        report.at_most(f"{label}: longest wait for the solve to start, s", float(longest), 0.5)
        report.at_most(f"{label}: idle, % of a core", float(idle), 1)
