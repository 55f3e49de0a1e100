"""What can go wrong."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """Any failure. Its text names the file, the cause and the fix."""


class InputError(Error):
    """A bad case, mesh or results directory, or a file that could not be written."""


class SolveError(Error):
    """No acceptable solution was found."""


class ToleranceError(SolveError):
    """The tolerance is not met, or the flow has no steady answer. `result` is the best round."""

    def __init__(self, message: str, result: "Result") -> None:
        # With both in `args` it can be pickled, as a pool of processes needs.
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])


class FlowWarning(UserWarning):
    """Something that may make a result differ from the real flow."""
