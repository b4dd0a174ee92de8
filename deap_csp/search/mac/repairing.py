"""The first step of `auto` from a start: a solution that changes little of it."""

from __future__ import annotations

from contextlib import suppress

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import Budget, Stop
from deap_csp.run.hints import Start
from deap_csp.search.mac import descent
from deap_csp.search.mac.repair import Repair

_MOST_DIVES, _FAILURES = 48, 200
_WORK = 200_000_000  # after which no further dive begins


class _Diver(Repair):
    def stop_if_decided(self, budget: Budget, outcome: int) -> None:
        if outcome == descent.SOLVED:  # at the root, by propagation alone
            budget.offer(self.tree.scores.fixed[: self.whole.n_variables], 0)
        super().stop_if_decided(budget, outcome)


def repair_start(start: Start, budget: Budget) -> None:
    """Offer the nearest solution that some short dives find, if they find any."""
    if start.is_solution:
        budget.offer(start.values, 0)
    diver, is_given = _Diver(budget), start.given >= 0
    least = int(start.is_suspect.any())  # a broken constraint needs a change
    nearest: Ints | None = None
    try:
        for dive in range(_MOST_DIVES):
            # Every other dive keeps first what is in no broken constraint.
            is_first = is_given if dive % 2 else is_given & ~start.is_suspect
            if (found := diver.solution_near(start.values, is_first, _FAILURES)) is not None:
                nearest = found if nearest is None else min(nearest, found, key=start.distance)
            if diver.work > _WORK or (nearest is not None and start.distance(nearest) <= least):
                break
    except (Stop, KeyboardInterrupt):
        if nearest is not None:
            with suppress(Stop):
                budget.offer(nearest, 0)
        raise
    if nearest is not None:
        budget.offer(nearest, 0)
