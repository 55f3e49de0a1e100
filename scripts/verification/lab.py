"""Runs the binary, a few runs at a time, and keeps each run for every study that asks for it."""

import hashlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .meshes import FLOWS, GEOMETRIES, ROOT, Recipe
from .process import supervise
from .report import Report

Summary = dict[str, Any]
# A run with a limit on its CPU time has hung if its wall time is this many times longer.
PATIENCE = 6
# The exit codes of a run that has written its results.
WITH_RESULT = (0, 4)


@dataclass(frozen=True)
class Job:
    # An example's name or a case file, if any.
    case: str | Path | None
    # In place of the example's mesh.
    mesh: Recipe | Path | None = None
    settings: tuple[tuple[str, str], ...] = ()
    command: tuple[str, ...] = ("solve",)
    cpu_limit: int | None = None
    # A job of several threads runs alone.
    threads: int = 1

    def set(self, **settings: object) -> "Job":
        """Overrides keys of the case; `align__rounds` stands for `align.rounds`."""
        added = {key.replace("__", "."): str(value) for key, value in settings.items()}
        return replace(self, settings=tuple(sorted((dict(self.settings) | added).items())))

    def rounds(self, rounds: int) -> "Job":
        return self.set(align__rounds=rounds)

    def tight(self) -> "Job":
        return self.rounds(8).set(align__tolerance="1.0e-5")


def number(summary: Summary, key: str) -> float:
    """The number at a dotted path in a converged summary, or else NaN."""
    value: Any = summary if summary.get("status") == "converged" else None
    for part in key.split("."):
        value = value.get(part) if isinstance(value, dict) else None
    return math.nan if value is None else value


def distinct_rounds(lines: list[Summary]) -> list[Summary]:
    """The last line repeats an earlier one; retries of a round are all kept."""
    return list({(line["round"], line["seconds"]): line for line in lines}.values())


@dataclass
class Run:
    directory: Path
    # The exit code, or why there is none.
    code: int | str
    lines: list[Summary]
    cpu_seconds: float

    @property
    def has_result(self) -> bool:
        """Whether it settled on a converged round, which may miss the tolerance."""
        return self.code in WITH_RESULT

    @property
    def last(self) -> Summary:
        return self.lines[-1] if self.lines else {}

    def __getitem__(self, key: str) -> float:
        return number(self.last, key) if self.has_result else math.nan

    def converged_rounds(self) -> list[Summary]:
        return [line for line in distinct_rounds(self.lines) if line["status"] == "converged"]

    def file(self, name: str) -> Path:
        return Path(self.last["directory"], name)

    def shocks(self) -> list[np.ndarray]:
        """The points of each shock, the one with the widest extent first."""
        if not self["shocks"] > 0:
            return []
        rows = np.loadtxt(self.file("shocks.csv"), delimiter=",", skiprows=1)
        shocks = [rows[rows[:, 0] == index, 2:] for index in np.unique(rows[:, 0])]
        return sorted(shocks, key=lambda points: -math.hypot(*np.ptp(points, axis=0)))

    def reason(self) -> str:
        """Why the run failed, or why its loop of rounds ended."""
        verdicts = (json.loads(path.read_text()) for path in self.directory.glob("results/*.verdict.json"))
        text = self.last.get("error") or next((verdict["reason"] for verdict in verdicts), "")
        # Bad input and a panic leave no summary.
        if not text and (log := self.directory / "log").exists():
            text = "".join(re.findall(r"^error: .*|panicked at .*\n.*", log.read_text(), re.MULTILINE)[-1:])
        return text.replace(f"{self.directory}/", "").split("\n  fix:")[0]

    def outcome(self) -> str:
        if self.has_result:
            return f"round {self['round']}, {self['cells']} cells"
        return self.code if isinstance(self.code, str) else f"exit {self.code}: {self.reason()}"

    def converges(self, report: Report, label: str) -> None:
        report.check(label, self.outcome(), "converges", self.has_result)

    def aligns(self, report: Report, label: str, least: int) -> None:
        """Checks that at least so many shocks are found, and that all have layers."""
        aligned, found = self["aligned_shocks"], self["shocks"]
        ours = f"{aligned} of {found} shocks aligned; {self.outcome()}" if self.has_result else self.outcome()
        report.check(label, ours, f"all of {least} or more aligned", aligned == found >= least)


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


