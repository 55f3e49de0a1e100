"""The results of one mesh."""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import InputError, SolveError
from ._rounds import TIME_SERIES, choose_round, list_steps, read_table

Table = dict[str, np.ndarray]


@dataclass(frozen=True)
class Result:
    """A table maps the names of a CSV file's columns to arrays, and is empty if the run has no such file."""

    directory: Path
    #: `summary.json`
    summary: dict[str, Any] = field(repr=False)
    #: `surface.csv`: points in order along each wall, or in 3D the nodes of each face
    wall: Table = field(repr=False)
    #: `shocks.csv`: points in order along each shock, or in 3D its vertices
    shocks: Table = field(repr=False)
    #: `time.csv`: a row per step of an unsteady run
    time: Table = field(repr=False)
    #: An unsteady run's VTU files, by their time
    frames: dict[float, Path] = field(repr=False)

    @property
    def forces(self) -> dict[str, float]:
        """`cl`, `cd` and `cm`, and in 3D `cy`, `c_roll` and `c_yaw`."""
        return dict(self.summary.get("forces") or {})

    @property
    def whole_body(self) -> dict[str, float]:
        """The same with the mirror images, where planes of symmetry cut the body."""
        return dict(self.summary.get("whole_body") or self.forces)

    @property
    def gradients(self) -> dict[str, dict[str, float]]:
        """Each goal's derivatives, by the names in the case's `gradients`."""
        return dict(self.summary.get("gradients") or {})

    @property
    def warnings(self) -> list[str]:
        """What may make the result differ from the real flow."""
        return list(self.summary.get("warnings") or [])


def load(directory: str | os.PathLike[str]) -> Result:
    """Reads a round's directory, or the round that the loop in a results directory settled on.

    Raises `InputError` if there is no finished result, and `SolveError` if its solve failed.
    """
    try:
        return read(Path(directory))
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(str(error)) from None


def read(directory: Path) -> Result:
    # A round that failed early has nothing but its summary.
    chosen = directory.resolve() if (directory / "summary.json").is_file() else choose_round(directory)
    file = chosen / "summary.json"
    try:
        summary = json.loads(file.read_bytes())
        status = summary["status"]
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        raise InputError(f"{file}: it is missing or damaged; let the solve finish, or solve again") from None
    if status == "interrupted":
        raise InputError(f"{chosen}: its solve was interrupted; solve again to resume it")
    if status == "failed":
        raise (SolveError if summary.get("failure") == "solve" else InputError)(summary.get("error"))
    steps = list_steps(chosen) if (chosen / TIME_SERIES).is_file() else []
    frames = {step.time: step.file for step in steps if step.time is not None}
    wall, shocks, time = (read_table(chosen / f"{name}.csv") for name in ("surface", "shocks", "time"))
    return Result(chosen, summary, wall, shocks, time, frames)
