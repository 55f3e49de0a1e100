"""Draws the survey's flows, writes their cases, and counts those that meet the tolerance."""

import json
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..lab import Job, Lab
from ..meshes import Recipe
from ..report import Report, table
from ..trials import Flow, Options, check_trials, mean_seconds, solve_all, table_of
from ..waves import NotSupersonic
from . import airfoils, blunt, ducts, jets, laminar, nozzles, nudges, polygons, ramps, reacting, turbulent
from .sketch import Dice, Sketch

FAMILIES: dict[str, Callable[[Dice], Sketch]] = {
    "airfoil": airfoils.draw,
    "ramp": ramps.draw,
    "polygon": polygons.draw,
    "blunt": blunt.draw,
    "duct": ducts.draw,
    "jet": jets.draw,
    "nozzle": nozzles.draw,
}
TOLERANCE = 1e-3
COARSE = 1.6


@dataclass(frozen=True)
class Survey:
    name: str
    families: dict[str, Callable[[Dice], Sketch]]
    count: int
    passing_percent: int
    seconds: int

    def family_of(self, index: int) -> str:
        return list(self.families)[index % len(self.families)]


INVISCID = Survey("survey", FAMILIES, 100, 95, 120)
VISCOUS = Survey("viscous-survey", laminar.FAMILIES, 40, 90, 300)
TURBULENT = Survey("turbulent-survey", turbulent.FAMILIES, 50, 94, 300)
REACTING = Survey("reacting-survey", reacting.FAMILIES, 30, 93, 600)


def draw(family: Callable[[Dice], Sketch], dice: Dice) -> Sketch:
    """Draws again only when theory rules the flow out."""
    while True:
        with suppress(NotSupersonic):
            return family(dice)


def write_flow(seed: int, index: int, tolerance: float, folder: Path, kind: Survey = INVISCID) -> Flow:
    """A flow depends on the seed and its index alone."""
    dice, name = Dice(f"{seed}/{index}"), f"{index:03}-{kind.family_of(index)}"
    order, coarse, straight = dice.randint(2, 5), dice.chance(0.3), dice.chance(0.3)
    sketch = draw(kind.families[kind.family_of(index)], dice)
    geometry = "axisymmetric" if sketch.axisymmetric else "planar"
    # A sketch may ask for its own degree, or for the default.
    chosen = sketch.keys.pop("order", order)
    degree = {} if chosen is None else {"order": chosen}
    words = [sketch.description, geometry, f"Mach {sketch.mach:g}", *(f"k = {k}" for k in degree.values())]
    description = ", ".join(words + ["coarse"] * coarse + ["straight-sided"] * straight)
    keys = {"mesh": f"{name}.geo", "mach": sketch.mach, "geometry": geometry, **degree, **sketch.keys}
    keys |= {"align": {"tolerance": tolerance, **sketch.align}} | (
        {"probes": sketch.probes} if sketch.probes else {}
    )
    lines = [f"# {description}", *(f"{key}: {json.dumps(value)}" for key, value in keys.items())]
    lines += [f"# exact {key}: {answer.value:.12g}" for key, answer in sketch.answers.items()]
    case = folder / f"{name}.yaml"
    case.write_text("\n".join(lines) + "\n")
    case.with_suffix(".geo").write_text(sketch.script(1 if straight else 4, COARSE if coarse else 1))
    # A script would tell the solver the true curves, which a straight-sided mesh is to hide.
    job = Job(case, Recipe(case.with_suffix(".geo")) if straight else None)
    # The job repeats the degree and the Mach number, so that --max-order and --nudges can see them.
    return Flow(name, job.set(**degree, mach=sketch.mach), sketch.answers, description)


def is_chosen(index: int, family: str, words: Sequence[str]) -> bool:
    names = {str(index), f"{index:03}", family, f"{index:03}-{family}"}
    return not words or not names.isdisjoint(words)


def survey(kind: Survey, options: Options, lab: Lab, report: Report) -> None:
    folder = (options.out or lab.work.parent / f"{kind.name}-{options.seed}").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    tolerance, seconds = options.tolerance or TOLERANCE, options.seconds or kind.seconds
    chosen = [
        index
        for index in range(options.count or kind.count)
        if is_chosen(index, kind.family_of(index), options.flows)
    ]
    flows = [write_flow(options.seed, index, tolerance, folder, kind) for index in chosen]
    if not flows:
        report.check("flows that --flows names", 0, "at least 1", False)
        return
    if options.cases_only:
        report.details.append(table([f"case in {folder}", "flow"], ([f.name, f.description] for f in flows)))
        return
    trials = solve_all(lab, flows, tolerance, seconds, options)
    label = f"flows of seed {options.seed} that pass at {tolerance:g} in {seconds} CPU seconds"
    check_trials(report, trials, label, math.ceil(kind.passing_percent * len(trials) / 100))
    report.at_most("wrong answers that claim the tolerance", sum("WRONG" in t.fault() for t in trials), 0)
    if options.nudges:
        nudges.check(lab, report, trials, seconds, options)
    rows = []
    for family in kind.families:
        if members := [trial for trial in trials if trial.flow.name.endswith(family)]:
            rows.append([family, len(members), sum(not t.fault() for t in members), mean_seconds(members)])
    report.details.append(table(["family", "flows", "pass", "CPU seconds: geometric mean"], rows))
    if failures := [trial for trial in trials if trial.fault()]:
        report.details.append(table_of(failures))