class Lab:
    def __init__(
        self, binary: Path, work: Path, jobs: int, timeout: float, rounds: int | None, order: int | None
    ) -> None:
        content = binary.read_bytes()
        self.work, self.timeout = work / digest([content]), timeout
        self.caps = {"align.rounds": (rounds, 6), "order": (order, 4)}
        # A copy, so that a rebuild during the studies does not mix two solvers.
        self.binary = self.work / "hugoniot"
        if not self.binary.exists():
            self.work.mkdir(parents=True, exist_ok=True)
            shutil.copy(binary, self.binary)
        folders = [ROOT / "cases", ROOT / "gmsh_scripts", GEOMETRIES, FLOWS]
        sources = sorted(
            path
            for folder in folders
            for path in folder.rglob("*")
            if path.suffix in (".geo", ".step", ".csv", ".yaml", ".yml")
        )
        self.inputs = digest([os.environ.get("HUGONIOT_GMSH", "").encode(), *map(Path.read_bytes, sources)])
        self.pool, self.lock = ThreadPoolExecutor(jobs), threading.Lock()
        self.jobs, self.slots, self.queue = jobs, threading.Semaphore(jobs), threading.Lock()
        self.futures: dict[Job, Future[Run]] = {}

    def __enter__(self) -> "Lab":
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.shutdown(cancel_futures=True)

    def run(self, job: Job) -> Run:
        return self.run_all([job])[0]

    def run_all(self, jobs: Iterable[Job]) -> list[Run]:
        return [future.result() for future in [self.submit(job) for job in jobs]]

    def submit(self, job: Job) -> Future[Run]:
        job = self.capped(job)
        with self.lock:
            if job not in self.futures:
                self.futures[job] = self.pool.submit(self.recall, job)
            return self.futures[job]

    def capped(self, job: Job) -> Job:
        for key, (cap, default) in self.caps.items():
            if cap is not None:
                job = job.set(**{key: min(cap, int(dict(job.settings).get(key, default)))})
        return job

    @contextmanager
    def room_for(self, job: Job) -> Iterator[None]:
        count = self.jobs if job.threads > 1 else 1
        with self.queue:
            for _ in range(count):
                self.slots.acquire()
        try:
            yield
        finally:
            self.slots.release(count)

    def recall(self, job: Job) -> Run:
        name, inputs = job.case or "mesh", [self.inputs.encode(), repr(job).encode()]
        if isinstance(name, Path):
            inputs += [path.read_bytes() for path in (name, name.with_suffix(".geo")) if path.exists()]
            name = name.stem
        directory = self.work / f"{name}-{digest(inputs)}"
        record = directory / "exit.json"
        if record.exists():
            code, seconds = json.loads(record.read_text())
        else:
            shutil.rmtree(directory, ignore_errors=True)
            directory.mkdir()
            with self.room_for(job):
                code, seconds = self.execute(job, directory)
            # The flows of a set, which have CPU limits, print lines of their own.
            if not job.cpu_limit:
                print(f"{seconds:6.1f} s, exit {code}: {directory}", file=sys.stderr)
            # Runs that were stopped, by a limit or by a signal, are tried again next time.
            if code in (*WITH_RESULT, 1, 3, 101):
                record.write_text(json.dumps([code, seconds]))
        output = directory / "stdout"
        has_summaries = output.exists() and job.command[0] in ("solve", "optimize")
        lines = output.read_text().split("\n")[:-1] if has_summaries else []
        return Run(directory, code, [json.loads(line) for line in lines], seconds)

    def execute(self, job: Job, directory: Path) -> tuple[int | str, float]:
        mesh = job.mesh
        if isinstance(mesh, Recipe):
            try:
                mesh.make(directory / "mesh.msh")
            except subprocess.SubprocessError:
                return "Gmsh failed", 0
            mesh = directory / "mesh.msh"
        case = ROOT / f"cases/{job.case}.yaml" if isinstance(job.case, str) else job.case
        inputs = [case, *(["--mesh", mesh] if mesh else [])] if case else [mesh]
        options = [word for key, value in job.settings for word in ("--set", f"{key}={value}")]
        if job.command != ("check",):
            options += ["--threads", str(job.threads), "--out", str(directory / "results")]
        command = [str(word) for word in (self.binary, *job.command, *inputs, *options, "--json")]
        limit = PATIENCE * job.cpu_limit if job.cpu_limit else self.timeout
        limit *= 3 if job.command[0] == "sweep" else 1
        with (directory / "stdout").open("w") as stdout, (directory / "log").open("w") as log:
            print(subprocess.list2cmdline(command), file=log, flush=True)
            code, seconds = supervise(command, stdout, log, limit, job.cpu_limit)
        # No study reads the series, which is most of a run's size.
        for series in list(directory.rglob("iterations")) if code in WITH_RESULT else []:
            shutil.rmtree(series)
        return code, seconds
