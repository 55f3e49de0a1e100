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

from . import comparison, parts
from .timing import Bench

PARTS: dict[str, Callable[[Bench, Report], None]] = {
    "newton": parts.newton,
    "huge": parts.huge,
    "solve": parts.solve,
    "threads": parts.threads,
    "watch": parts.watch,
    "openfoam": comparison.compare,
}


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, {memory:.0f} GB"
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: all of {', '.join(PARTS)}")
    parser.add_argument("--write", action="store_true", help="put the results in docs/performance.md")
    parser.add_argument("--repeats", type=int, default=5, help="timings of each solve; threads takes 2N + 1")
    parser.add_argument("--max-rounds", type=int, default=4, help="the most aligned rounds to try")
    parser.add_argument(
        "--foam-cells", type=int, default=100, help="cells along each side of OpenFOAM's mesh"
    )
    parser.add_argument("--foam-steps", type=int, default=12000, help="OpenFOAM's time steps")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}")
    bench = Bench(
        Path(os.environ["HUGONIOT_BINARY"]).resolve(),
        arguments.repeats,
        arguments.max_rounds,
        (arguments.foam_cells, arguments.foam_steps),
        ROOT / ("docs" if arguments.write else "target") / "error-against-time.png",
    )
    misses = 0
    for name in arguments.parts or PARTS:
        report = Report()
        print(f"Measuring {name}", file=sys.stderr)
        try:
            PARTS[name](bench, report)
        except Exception as error:
            traceback.print_exc()
            report.check("the benchmark runs to its end", type(error).__name__, "yes", False)
        text = f"{report.markdown()}\n\nMeasured by `scripts/bench {name}` on {machine()}."
        print(f"## {name}\n\n{text}\n", flush=True)
        misses += report.misses
        if arguments.write:
            fill(ROOT / "docs/performance.md", name, text)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
