"""Min-conflicts hill climbing (Minton, Johnston, Philips and Laird)."""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Arcs, Longs, Network
from deap_csp.evaluation.conflicts import (
    CHECKS,
    CONFLICTED,
    VIOLATIONS,
    Conflicts,
    book_checks,
    cheapest_value,
    move,
    new_conflicts,
    recount,
)
from deap_csp.jit.chance import below, new_generator
from deap_csp.jit.decorators import kernel
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED

_WORK_IN_A_SLICE = 2_000_000  # checks and values looked at: a few milliseconds
_CONTINUOUS_REPORTS = 1000  # beyond this many violations, improvements are offered by the slice


def new_climber(network: AnyNetwork) -> Any:
    """A `Climber`, or its like for n-ary constraints."""
    if not isinstance(network, NaryNetwork):
        return Climber(network)
    from deap_csp.search.local.nary_climbing import NaryClimber

    return NaryClimber(network)


class Climber:
    """Climbs from one value vector after another. No step makes the assignment worse."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._conflicts = new_conflicts(network)
        self.values = self._conflicts.values

    def climb(self, start: Any, patience: int | None, budget: Budget | None = None) -> int:
        """Step from `start` until `patience` steps in a row bring no gain; give the violations.

        The end of the climb is in `values`. For a budget, each step is one evaluation.
        """
        network, conflicts = self._network, self._conflicts
        self.values[:] = start
        _recount(network.arcs, conflicts)
        book_checks(network, conflicts)
        generator, idle = new_generator(), 0
        patience = UNLIMITED if patience is None else min(patience, UNLIMITED)
        while (violations := int(conflicts.counts[VIOLATIONS])) and idle < patience:
            steps, target = UNLIMITED, 0
            if budget is not None:
                steps = budget.evaluations_left()
                target = min(budget.incumbent.violations - 1, _CONTINUOUS_REPORTS)
            taken, idle = _climb(
                network.arcs, conflicts, generator, (steps, target, patience), idle
            )
            book_checks(network, conflicts)
            if budget is not None:
                budget.evaluations += taken
                budget.offer(self.values, int(conflicts.counts[VIOLATIONS]))
                budget.check()
        return violations


@kernel
def _recount(arcs: Arcs, conflicts: Conflicts) -> None:
    recount(arcs, conflicts)


@kernel
def _climb(
    arcs: Arcs, conflicts: Conflicts, generator: Longs, limits: tuple[int, int, int], idle: int
) -> tuple[int, int]:
    """Take one slice of steps. Returns their number, and the steps since the last gain."""
    steps, target, patience = limits
    counts, taken, scanned = conflicts.counts, 0, 0
    while taken < steps and idle < patience and counts[CHECKS] + scanned < _WORK_IN_A_SLICE:
        before = counts[VIOLATIONS]
        variable = conflicts.conflicted[below(generator, counts[CONFLICTED])]
        move(arcs, conflicts, variable, cheapest_value(arcs, conflicts, variable, generator))
        taken += 1
        scanned += arcs.sizes[variable]
        idle = 0 if counts[VIOLATIONS] < before else idle + 1
        if counts[VIOLATIONS] <= max(target, 0):
            break
    return taken, idle
