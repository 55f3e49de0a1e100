"""Measures the solver's speed. Run it on an idle machine. Exits 1 if a target is missed."""

import argparse
import os
import platform
import re
import sys
import traceback
from collections.abc import Callable
from pathlib import Path

from verification.meshes import ROOT
from verification.report import Report, fill

from . import parts, ranks, reacting, solid, steady, turbulent, unsteady, watch
from .timing import Bench

PARTS: dict[str, Callable[[Bench, Report], None]] = {
    "su2": steady.compare,
    "turbulent": turbulent.airfoils,
    "reacting": reacting.sphere,
    "forward-step": unsteady.forward_step,
    "shedding": unsteady.shedding,
    "newton": parts.newton,
    "hot-air": parts.hot_air,
    "user-mesh": parts.user_mesh,
    "threads": parts.threads,
    "sweep": parts.sweep,
    "watch": watch.watch,
    "ranks": ranks.ranks,
    "3d-scaling": solid.scaling,
    "3d-sphere": solid.sphere,
    "3d-wing": solid.wing,
}


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, {memory:.0f} GB"
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"default: all of {', '.join(PARTS)}; 3d is the last three"
    )
    parser.add_argument("--write", action="store_true", help="put the results in docs/performance.md")
    parser.add_argument("--repeats", type=int, default=3, help="timings of each short solve")
    arguments = parser.parse_args()
    groups = {"3d": [name for name in PARTS if name.startswith("3d-")]}
    names = [name for given in arguments.parts or PARTS for name in groups.get(given, [given])]
    if unknown := [name for name in names if name not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}")
    bench = Bench(
        Path(os.environ["HUGONIOT_BINARY"]).resolve(),
        arguments.repeats,
        ROOT / ("docs/images" if arguments.write else "target") / "error-against-time.png",
    )
    misses = 0
    for name in names:
        report = Report()
        print(f"Measuring {name}", file=sys.stderr)
        try:
            PARTS[name](bench, report)
        except Exception as error:
            traceback.print_exc()
            report.check("the benchmark runs to its end", type(error).__name__, "yes", False)
        print(f"## {name}, on {machine()}\n\n{report.markdown()}\n", flush=True)
        misses += report.misses
        if arguments.write:
            fill(ROOT / "docs/performance.md", name, "\n\n".join(report.details))
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
