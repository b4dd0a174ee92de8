"""From one solution to another, by the moves that have paid so far."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import key_of
from deap_csp.model.values import exactly
from deap_csp.native.chance import new_seed
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.individual import Individual
from deap_csp.run.budget import Budget
from deap_csp.search.black_box import moves
from deap_csp.search.black_box.surrogates import Surrogates
from deap_csp.search.mac.repair import Repair

_ATTEMPTS = 6  # at a step, each with twice the failures of the last
_FAILURES = 20
_CROWDS = (1, 8, 64)  # how many proposals the surrogate chooses from
_MOST_REPAIRED = 3  # of a crowd, on the way to its best proposal that needs no repair
_MOST_PENDING = 4096


class Odds:
    """Draws each choice about as often as it has lately succeeded."""

    def __init__(self, choices: Sequence[int]) -> None:
        self._wins, self._tries = dict.fromkeys(choices, 0.0), dict.fromkeys(choices, 0.0)

    def draw(self) -> int:
        usual = (sum(self._wins.values()) + 0.5) / (sum(self._tries.values()) + 1)
        rates = [(self._wins[it] + 0.5) / (self._tries[it] + 0.5 / usual) for it in self._wins]
        return random.choices(list(self._wins), [rate * rate for rate in rates])[0]

    def learn(self, choice: int, has_won: bool, tries: float = 1.0) -> None:
        keeping = 1 - 0.005 * tries
        self._wins[choice] = keeping * self._wins[choice] + has_won
        self._tries[choice] = keeping * self._tries[choice] + tries


class _Step(NamedTuple):
    parent: Ints
    proposal: Ints
    child: Ints
    move: int
    crowd: int


class Steps:
    """It never calls the objective. It learns from `learn`, and so only in a run of `solve`."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._repair = budget, Repair(budget)
        self._space = space = budget.network.derived(moves.space_of)
        self._surrogates = Surrogates(space) if budget.is_black_box else None
        self._moves, self._crowds = Odds(moves.MOVES), Odds(_CROWDS if self._surrogates else [1])
        self._strides = np.zeros(len(space.sizes))
        self._pending: dict[bytes, _Step] = {}

    def is_solution(self, values: Ints) -> bool:
        return not count_violations(Individual(values.tobytes()), self._budget.network)

    def repaired(self, values: Ints) -> Ints | None:
        """A solution near any assignment, if a short search finds one."""
        for attempt in range(_ATTEMPTS):
            found = self._repair.solution_near(values, values < 0, _FAILURES << attempt)
            if found is not None:
                return found
        return None

    def blend(self, first: Ints, second: Ints) -> Ints | None:
        """A solution with what two share, and for the rest values of either where they fit."""
        takes_first = np.frombuffer(random.randbytes(len(first)), dtype=np.uint8) < 128
        mixed = np.where(takes_first, first, second)
        if self.is_solution(mixed):
            return mixed
        return self._repair.solution_near(mixed, first == second, 10 * _FAILURES)

    def neighbour(self, parent: Ints) -> Ints:
        """Another solution near a solution: one not yet evaluated, if that is easily found."""
        seen = parent
        for attempt in range(_ATTEMPTS if len(self._space.movable) else 0):
            move, crowd = self._moves.draw(), self._crowds.draw()
            new, old = self._solutions_by(move, crowd, parent, _FAILURES << attempt)
            if new:
                proposal, child = new[self._ranked(parent, [it for _, it in new])[0]]
                self._remember(_Step(parent, proposal, child, move, crowd))
                return child
            seen = old[0] if old and seen is parent else seen
            if self._surrogates is not None:
                self._moves.learn(move, False, tries=0.25)
        return seen

    def learn(self, key: bytes) -> None:
        """The solution with this key has been evaluated."""
        step, costs = self._pending.pop(key, None), self._budget.recent
        if step is None or self._surrogates is None:
            return
        before, after = costs.get(key_of(step.parent)), costs.get(key)
        if before is None or after is None:
            return
        self._moves.learn(step.move, after < before)
        self._crowds.learn(step.crowd, after < before)
        if math.isfinite(change := difference(after, before)):
            self._surrogates.learn(step.parent, step.child, change)
        if step.move in (moves.NUDGE, moves.TRANSFER):
            # Rosenbrock's rule: further after a success, and back by less after a failure.
            moved = (step.proposal - step.parent) * (2.0 if after <= before else -0.6)
            np.copyto(self._strides, moved, where=moved != 0)

    def _solutions_by(
        self, move: int, crowd: int, parent: Ints, failures: int
    ) -> tuple[list[tuple[Ints, Ints]], list[Ints]]:
        """New ones, each after the proposal that led to it, and some that are known."""
        proposals = np.empty((crowd, len(parent)), dtype=np.int32)
        moves.propose(self._space, parent, move, self._strides, proposals, new_seed())
        new, old, repairs = [], [], 0
        for row in self._ranked(parent, proposals):
            child: Ints | None
            child = proposal = proposals[row].copy()
            if not self._is_known(proposal) and not self.is_solution(proposal):
                if (repairs := repairs + 1) > _MOST_REPAIRED:
                    continue
                child = self._repair.solution_near(proposal, proposal != parent, failures)
            if child is None or child.tobytes() == parent.tobytes():
                continue
            if self._is_known(child):
                old.append(child)
                continue
            new.append((proposal, child))
            if child is proposal:
                break
        return new, old

    def _ranked(self, parent: Ints, children: Any) -> list[int]:
        if self._surrogates is None or len(children) == 1:
            return [0]
        return (
            self._surrogates.changes(parent, np.asarray(children)).argsort(kind="stable").tolist()
        )

    def _is_known(self, values: Ints) -> bool:
        return (key := key_of(values)) in self._budget.recent or key in self._pending

    def _remember(self, step: _Step) -> None:
        if self._surrogates is not None:
            if len(self._pending) >= _MOST_PENDING:
                self._pending.clear()
            self._pending[key_of(step.child)] = step


def difference(one: Any, other: Any) -> float:
    """Of numbers of any two types. It is infinite where a float would be of no use."""
    if one == other:
        return 0.0
    try:
        gap = float(one - other if type(one) is type(other) else exactly(one) - exactly(other))
    except OverflowError:
        gap = math.inf
    return gap if abs(gap) < 1e100 else math.inf if one > other else -math.inf
