"""Solves a set of flows with no tuning, and holds the results and their estimates against known answers."""

import math
import statistics
import sys
from collections.abc import Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass, field, replace
from pathlib import Path

from .lab import Job, Lab, Run, Summary, number
from .report import Report, table

# An error below this is round-off, in the result or in the answer.
ROUND_OFF = 1e-10
REFUSALS = (1, 3, 4)


@dataclass(frozen=True)
class Options:
    flows: Sequence[str] = ()
    tolerance: float | None = None
    seconds: int | None = None
    tighter: bool = False
    nudges: int = 0
    seed: int = 1
    count: int | None = None
    out: Path | None = None
    cases_only: bool = False


@dataclass(frozen=True)
class Answer:
    value: float
    # The error allowed, in place of the tolerance.
    limit: float | None = None
    # An answer that is not exact cannot judge an estimate.
    exact: bool = True
    # Zero by symmetry, or in undisturbed flow: any estimate is far above its error.
    trivial: bool = False


@dataclass(frozen=True)
class Flow:
    name: str
    job: Job
    # By their dotted paths in the summary.
    answers: dict[str, Answer]
    description: str = ""
    converging_is_enough: bool = False
    # It also passes if it ends with an error, and claims nothing.
    may_refuse: bool = False


def estimates(summary: Summary) -> dict[str, float]:
    """Each goal's estimated error, by the goal's path."""
    forces = {f"forces.{key}": number(summary, f"error_estimate.{key}") for key in ("cl", "cd")}
    probes = summary.get("probe_error_estimates") or {}
    goals = forces | {f"probes.{name}.pressure": estimate for name, estimate in probes.items()}
    return {goal: math.nan if estimate is None else estimate for goal, estimate in goals.items()}


def over_estimate(error: float, estimate: float) -> float:
    """A missing value or estimate gives infinity."""
    return 0 if error < ROUND_OFF else error / estimate if estimate > 0 and error > 0 else math.inf


@dataclass
class Trial:
    flow: Flow
    run: Run
    tolerance: float
    # The error over the estimate of the goals that only a tighter run can judge.
    against_tighter: dict[str, float] = field(default_factory=dict)

    @property
    def summary(self) -> Summary:
        """The round settled on; of a run that failed or was stopped, the last that converged."""
        return self.run.last if self.run.has_result else [{}, *self.run.converged_rounds()][-1]

    def error(self, key: str) -> float:
        return abs(number(self.summary, key) - self.flow.answers[key].value)

    def ratios(self) -> dict[str, float]:
        """The true error over the estimate, for each goal with an exact answer."""
        goals = estimates(self.summary) if self.summary else {}
        known = (goal for goal, answer in self.flow.answers.items() if answer.exact and goal in goals)
        return {goal: over_estimate(self.error(goal), goals[goal]) for goal in known}

    def unknown_goals(self) -> list[str]:
        goals = estimates(self.summary).items()
        return [goal for goal, estimate in goals if estimate > ROUND_OFF and goal not in self.ratios()]

    def fault(self) -> str:
        """Why the flow does not pass, if it does not."""
        if self.flow.may_refuse and self.run.code in REFUSALS:
            return ""
        if not self.run.has_result:
            return self.run.outcome()
        if not (self.summary["tolerance_met"] or self.flow.converging_is_enough):
            return f"tolerance not met: {self.run.reason()}"
        limits = {key: answer.limit or self.tolerance for key, answer in self.flow.answers.items()}
        wrong = [key for key, limit in limits.items() if not self.error(key) <= limit]
        return "; ".join(f"WRONG: {key} is off by {self.error(key):.1e}" for key in wrong)

    def row(self) -> list[str]:
        ratios, estimate = self.ratios().values(), number(self.summary, "error_estimate.overall")
        return [
            self.flow.name,
            f"{self.run.cpu_seconds:.1f}",
            *(str(self.summary.get(key, "–")) for key in ("round", "cells")),
            "–" if math.isnan(estimate) else f"{estimate:.1e}",
            f"{max(ratios):.2g}" if ratios else "–",
            " ".join(self.fault().split()) or "ok",
        ]

    def line(self) -> str:
        layout = "{:18} {:>6} s  round {:>2} {:>6} cells  estimate {:7}  error/estimate {:7}"
        *figures, outcome = self.row()
        where = f"[{self.run.directory}]" if self.fault() else ""
        return "  ".join(filter(None, [layout.format(*figures), self.flow.description, outcome, where]))


