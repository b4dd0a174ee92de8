"""From one solution to another, by the moves that have paid so far."""

from __future__ import annotations

import math
import random
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.completion import complete
from deap_csp.evaluation.costs import key_of
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.jit.chance import new_seed
from deap_csp.model.values import exactly
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.search.black_box import moves
from deap_csp.search.black_box.surrogates import Surrogates
from deap_csp.search.black_box.tuning import Tuning
from deap_csp.search.mac.repair import Repair

_MOST_PENDING = 4096


class _Step(NamedTuple):
    parent: Ints
    proposal: Ints
    child: Ints
    move: int
    batch: int


class Steps:
    """It never calls the objective. It learns from `learn`, and so only in a run of `solve`."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._repair = budget, Repair(budget)
        self._space = space = budget.network.derived(moves.space_of)
        self._surrogates = Surrogates(space) if budget.incumbent.is_black_box else None
        self._moves, self._batches = (
            Bandit(
                arms, evenly=0, fading=Tuning.MOVE_FADING, prior=Tuning.PRIOR, greed=Tuning.GREED
            )
            for arms in (moves.MOVES, Tuning.BATCHES if self._surrogates else [1])
        )
        self._strides = np.zeros(len(space.sizes))
        self._pending: dict[bytes, _Step] = {}

    def is_solution(self, values: Ints) -> bool:
        if isinstance(network := self._budget.network, NaryNetwork):
            return not total_violation(network, values)
        return not complete(network, values)[1]

    def repaired(self, values: Ints) -> Ints | None:
        """A solution near any assignment, if a short search finds one."""
        for attempt in range(Tuning.ATTEMPTS):
            found = self._repair.solution_near(values, Tuning.FAILURES << attempt, values < 0)
            if found is not None:
                return found
        return None

    def blend(self, first: Ints, second: Ints) -> Ints | None:
        """A solution with what two share, and for the rest values of either where they fit."""
        takes_first = np.frombuffer(random.randbytes(len(first)), dtype=np.uint8) < 128
        mixed = np.where(takes_first, first, second)
        if self.is_solution(mixed):
            return mixed
        return self._repair.solution_near(mixed, Tuning.TO_BLEND, first == second)

    def neighbour(self, parent: Ints) -> Ints:
        """Another solution near a solution: one not yet evaluated, if that is easily found."""
        seen = parent
        for attempt in range(Tuning.ATTEMPTS if len(self._space.movable) else 0):
            move, batch = self._moves.draw(), self._batches.draw()
            new, old = self._solutions_by(move, batch, parent, Tuning.FAILURES << attempt)
            if new:
                proposal, child = new[self._ranked(parent, [it for _, it in new])[0]]
                self._remember(_Step(parent, proposal, child, move, batch))
                return child
            seen = old[0] if old and seen is parent else seen
            if self._surrogates is not None:
                self._moves.observe(move, 0, Tuning.IN_VAIN, Tuning.IN_VAIN * Tuning.MOVE_FADING)
        return seen

    def learn(self, key: bytes) -> None:
        """The solution with this key has been evaluated."""
        step, costs = self._pending.pop(key, None), self._budget.incumbent.recent
        if step is None or self._surrogates is None:
            return
        before, after = costs.get(key_of(step.parent)), costs.get(key)
        if before is None or after is None:
            return
        self._moves.observe(step.move, after < before, 1)
        self._batches.observe(step.batch, after < before, 1)
        if math.isfinite(change := difference(after, before)):
            self._surrogates.learn(step.parent, step.child, change)
        if step.move in (moves.NUDGE, moves.TRANSFER):
            # Rosenbrock's rule: further after a success, and back by less after a failure.
            moved = (step.proposal - step.parent) * (Tuning.ON if after <= before else Tuning.BACK)
            np.copyto(self._strides, moved, where=moved != 0)

    def _solutions_by(
        self, move: int, batch: int, parent: Ints, failures: int
    ) -> tuple[list[tuple[Ints, Ints]], list[Ints]]:
        """New ones, each after the proposal that led to it, and some that are known."""
        proposals = np.empty((batch, len(parent)), dtype=parent.dtype)
        moves.propose(self._space, parent, move, self._strides, proposals, new_seed())
        new, old, repairs = [], [], 0
        for row in self._ranked(parent, proposals):
            child: Ints | None
            child = proposal = proposals[row].copy()
            if not self._is_known(proposal) and not self.is_solution(proposal):
                if (repairs := repairs + 1) > Tuning.MOST_REPAIRED:
                    continue
                child = self._repair.solution_near(proposal, failures, proposal != parent)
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
        changes = self._surrogates.changes(parent, np.asarray(children))
        return changes.argsort(kind="stable").tolist()

    def _is_known(self, values: Ints) -> bool:
        return (key := key_of(values)) in self._budget.incumbent.recent or key in self._pending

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
