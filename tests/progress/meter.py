"""Counts the lines of the package that run between two pulses."""

import sys
import traceback
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import deap_csp
from deap_csp import pulse

PACKAGE = Path(deap_csp.__file__).parent
_COUNTED, _NATIVE = (str(PACKAGE), str(Path(__file__).parent)), str(PACKAGE / "jit")
LONGEST_SILENCE = 60_000  # lines, which take some milliseconds
_SECONDS_A_LINE = 1e-6


class Silence(BaseException):
    """No handler of the package may take it for a fault of the problem's."""


class Meter:
    def __init__(self):
        self.lines, self._due = 0, LONGEST_SILENCE

    @contextmanager
    def running(self):
        """Raises `Silence` in the loop that is to blame. `paced` goes by lines, not by time."""
        tracer = sys.gettrace()
        with (
            patch.object(pulse, "perf_counter", lambda: self.lines * _SECONDS_A_LINE),
            pulse.listening(self._hear),
        ):
            sys.settrace(self._enter)
            try:
                yield self
            finally:
                sys.settrace(tracer)

    def _hear(self):
        self._due = self.lines + LONGEST_SILENCE

    def _enter(self, frame, _event, _argument):
        path = frame.f_code.co_filename
        # What compiles or loads a kernel runs once, whatever the problem's size.
        is_counted = path.startswith(_COUNTED) and not path.startswith(_NATIVE)
        return self._count if is_counted else None

    def _count(self, frame, _event, _argument):
        self.lines += 1
        if self.lines > self._due:
            self._complain(frame)
        return self._count

    def _complain(self, frame):
        stack = "".join(traceback.format_stack(frame, limit=8))
        raise Silence(f"{LONGEST_SILENCE:,} lines ran without a pulse, and then:\n{stack}")
