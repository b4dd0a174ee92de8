"""What we lack, as the error that CPMpy's users expect."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cpmpy.exceptions import NotSupportedError

from deap_csp.errors import InputError


class NotSupported(NotSupportedError, InputError, NotImplementedError):
    """Programs may also catch it as either of the errors that it stands for."""


@contextmanager
def refusing() -> Iterator[None]:
    """For a block that is given a sound model, so that an error names something we lack."""
    try:
        yield
    except (InputError, NotImplementedError) as error:
        if isinstance(error, (NotSupported, MemoryError)):
            raise
        raise NotSupported(str(error)) from error
