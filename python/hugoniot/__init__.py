"""Compressible flow with shocks: solves a case, and reads its results.

>>> result = hugoniot.solve("cylinder-m3.yaml", mach=4)
>>> result.summary["forces"]["cd"], result.wall["cp"]
"""

from ._errors import Error, FlowWarning, InputError, SolveError, ToleranceError
from ._result import Result, load
from ._solve import solve

__all__ = ["Error", "FlowWarning", "InputError", "Result", "SolveError", "ToleranceError", "load", "solve"]