def solve_all(lab: Lab, flows: list[Flow], tolerance: float, seconds: int, options: Options) -> list[Trial]:
    """Prints a line as each flow ends."""

    def job(flow: Flow, tolerance: float, seconds: int) -> Job:
        return replace(flow.job, cpu_limit=seconds).set(align__tolerance=f"{tolerance:e}")

    running = {lab.submit(job(flow, tolerance, seconds)): flow for flow in flows}
    ended = {}
    for future in as_completed(running):
        ended[future] = Trial(running[future], future.result(), tolerance)
        print(ended[future].line(), file=sys.stderr, flush=True)
    trials = [ended[future] for future in running]
    unknown = [
        trial for trial in trials if options.tighter and trial.run.has_result and trial.unknown_goals()
    ]
    again = {lab.submit(job(trial.flow, tolerance / 10, 5 * seconds)): trial for trial in unknown}
    for future in as_completed(again):
        compare(again[future], Trial(again[future].flow, future.result(), tolerance / 10))
    return trials


def compare(trial: Trial, tighter: Trial) -> None:
    """The tighter run stands for a goal's answer if its estimate is at most a third as large."""
    loose, tight = estimates(trial.summary), estimates(tighter.summary)
    for goal in trial.unknown_goals():
        if tight.get(goal, math.nan) <= loose[goal] / 3:
            difference = abs(number(trial.summary, goal) - number(tighter.summary, goal))
            trial.against_tighter[goal] = over_estimate(difference, loose[goal])
    found = ", ".join(f"{goal} {ratio:.2g}" for goal, ratio in trial.against_tighter.items())
    verdict = f"difference/estimate: {found}" if found else f"it is no tighter: {tighter.run.outcome()}"
    print(f"{trial.flow.name:18} at {tighter.tolerance:g}, {verdict}", file=sys.stderr, flush=True)


def check_ratios(report: Report, label: str, ratios: list[float], telling: list[float]) -> None:
    if ratios:
        share = sum(ratio <= 1 for ratio in ratios) / len(ratios)
        report.check(
            f"{label}, {len(ratios)} goals: share at most 1", f"{share:.3f}", "0.97 or more", share >= 0.97
        )
        report.check("– largest", f"{max(ratios):.3g}", "at most 2", max(ratios) <= 2)
    if telling:
        median = statistics.median(telling)
        name = "– median" if telling == ratios else f"– median of the {len(telling)} that are not trivial"
        report.check(name, f"{median:.3g}", "at least 0.15", median >= 0.15)


def check_trials(report: Report, trials: list[Trial], label: str, least: int) -> None:
    """The checks that all sets share."""
    passes, codes = sum(not trial.fault() for trial in trials), [trial.run.code for trial in trials]
    report.check(label, f"{passes} of {len(trials)}", f"at least {least}", passes >= least)
    report.at_most("panics and crashes", sum(isinstance(c, int) and (c == 101 or c < 0) for c in codes), 0)
    report.at_most("hangs: runs stopped at a time limit", sum(isinstance(code, str) for code in codes), 0)
    goals = [(ratio, trial.flow.answers[goal]) for trial in trials for goal, ratio in trial.ratios().items()]
    telling = [ratio for ratio, answer in goals if not answer.trivial]
    check_ratios(report, "true error over estimate", [ratio for ratio, _ in goals], telling)
    compared = [ratio for trial in trials for ratio in trial.against_tighter.values()]
    check_ratios(report, "difference from a tighter run over estimate", compared, compared)


def mean_seconds(trials: list[Trial]) -> float:
    return round(statistics.geometric_mean(trial.run.cpu_seconds for trial in trials), 1)


def table_of(trials: list[Trial]) -> str:
    header = ["flow", "CPU seconds", "round", "cells", "estimate", "true error over estimate", "outcome"]
    return table(header, (trial.row() for trial in trials))
