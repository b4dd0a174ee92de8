"""What we raise and warn when the input is at fault."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from traceback import clear_frames


class InputError(ValueError):
    """A file, problem or argument cannot be used. The message gives the place and the cause."""


class InputWarning(UserWarning):
    """The input is usable, but something in it was dropped or looks wrong."""


class TermError(InputError, TypeError):
    """A term was used in a way that has no meaning. The message says what to write."""


class UnknownVariable(InputError, KeyError):
    """The problem has no variable of that name."""

    __str__ = InputError.__str__


class OutOfMemory(InputError, MemoryError):
    """The problem is within the limits, and yet too large for this machine."""


@contextmanager
def minding_memory() -> Iterator[None]:
    """Turn a `MemoryError` into an `InputError`, and let go of what the block had made."""
    try:
        yield
    except MemoryError as error:
        clear_frames(error.__traceback__)
        raise OutOfMemory(
            "there is not enough memory for this problem; "
            "give it smaller domains or fewer constraints, or free some memory"
        ) from None


def warn(message: str) -> None:
    """Issue an `InputWarning` at the nearest line of the user's own code."""
    frame, level = sys._getframe(), 1
    passed_over = "deap_csp.", "contextlib"  # whose frames stand in our decorators
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(passed_over):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
