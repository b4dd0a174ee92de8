"""What we raise and warn when the input is at fault."""

import sys
import warnings


class InputError(ValueError):
    """A file, problem or argument cannot be used. The message gives the place and the cause."""


class InputWarning(UserWarning):
    """The input is usable, but something in it was dropped or looks wrong."""


class TermError(InputError, TypeError):
    """A term was used in a way that has no meaning. The message says what to write."""


class UnknownVariable(InputError, KeyError):
    """The problem has no variable of that name."""

    __str__ = InputError.__str__


def warn(message: str) -> None:
    """Issue an `InputWarning` at the nearest line of the user's own code."""
    frame, level = sys._getframe(), 1
    passed_over = "deap_csp.", "contextlib"  # whose frames stand in our decorators
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(passed_over):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
