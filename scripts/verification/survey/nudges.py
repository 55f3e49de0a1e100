"""Whether a flow's verdict and answers survive changes in its Mach number that are too small to matter."""

from dataclasses import replace

from ..lab import Lab, number
from ..report import Report, table
from ..trials import Flow, Options, Trial, estimates, over_estimate, solve_all

NUDGE = 1e-6


def nudged(flow: Flow, step: int) -> Flow:
    mach = float(dict(flow.job.settings)["mach"]) + NUDGE * step
    return replace(flow, name=f"{flow.name}+{step}", job=flow.job.set(mach=f"{mach:.9g}"))


def change(first: Trial, second: Trial) -> float:
    """The largest difference in a goal, less what the nudge itself may make, over the larger estimate."""
    ours, theirs = estimates(first.summary), estimates(second.summary)
    ratios = []
    for goal, estimate in ours.items():
        value, other = number(first.summary, goal), number(second.summary, goal)
        difference = max(abs(value - other) - 100 * NUDGE * abs(value), 0)
        ratios.append(over_estimate(difference, max(estimate, theirs[goal])))
    return max(ratios)


def check(lab: Lab, report: Report, trials: list[Trial], seconds: int, options: Options) -> None:
    rows, changes = [], [0.0]
    flows = [nudged(trial.flow, step + 1) for trial in trials for step in range(options.nudges)]
    again = solve_all(lab, flows, trials[0].tolerance, seconds, replace(options, tighter=False))
    for index, trial in enumerate(trials):
        family = [trial, *again[index * options.nudges : (index + 1) * options.nudges]]
        passing = [member for member in family if not member.fault()]
        changes += [change(passing[0], other) for other in passing[1:]]
        if 0 < len(passing) < len(family):
            rows.append([trial.flow.name, f"{len(passing)} of {len(family)}"])
    report.at_most(f"flows whose verdict changes with {options.nudges} nudges", len(rows), 1)
    report.at_most("– largest change of an answer, over its estimate", max(changes), 1)
    if rows:
        report.details.append(table(["flow", "runs that pass"], rows))
