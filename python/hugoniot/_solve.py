"""Runs `hugoniot solve` and `hugoniot optimize`."""

import json
import os
import shutil
import subprocess
import warnings
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from ._errors import Error, FlowWarning, InputError, SolveError, ToleranceError
from ._result import Result, load


def solve(
    case: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    **keys: Any,  # noqa: ANN401  A case's values are any YAML.
) -> Result:
    """Solves a case file, or a mesh or a body with `mach=`, and gives the round that the loop settled on.

    Each other keyword overrides a key of the case. A dictionary overrides only the keys in it, as in
    `align={"tolerance": 1e-5}`. Results go to `out`, by default `results/` beside the case.
    Each of the result's warnings is issued as a `FlowWarning`.

    Raises `InputError` or `SolveError`. That is a `ToleranceError`, which holds the result, if the flow
    has no steady answer, or if the tolerance is missed and the case's `align.rounds` did not end the loop.
    """
    return run(["solve"], case, out, threads, keys)


def optimize(
    case: str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    **keys: Any,  # noqa: ANN401
) -> Result:
    """Runs the case's `optimize` block, and gives the best design. The rest is as in `solve`."""
    return run(["optimize"], case, out, threads, keys)


def run(
    words: list[str],
    case: str | os.PathLike[str],
    out: str | os.PathLike[str] | None,
    threads: int | None,
    keys: Mapping[str, Any],
) -> Result:
    options = [f"--set={key}={json.dumps(value, default=plain)}" for key, value in flattened(keys)]
    options += [f"--out={os.fspath(out)}"] if out is not None else []
    options += [f"--threads={threads}"] if threads is not None else []
    command = [program(), *words, "--json", *options, "--", os.fspath(case)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    _, found, message = f"\n{done.stderr}".rpartition("\nerror: ")
    if done.returncode in (0, 4):
        result = load(json.loads(done.stdout.rstrip("\n").rpartition("\n")[2])["directory"])
        for warning in result.warnings:
            warnings.warn(f"{result.directory}: {warning}", FlowWarning, stacklevel=3)
        if done.returncode == 4:
            raise ToleranceError(message.strip(), result)
        return result
    kind = {1: InputError, 2: InputError, 3: SolveError}.get(done.returncode, Error)
    raise kind(message.strip() if found else f"{case}: hugoniot ended with {done.returncode}{message[-500:]}")


def flattened(keys: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in keys.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def plain(value: object) -> object:
    """What JSON lacks, as something that it has."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise InputError(f"a case cannot hold {value!r}; give a number, a string, a list or a dictionary")


def program() -> str:
    """The command that was installed with this package, else the one on the path."""
    installed = (file for each in metadata.distributions(name="hugoniot") for file in each.files or [])
    own = (Path(file.locate()) for file in installed if file.name == "hugoniot")
    found = next((str(path) for path in own if path.is_file()), None) or shutil.which("hugoniot")
    if found is None:
        raise Error("the hugoniot command is missing; install the package again with pip")
    return found
