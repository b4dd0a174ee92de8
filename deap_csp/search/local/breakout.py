"""Descent on weighted violations, with weights that rise where it sticks (Morris)."""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.network import Arcs, Longs, Network
from deap_csp.evaluation.conflicts import (
    CHECKS,
    CONFLICTED,
    VIOLATIONS,
    Conflicts,
    add_weight,
    book_checks,
    cheapest_value,
    cost_of,
    move,
    new_conflicts,
    recount,
)
from deap_csp.jit.bits import allows
from deap_csp.jit.chance import below, new_generator
from deap_csp.jit.decorators import inline, kernel
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED

_WORK_IN_A_SLICE = 2_000_000  # checks and values looked at: a few milliseconds
_CONTINUOUS_REPORTS = 1000  # beyond this many violations, improvements are offered by the slice
_NONE = -1


class Breakout:
    """An assignment and a weight for each edge. Each start and each step is one evaluation."""

    def __init__(self, network: Network, budget: Budget) -> None:
        self._network, self._budget = network, budget
        self._conflicts = new_conflicts(network)
        self._generator = new_generator()
        self.values = self._conflicts.values
        self.weights = self._conflicts.weights

    def restart(self) -> None:
        """Jump to a random assignment, and keep the weights."""
        self._budget.evaluations_left()
        _scatter(self._network.arcs, self._conflicts, self._generator)
        self._book(1)

    def climb(self, cutoff: int) -> None:
        """Take the steepest step, up to `cutoff` times, or until none lowers the cost."""
        self._descend(cutoff, is_plain_climb=True)

    def search(self) -> None:
        """Take any step that lowers the cost, or else raise the weights, until a `Stop`."""
        self._descend(UNLIMITED, is_plain_climb=False)

    def raise_weights(self) -> None:
        """Add 1 to the weight of each violated edge."""
        _raise_weights(self._network.arcs, self._conflicts)
        book_checks(self._network, self._conflicts)

    def _descend(self, steps: int, is_plain_climb: bool) -> None:
        budget, is_stuck = self._budget, False
        while steps and not is_stuck:
            target = min(budget.incumbent.violations - 1, _CONTINUOUS_REPORTS)
            limits = min(steps, budget.evaluations_left()), target
            taken, is_stuck = _take_steps(
                self._network.arcs, self._conflicts, self._generator, limits, is_plain_climb
            )
            steps -= taken
            self._book(taken)

    def _book(self, evaluations: int) -> None:
        book_checks(self._network, self._conflicts)
        self._budget.evaluations += evaluations
        self._budget.offer(self.values, int(self._conflicts.counts[VIOLATIONS]))
        self._budget.check()


@kernel
def _scatter(arcs: Arcs, conflicts: Conflicts, generator: Longs) -> None:
    for variable in range(len(arcs.sizes)):
        conflicts.values[variable] = below(generator, arcs.sizes[variable])
    recount(arcs, conflicts)


@kernel
def _raise_weights(arcs: Arcs, conflicts: Conflicts) -> None:
    for index in range(conflicts.counts[CONFLICTED]):
        variable = conflicts.conflicted[index]
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            target = arcs.target[arc]
            if variable < target:
                conflicts.counts[CHECKS] += 1
                if not allows(arcs, arc, conflicts.values[variable], conflicts.values[target]):
                    add_weight(arcs, conflicts, arc, 1)


@kernel
def _take_steps(
    arcs: Arcs,
    conflicts: Conflicts,
    generator: Longs,
    limits: tuple[int, int],
    is_plain_climb: bool,
) -> tuple[int, bool]:
    """One slice of steps. Returns their number, and whether a plain climb has stuck."""
    steps, target = limits
    counts, taken, scanned = conflicts.counts, 0, 0
    while taken < steps and counts[CHECKS] + scanned < _WORK_IN_A_SLICE:
        variable, value, looked_at = _gainful_move(arcs, conflicts, generator, is_plain_climb)
        scanned += looked_at
        if variable != _NONE:
            move(arcs, conflicts, variable, value)
        elif is_plain_climb:
            return taken, True
        else:
            _raise_weights(arcs, conflicts)
        taken += 1
        if counts[VIOLATIONS] <= target:
            break
    return taken, False


@inline
def _gainful_move(
    arcs: Arcs, conflicts: Conflicts, generator: Any, steepest: bool
) -> tuple[int, int, int]:
    """A variable and a value that lower the cost, if any do, and how many values were tried."""
    count = conflicts.counts[CONFLICTED]
    start = below(generator, count)
    best_variable, best_value, best_gain, looked_at = _NONE, _NONE, 0, 0
    for offset in range(count):
        variable = conflicts.conflicted[(start + offset) % count]
        value = cheapest_value(arcs, conflicts, variable, generator)
        looked_at += arcs.sizes[variable]
        now = cost_of(conflicts, variable, conflicts.values[variable])
        gain = now - cost_of(conflicts, variable, value)
        if gain > best_gain:
            best_variable, best_value, best_gain = variable, value, gain
            if not steepest:
                break
    return best_variable, best_value, looked_at
