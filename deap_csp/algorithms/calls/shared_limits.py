"""The limits, the counters and the callback of a call that is made of several searches."""

from __future__ import annotations

import math
from time import perf_counter
from typing import Any

from deap_csp.algorithms.calls.call import check_callback
from deap_csp.parameters import Seconds, checked
from deap_csp.result import Progress, Result
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop

PROOFS = ("optimal", "solved", "unsatisfiable")


class SharedLimits:
    """Only the first search is built outside the time limit."""

    def __init__(self, time_limit: Any, wall_limit: Any, callback: Any) -> None:
        check_callback(callback)
        given = {"time_limit": time_limit, "wall_limit": wall_limit}
        self._seconds, self._wall = (
            math.inf if it is None else checked(name, it, Seconds) for name, it in given.items()
        )
        self._callback, self._started = callback, perf_counter()
        self.is_timed = min(self._seconds, self._wall) < math.inf
        self._has_stopped = False  # a search at its first solution, which the user did not ask for
        self._has_searched = False
        self.spent: dict[str, Any] = dict.fromkeys(Progress._fields[:-1], 0)
        """The seconds and the counters of the searches that have ended."""
        self.last_reason = "finished"
        """Why the latest search that proved nothing came to its end."""

    def check(self) -> None:
        """Stop the call if no time is left."""
        if min(self._seconds_left(), self._wall_left()) <= 0:
            raise Stop(self._nearer())

    def for_a_search(self, share: float, until_solved: bool = False) -> dict[str, Any]:
        """As keywords of `solve`."""
        self.check()
        wall = max(0.0, self._wall_left())
        left = min(self._seconds_left(), wall)
        return {
            "time_limit": share * left if self.is_timed else None,
            "wall_limit": wall if wall < math.inf else None,
            "callback": self._until_solved if until_solved else self._callback and self._tell,
        }

    def book(self, search: Result | Budget, reason: str) -> None:
        """Of a search that has ended. It stops the call too, unless it only used up its share."""
        self.spent = self._with_spent(search)
        if self._has_searched and isinstance(search, Result):
            self.spent["seconds"] += search.phases.get("building", {}).get("seconds", 0.0)
        self._has_searched = True
        if self._has_stopped:
            self._has_stopped, reason = False, "time_limit"
        if reason in ("callback", "interrupted", "wall_limit"):
            raise Stop(reason)
        if reason not in PROOFS:
            self.last_reason = self._nearer() if reason == "time_limit" else "finished"

    def _with_spent(self, search: Any) -> dict[str, Any]:
        return {name: before + getattr(search, name) for name, before in self.spent.items()}

    def _seconds_left(self) -> float:
        return self._seconds - self.spent["seconds"]

    def _wall_left(self) -> float:
        return self._wall - (perf_counter() - self._started)

    def _nearer(self) -> str:
        return "time_limit" if self._seconds_left() <= self._wall_left() else "wall_limit"

    def _tell(self, progress: Progress) -> Any:
        whole = progress._replace(**self._with_spent(progress))
        vars(whole).update(vars(progress), elapsed=perf_counter() - self._started)
        return self._callback(whole)

    def _until_solved(self, progress: Progress) -> bool:
        if self._callback is not None and self._tell(progress):
            return True
        self._has_stopped = progress.objective is not None
        return self._has_stopped
