#!/usr/bin/env python3
"""Measures how soon `hugoniot watch` starts on a dropped mesh, and what it costs while idle. Linux only."""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@contextmanager
def daemon(binary: Path, directory: Path, options: list[str]) -> Iterator[subprocess.Popen[str]]:
    command = [str(binary), "watch", str(directory), *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for(process, "watching")
            yield process
        finally:
            process.terminate()
            process.communicate()


def wait_for(process: subprocess.Popen[str], text: str) -> None:
    if not any(text in line for line in process.stderr or []):
        raise SystemExit(f"the daemon ended before it said {text!r}")


def cpu_seconds(pid: int) -> float:
    """The time that the live threads have run, from the scheduler's count of nanoseconds."""
    tasks = Path(f"/proc/{pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) * 1e-9


def latency(process: subprocess.Popen[str], mesh: Path, target: Path) -> float:
    """From the end of the copy to the line that the daemon prints as it calls the solver."""
    shutil.copyfile(mesh, target)
    copied = time.monotonic()
    wait_for(process, "from the freestream")
    seconds = time.monotonic() - copied
    wait_for(process, "Round done")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/hugoniot")
    parser.add_argument("--drops", type=int, default=7, help="how many meshes to drop")
    parser.add_argument("--idle", type=float, default=10.0, help="how many seconds to watch the idle daemon")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        mesh, gmsh = Path(scratch, "cylinder.msh"), os.environ.get("HUGONIOT_GMSH", "gmsh")
        subprocess.run([gmsh, "-2", "-v", "2", ROOT / "cases/cylinder.geo", "-o", mesh], check=True)
        for label, options in [("with events", []), ("scans only", ["--poll"])]:
            directory = Path(tempfile.mkdtemp(dir=scratch))
            shutil.copyfile(ROOT / "cases/cylinder-m3.yaml", directory / "case.yaml")
            with daemon(arguments.binary, directory, options) as process:
                delays = []
                for drop in range(arguments.drops):
                    # The drops fall at different moments between two scans.
                    time.sleep(0.5 + 0.25 * drop / arguments.drops)
                    delays.append(latency(process, mesh, directory / f"mesh{drop}.msh"))
                time.sleep(2)
                before = cpu_seconds(process.pid)
                time.sleep(arguments.idle)
                idle = (cpu_seconds(process.pid) - before) / arguments.idle
            print(
                f"{label}: the solve starts after {statistics.median(delays):.3f} s "
                f"(median; at most {max(delays):.3f} s); idle, it uses {idle:.3%} of a core"
            )


if __name__ == "__main__":
    main()
