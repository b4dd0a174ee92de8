"""Hill climbing: by min-conflicts (Minton et al.), and with the breakout method (Morris)."""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.network import Arcs, Longs, Network
from deap_csp.evaluation.conflicts import (
    CHECKS,
    CONFLICTED,
    VIOLATIONS,
    Conflicts,
    book_checks,
    cheapest_value,
    cost_of,
    move,
    new_conflicts,
    raise_violated,
    recount,
)
from deap_csp.jit.chance import below, new_generator
from deap_csp.jit.decorators import inline, kernel
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED

_WORK_IN_A_SLICE = 2_000_000  # checks and values looked at: a few milliseconds
_CONTINUOUS_REPORTS = 1000  # beyond this many violations, improvements are offered by the slice
_NONE = -1


class _Descent:
    def __init__(self, network: Any) -> None:
        self._network, self._conflicts = network, new_conflicts(network)
        self.values, self.weights = self._conflicts.values, self._conflicts.weights

    def _tally(self) -> int:
        """Book the checks, and give the violations."""
        book_checks(self._network, self._conflicts)
        return int(self._conflicts.counts[VIOLATIONS])

    def _report(self, steps: int, budget: Budget | None) -> int:
        violations = self._tally()
        if budget is not None:
            budget.evaluations += steps
            budget.offer(self.values, violations)
            budget.check()
        return violations


def _limits(budget: Budget | None, steps: int = UNLIMITED) -> tuple[int, int]:
    """The steps that a slice may take, and the violations at which it stops to report."""
    if budget is None:
        return steps, 0
    target = min(budget.incumbent.violations - 1, _CONTINUOUS_REPORTS)
    return min(steps, budget.evaluations_left()), target


class Climber(_Descent):
    """Climbs from one value vector after another. No step makes the assignment worse."""

    def climb(self, start: Any, patience: int | None, budget: Budget | None = None) -> int:
        """Step from `start` until `patience` steps in a row bring no gain; give the violations.

        The end of the climb is in `values`. For a budget, each step is one evaluation.
        """
        self.values[:], generator, idle = start, new_generator(), 0
        self._start()
        violations = self._tally()
        patience = UNLIMITED if patience is None else min(patience, UNLIMITED)
        while violations and idle < patience:
            taken, idle = self._slice(generator, (*_limits(budget), patience), idle)
            violations = self._report(taken, budget)
        return violations

    def _start(self) -> None:
        _recount(self._network.arcs, self._conflicts)

    def _slice(self, generator: Longs, limits: tuple[int, int, int], idle: int) -> tuple[int, int]:
        return _climb(self._network.arcs, self._conflicts, generator, limits, idle)


class Breakout(_Descent):
    """An assignment and a weight for each edge. Each start and each step is one evaluation."""

    def __init__(self, network: Network, budget: Budget) -> None:
        super().__init__(network)
        self._budget, self._generator = budget, new_generator()

    def restart(self) -> None:
        """Jump to a random assignment, and keep the weights."""
        self._budget.evaluations_left()
        _scatter(self._network.arcs, self._conflicts, self._generator)
        self._report(1, self._budget)

    def climb(self, cutoff: int) -> None:
        """Take the steepest step, up to `cutoff` times, or until none lowers the cost."""
        self._descend(cutoff, is_plain_climb=True)

    def search(self) -> None:
        """Take any step that lowers the cost, or else raise the weights, until a `Stop`."""
        self._descend(UNLIMITED, is_plain_climb=False)

    def raise_weights(self) -> None:
        """Add 1 to the weight of each violated edge."""
        _raise_weights(self._network.arcs, self._conflicts)
        self._tally()

    def _descend(self, steps: int, is_plain_climb: bool) -> None:
        arcs, conflicts, is_stuck = self._network.arcs, self._conflicts, False
        while steps and not is_stuck:
            limits = _limits(self._budget, steps)
            taken, is_stuck = _take_steps(arcs, conflicts, self._generator, limits, is_plain_climb)
            steps -= taken
            self._report(taken, self._budget)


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


@kernel
def _scatter(arcs: Arcs, conflicts: Conflicts, generator: Longs) -> None:
    for variable in range(len(arcs.sizes)):
        conflicts.values[variable] = below(generator, arcs.sizes[variable])
    recount(arcs, conflicts)


@kernel
def _raise_weights(arcs: Arcs, conflicts: Conflicts) -> None:
    for index in range(conflicts.counts[CONFLICTED]):
        variable = conflicts.conflicted[index]
        raise_violated(arcs, conflicts, variable, variable + 1)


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
