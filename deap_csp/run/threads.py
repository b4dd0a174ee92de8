"""Several searches of one run at once. Kernels let go of the GIL, so each can have a core."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn

from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop

_VERDICTS = ("solved", "unsatisfiable", "optimal")


def run_together(budget: Budget, parts: Sequence[Callable[[], None]]) -> NoReturn:
    """The first part runs on this thread. The first to stop stops the others."""
    reasons = []

    def run_part(part: Callable[[], None]) -> None:
        try:
            part()
        except Stop as stop:
            reasons.append(stop.reason)
        finally:
            budget.clock.cancelled = budget.clock.cancelled or (
                reasons[0] if reasons else "interrupted"
            )

    with ThreadPoolExecutor(len(parts) - 1) as pool:
        try:
            others = [pool.submit(run_part, part) for part in parts[1:]]
            run_part(parts[0])
        finally:
            budget.clock.cancelled = budget.clock.cancelled or "interrupted"
    budget.clock.cancelled = None  # the run may have a further stage
    for other in others:
        other.result()
    raise Stop(next((reason for reason in reasons if reason in _VERDICTS), reasons[0]))
