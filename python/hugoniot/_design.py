"""Values and derivatives for an optimizer of the user's own."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._result import Result
from ._solve import run


class Design:
    """A case as a function of the numbers at some dotted keys. Each solve starts from the one before.

    >>> design = hugoniot.Design("nose.yaml", ["parameters.radius1", "parameters.radius2"])
    >>> scipy.optimize.minimize(design.goal("cd"), [0, 0], jac=True)

    The other arguments are those of `solve`. Each design gets a directory `design-N` in `out`.
    """

    def __init__(
        self,
        case: str | os.PathLike[str],
        names: Sequence[str],
        *,
        out: str | os.PathLike[str] | None = None,
        threads: int | None = None,
        **keys: Any,  # noqa: ANN401  A case's values are any YAML.
    ) -> None:
        self._case, self._names, self._threads, self._keys = case, list(names), threads, keys
        self._out = Path(case).parent / "results" if out is None else Path(out)
        self._results: dict[tuple[float, ...], Result] = {}

    def solve(self, values: ArrayLike) -> Result:
        """The result at these values of the names. One that is known is not solved again."""
        at = tuple(np.asarray(values, float).ravel().tolist())
        if len(at) != len(self._names):
            raise InputError(f"there are {len(at)} values for {len(self._names)} names; give one for each")
        if at not in self._results:
            start = [f"--start-from={last.directory}" for last in self._results.values()][-1:]
            own = {"gradients": self._names} | dict(zip(self._names, at, strict=True))
            out = self._out / f"design-{len(self._results)}"
            self._results[at] = run(["solve", *start], self._case, out, self._threads, self._keys | own)
        return self._results[at]

    def goal(self, name: str) -> Callable[[ArrayLike], tuple[float, np.ndarray]]:
        """The function that gives a goal, `area` or `volume`, and its gradient, as `jac=True` wants them."""

        def evaluate(values: ArrayLike) -> tuple[float, np.ndarray]:
            summary = self.solve(values).summary
            known = {key: own["value"] for key, own in summary["goals"].items()} | summary.get("geometry", {})
            slopes = summary.get("gradients", {})
            if name not in known or name not in slopes:
                raise InputError(
                    f"{name!r} is no goal; choose from {', '.join(known)}, or add it to align.goals"
                )
            return float(known[name]), np.array([slopes[name][key] for key in self._names])

        return evaluate
