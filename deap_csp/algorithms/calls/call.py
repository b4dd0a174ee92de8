"""One call, such as of `solve`, `count` or `explain`, from its first step to its last."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from time import perf_counter
from typing import Any

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError, minding_memory
from deap_csp.interruption import noting_interrupts
from deap_csp.jit.clock import is_compiling
from deap_csp.parameters import Seconds, checked
from deap_csp.pulse import Listener, listening
from deap_csp.result import Progress
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance, Stop
from deap_csp.run.reporting import SECONDS_BETWEEN_CALLBACKS, Reporter
from deap_csp.wording import search_line

_SECONDS_TO_CLEAN_UP = 0.25  # a stopped search still completes its best assignment
_NOTEBOOK_COLUMNS = 120


class _Halt(KeyboardInterrupt):
    """Ends a call at a pulse. Whatever cleans up after Ctrl-C does so after this too."""

    def __init__(self, call: Call, reason: str) -> None:
        super().__init__(reason)
        self.call, self.reason = call, reason


class Call:
    """Hears the pulses of each step. At each it reports progress, or stops the step."""

    def __init__(
        self, wall_limit: Any = None, callback: Callable[[Progress], Any] | None = None
    ) -> None:
        check_callback(callback)
        seconds = math.inf if wall_limit is None else checked("wall_limit", wall_limit, Seconds)
        self.steps = Reporter()
        """Its phases are the steps that are no part of the search."""
        self.budget: Budget | None = None
        """The search's, once it has begun."""
        self._started = perf_counter()
        self._deadline = self._started + seconds
        self._next_report = self._started + SECONDS_BETWEEN_CALLBACKS
        self._spare = 0.0  # seconds that the search leaves for checking
        self._line: Any = _notebook_line() if callback is None else None
        self._callback = self._show if self._line else callback
        self._phase = "waiting"
        self._interrupted = False
        self._deaf_until = 0.0
        self._error: Exception | None = None
        self._outer: Listener | None = None

    def run(self, work: Callable[[], Any], grace: float = 0.0) -> str:
        """Call `work`, and say why it ended. With `grace`, it has that many seconds at least."""
        if grace:
            self._deadline = max(self._deadline, perf_counter() + grace + 2 * self._spare)
        self._interrupted, reason = False, "finished"
        try:
            with (
                minding_memory(),
                self._line or nullcontext(),
                noting_interrupts(self._note_interrupt),
                listening(self._pulse) as self._outer,
            ):
                work()
        except Stop as stop:
            reason = stop.reason
        except _Halt as halt:
            if halt.call is not self:
                raise
            if self._error is not None:
                raise self._error from None
            reason = halt.reason
        except KeyboardInterrupt:
            return "interrupted"
        except Exception:
            if not self._interrupted:  # else numba turned the interrupt into another exception
                raise
        return "interrupted" if self._interrupted else reason

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Book the block, which is no part of the search, to that phase of `steps`."""
        before, self._phase, started = self._phase, name, perf_counter()
        try:
            yield
        finally:
            self._phase = before
            self.steps.phase(name)["seconds"] += perf_counter() - started

    def begin_search(
        self, network: AnyNetwork, allowance: Allowance, optimises: bool = False
    ) -> Budget:
        """The search's budget, whose time starts now and is then seen at every pulse."""
        self._phase = "search"
        self.budget = Budget(network, allowance, self._callback and self._tell, optimises)
        if self.budget.goal is not None:
            # It will search to the end, and its answer takes about as long to check as to build.
            building = self.steps.phases.get("building", {}).get("seconds", 0.0)
            self._spare = max(0.0, min(building - 0.5, (self._deadline - perf_counter()) / 4))
            self._deadline = self.budget.clock.deadline = self._deadline - self._spare
        return self.budget

    def _note_interrupt(self) -> None:
        self._interrupted, self._deaf_until = True, perf_counter() + _SECONDS_TO_CLEAN_UP

    def _pulse(self) -> None:
        if self._outer is not None:
            self._outer()
        now = perf_counter()
        if now < self._deaf_until and not is_compiling():
            return
        try:
            self._look(now)
        except Stop as stop:  # the loop may serve a budget of its own, which would catch that
            reason = stop.reason
        except Exception as error:  # the callback's, which must not be blamed on a constraint
            self._error, reason = error, "callback"
        else:
            return
        self._deaf_until = perf_counter() + _SECONDS_TO_CLEAN_UP
        raise _Halt(self, reason)

    def _look(self, now: float) -> None:
        if now >= self._deadline:
            raise Stop("wall_limit")
        if is_compiling():  # a run must go the same way whether or not its kernels are cached
            if self._line is not None:
                self._line.show(f"compiling kernels, which are kept: {now - self._started:.0f} s")
            return
        if self._interrupted:
            raise Stop("interrupted")
        if self.budget is not None:
            if self._phase == "search" and not self.budget.clock.is_ending:
                self.budget.look_at_clock()
        elif self._callback is not None and now >= self._next_report:
            self._next_report = now + SECONDS_BETWEEN_CALLBACKS
            if self._tell(Progress(0.0, 0, 0, 0, 0, None)):
                raise Stop("callback")

    def _show(self, progress: Progress) -> None:
        self._line.show(search_line("searching", progress, _NOTEBOOK_COLUMNS))

    def _tell(self, progress: Progress) -> Any:
        assert self._callback is not None
        progress.phase, progress.elapsed = self._phase, perf_counter() - self._started
        with listening(None):
            return self._callback(progress)


def check_callback(callback: Any) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")


def _notebook_line() -> Any:
    if "ipykernel" not in sys.modules:
        return None
    from deap_csp.display.progress import NotebookLine, is_in_notebook

    return NotebookLine() if is_in_notebook() else None
