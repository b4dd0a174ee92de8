"""Ends an incomplete search for better solutions to which the user has set no limit."""

from __future__ import annotations

from deap_csp.run.budget import Budget, Stop

_WORK_FOR_A_VALUE = 5_000_000
_MOST_WORK = 10_000_000_000  # about twenty seconds


class Patience:
    """It lasts longer on a larger problem, and always for as much work as came before a gain."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._least = min(_MOST_WORK, _WORK_FOR_A_VALUE * int(budget.network.sizes.sum()))
        self._gains, self._gained_at = 0, 0

    def after_work(self, _: int) -> None:
        budget = self._budget
        if len(budget.history) > self._gains:
            self._gains, self._gained_at = len(budget.history), budget.work
        least = _MOST_WORK if budget.best_cost is None else self._least
        if budget.work - self._gained_at >= max(least, self._gained_at):
            raise Stop("finished")


def end_when_stale(budget: Budget) -> None:
    if budget.is_endless:
        budget.after_work = Patience(budget).after_work
