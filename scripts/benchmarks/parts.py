"""The solver's own benchmarks."""

import re
import subprocess
import sys
from collections import defaultdict
from statistics import median

from verification.lab import distinct_rounds
from verification.meshes import ROOT
from verification.report import Report, table

from .timing import DEFAULT_ROUNDS, DEFAULT_TOLERANCE, Bench, Solve, Timed, newton_steps, product_seconds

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


def wall_in_g(bench: Bench, command: Solve) -> tuple[float, Timed]:
    """The median run. A machine's speed drifts, so each run is set against the G before and after it."""
    runs, before = [], product_seconds()
    for _ in range(bench.repeats):
        timed, after = bench.time(command), product_seconds()
        runs.append((2 * timed.wall / (before + after), timed))
        before = after
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


def solve(bench: Bench, report: Report) -> None:
    fewest, plain = accurate_solve(bench), Solve(DEFAULT_ROUNDS, 2)
    for label, command in ((f"with {fewest}", fewest), ("with the default rounds", plain)):
        in_g, timed = wall_in_g(bench, command)
        report.at_most(f"true error of cd {label}", timed.error, CD_ERROR)
        report.at_most(f"– wall time in G ({timed.wall:.2f} s)", round(in_g, 1), 50)
    rounds = distinct_rounds(timed.lines)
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
    pairs = [(bench.time(one), bench.time(two)) for _ in range(2 * bench.repeats + 1)]
    pairs.sort(key=lambda pair: pair[0].wall / pair[1].wall)
    slow, fast = pairs[len(pairs) // 2]
    label = f"two threads against one ({fast.wall:.2f} s, {slow.wall:.2f} s)"
    report.at_least(label, round(slow.wall / fast.wall, 2), 1.6)
    ratios = {
        "the whole command": [a.wall / b.wall for a, b in pairs],
        "without Gmsh's time": [(a.wall - a.gmsh) / (b.wall - b.gmsh) for a, b in pairs],
    }
    rows = [[name, *(f"{pick(each):.2f}" for pick in (min, median, max))] for name, each in ratios.items()]
    report.details.append(table([f"speed-up in {len(pairs)} pairs of runs", "least", "median", "most"], rows))
    same = len({slow.digest, fast.digest, bench.once(three).digest}) == 1
    report.check("results on 1, 2 and 3 threads", "the same" if same else "different", "bit for bit", same)


def watch(bench: Bench, report: Report) -> None:
    command = [sys.executable, str(ROOT / "scripts/bench_watch.py"), "--binary", str(bench.binary)]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    for line in output.splitlines():
        ((label, longest, idle),) = re.findall(r"(.*?):.*at most (\S+) s.* (\S+)% of a core", line)
        report.at_most(f"{label}: longest wait for the solve to start, s", float(longest), 0.5)
        report.at_most(f"{label}: idle, % of a core", float(idle), 1)
