"""Compressible flow with shocks: solves a case, and reads its results.

>>> result = hugoniot.solve("cylinder-m3.yaml", mach=4)
>>> result.summary["forces"]["cd"], result.wall["cp"]
"""

from ._design import Design
from ._errors import Error, FlowWarning, InputError, SolveError, ToleranceError
from ._result import Result, load
from ._solve import optimize, solve

__all__ = [
    "Design",
    "Error",
    "FlowWarning",
    "InputError",
    "Result",
    "SolveError",
    "ToleranceError",
    "load",
    "optimize",
    "solve",
]
