"""Measures the solver against exact and published answers. Exits 1 if a target is missed."""

import argparse
import inspect
import os
import sys
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from functools import partial
from pathlib import Path

from . import (
    accuracy,
    convergence,
    design,
    gallery,
    heating,
    honesty,
    hot,
    measured,
    moving,
    nonequilibrium,
    robustness,
    sets,
    solid,
    subsonic,
    tight,
)
from .lab import Lab
from .meshes import ROOT
from .report import Report
from .survey.study import INVISCID, REACTING, TURBULENT, VISCOUS, survey
from .trials import Options

STUDIES: dict[str, Callable[[Lab, Report], None]] = {
    "examples": gallery.examples,
    "ringleb": convergence.ringleb,
    "burgers": convergence.burgers,
    "cylinder": accuracy.cylinder,
    "paper": accuracy.paper_settings,
    "wedge": accuracy.wedge,
    "inlet": accuracy.inlet,
    "diamond": accuracy.diamond,
    "placement": accuracy.placement,
    "transonic": subsonic.transonic,
    "subsonic": subsonic.shockless,
    "far-field": subsonic.far_field,
    "nozzle": subsonic.nozzle,
    "axisymmetric": accuracy.axisymmetric,
    "sweep": accuracy.sweep,
    "straight-sided": accuracy.straight_sided,
    "public-meshes": robustness.public_meshes,
    "honesty": honesty.honesty,
    "tight-airfoil": tight.airfoil,
    "tight-cylinder": tight.cylinder,
    "heating": heating.blunt_bodies,
    "3d-heating": solid.heating,
    "bubbles": heating.bubbles,
    "forms": heating.forms,
    "measured": measured.turbulent,
    "engineering": hot.engineering,
    "nonequilibrium": nonequilibrium.study,
    "moving-shocks": moving.shocks,
    "derivatives": design.exact,
    "differences": design.differences,
    "derivative-cost": design.cost,
    "optimization": design.optimization,
    "robustness": robustness.first_meshes,
    "invariance": robustness.invariance,
    "patterns": robustness.patterns,
}
SETS: dict[str, Callable[[Options, Lab, Report], None]] = {
    "inviscid": partial(sets.solve_set, "inviscid", 1e-4, 120),
    "reported": partial(sets.solve_set, "reported", 1e-3, 120),
    "defaults": partial(sets.solve_set, "defaults", 1e-3, 120),
    "viscous": partial(sets.solve_set, "viscous", 1e-4, heating.SECONDS),
    "turbulent": partial(sets.solve_set, "turbulent", 1e-3, 300),
    "hot-air": partial(sets.solve_set, "hot-air", 1e-4, 120),
    "reacting": partial(sets.solve_set, "reacting", 1e-3, 300),
    "unsteady": partial(sets.solve_set, "unsteady", 1e-2, 1200),
    "3d": solid.inviscid,
    "survey": partial(survey, INVISCID),
    "viscous-survey": partial(survey, VISCOUS),
    "turbulent-survey": partial(survey, TURBULENT),
    "reacting-survey": partial(survey, REACTING),
}
NAMES = [*STUDIES, *SETS]


def conduct(name: str, lab: Lab, options: Options) -> Report:
    report = Report()
    try:
        (partial(SETS[name], options) if name in SETS else STUDIES[name])(lab, report)
    except Exception as error:
        traceback.print_exc()
        report.check("the study runs to its end", type(error).__name__, "yes", False)
    return report


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/verify", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"default: all of {', '.join(NAMES)}")
    parser.add_argument("--write", action="store_true", help="put the examples in docs/gallery.md")
    parser.add_argument("--work", type=Path, default=ROOT / "target/verify", help="where runs are kept")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time, each on one thread")
    parser.add_argument("--timeout", type=float, default=240, help="seconds for each run outside the sets")
    parser.add_argument("--max-rounds", type=int, help="cap every run's rounds, for a quick look")
    parser.add_argument("--max-order", type=int, help="cap every run's degree, for a quick look")
    flows = parser.add_argument_group(", ".join(SETS))
    flows.add_argument("--flows", nargs="+", default=(), help="only these, by name, index or family")
    flows.add_argument(
        "--tolerance", type=float, help="default: 1e-4 for inviscid and viscous, 1e-2 in time, else 1e-3"
    )
    flows.add_argument(
        "--seconds", type=int, help="CPU seconds for each flow; default: 120, 300 if viscous, 1800 in 3D"
    )
    flows.add_argument("--tighter", action="store_true", help="check other goals against a tighter run")
    drawn = parser.add_argument_group("the surveys")
    drawn.add_argument("--seed", type=int, default=Options.seed)
    drawn.add_argument(
        "--count",
        type=int,
        help="how many flows to draw; default: 100, 40 if laminar, 50 if turbulent, 30 if reacting",
    )
    drawn.add_argument(
        "--nudges", type=int, default=0, help="solve each again at so many Mach numbers 1e-6 apart"
    )
    drawn.add_argument("--out", type=Path, help="where the cases go; default: WORK/survey-SEED")
    drawn.add_argument("--cases-only", action="store_true", help="write the cases, and solve none")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.studies if name not in NAMES]:
        parser.error(f"no such study: {', '.join(unknown)}")
    if arguments.write and (arguments.max_rounds, arguments.max_order) != (None, None):
        parser.error("capped runs cannot be written to the manual")
    if arguments.cases_only and not (len(arguments.studies) == 1 and arguments.studies[0].endswith("survey")):
        parser.error("--cases-only goes with one survey alone")
    if any(value is not None and value < 1 for value in (arguments.count, arguments.seconds, arguments.jobs)):
        parser.error("--count, --seconds and --jobs must be at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    names = arguments.studies or NAMES
    lab = Lab(
        Path(os.environ["HUGONIOT_BINARY"]),
        arguments.work.resolve(),
        arguments.jobs,
        arguments.timeout,
        arguments.max_rounds,
        arguments.max_order,
    )
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    missed = []
    # The studies only wait on the lab, which limits how many runs go at a time.
    with ThreadPoolExecutor(len(names)) as studies, lab:
        reports = studies.map(lambda name: conduct(name, lab, options), names)
        for name, report in zip(names, reports, strict=True):
            method = f"{inspect.getdoc(STUDIES[name])}\n\n" if name in STUDIES else ""
            print(f"## {name}\n\n{method}{report.markdown() or 'Skipped.'}\n", flush=True)
            missed += [f"{name} ({report.misses})"] if report.misses else []
        if arguments.write:
            gallery.write(lab)
    print(f"Missed: {', '.join(missed)}" if missed else "No target is missed.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
