"""Measures the solver against exact and published answers. Exits 1 if a target is missed."""

import argparse
import os
import sys
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import accuracy, convergence, honesty, robustness, subsonic
from .lab import Lab
from .meshes import ROOT
from .report import Report, fill

STUDIES: dict[str, Callable[[Lab, Report], None]] = {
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
    "robustness": robustness.first_meshes,
    "invariance": robustness.invariance,
    "patterns": robustness.patterns,
    "no-answer": robustness.no_answer,
}


def conduct(name: str, lab: Lab) -> Report:
    report = Report()
    try:
        STUDIES[name](lab, report)
    except Exception as error:
        traceback.print_exc()
        report.check("the study runs to its end", type(error).__name__, "yes", False)
    return report


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/verify", description=__doc__)
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=f"default: all of {', '.join(STUDIES)}")
    parser.add_argument("--write", action="store_true", help="put the tables in docs/verification.md")
    parser.add_argument("--work", type=Path, default=ROOT / "target/verify", help="where runs are kept")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time, each on one thread")
    parser.add_argument("--timeout", type=float, default=240, help="seconds for each run")
    parser.add_argument("--max-rounds", type=int, help="cap every run's rounds, for a quick look")
    parser.add_argument("--max-order", type=int, help="cap every run's degree, for a quick look")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.studies if name not in STUDIES]:
        parser.error(f"no such study: {', '.join(unknown)}")
    if arguments.write and (arguments.max_rounds, arguments.max_order) != (None, None):
        parser.error("capped runs cannot be written to the manual")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    names = arguments.studies or list(STUDIES)
    lab = Lab(
        Path(os.environ["HUGONIOT_BINARY"]),
        arguments.work.resolve(),
        arguments.jobs,
        arguments.timeout,
        arguments.max_rounds,
        arguments.max_order,
    )
    missed = []
    # The studies only wait on the lab, which limits how many runs go at a time.
    with ThreadPoolExecutor(len(names)) as studies, lab:
        for name, report in zip(names, studies.map(lambda name: conduct(name, lab), names), strict=True):
            print(f"## {name}\n\n{report.markdown() or 'Skipped.'}\n", flush=True)
            missed += [f"{name} ({report.misses})"] if report.misses else []
            if arguments.write and report.markdown():
                fill(ROOT / "docs/verification.md", name, report.markdown())
    print(f"Missed: {', '.join(missed)}" if missed else "No target is missed.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
