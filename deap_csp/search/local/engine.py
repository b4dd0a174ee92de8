"""The local search that suits a network, run in slices under a budget."""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn

import numpy as np

from deap_csp.analysis.structure import is_colouring, looks_random
from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.completion import complete
from deap_csp.evaluation.conflicts import new_conflicts
from deap_csp.run.budget import Budget
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.local.climbing import Climber
from deap_csp.search.local.planes import new_planes
from deap_csp.search.local.tabu import LONGEST_WALK, new_tabu, walk_tabu
from deap_csp.search.local.tabu_schedule import TabuSchedule
from deap_csp.search.local.tuning import Tuning
from deap_csp.search.local.ulsa import new_ulsa, walk_ulsa
from deap_csp.search.local.weighting import walk_weighted


def greedy_values(network: AnyNetwork) -> Ints:
    """Each variable, in a random order, takes a value with the fewest conflicts."""
    keys = np.frombuffer(random.randbytes(4 * network.n_variables), dtype=np.uint32)
    order = np.argsort(keys, kind="stable").astype(np.int32)
    if isinstance(network, NaryNetwork):
        from deap_csp.search.local.nary_weighting import swept_values

        return swept_values(network, order)
    return complete(network, np.full(network.n_variables, -1, dtype=np.int32), order)[0]


def new_climber(network: AnyNetwork) -> Climber:
    if not isinstance(network, NaryNetwork):
        return Climber(network)
    from deap_csp.search.local.nary_climbing import NaryClimber

    return NaryClimber(network)


class LocalSearch:
    """Tabu search on a colouring, ULSA on a random problem, and else ULSA and weighting in turn.

    N-ary constraints have a walk of their own.
    Each step is one evaluation.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.network = network = budget.network
        self.is_colouring = network.derived(is_colouring)
        self.state: Any
        if isinstance(network, NaryNetwork):
            from deap_csp.search.local.nary_weighting import new_nary_walk

            self.state = new_nary_walk(network)
        else:
            self.state = new_tabu(network) if self.is_colouring else new_ulsa(network)
        # The tree fixes the colours of a clique, which would only hinder tabu search.
        if budget.hints.candidates is not None and not self.is_colouring:
            self.state.walk.candidates[:] = budget.hints.candidates

    def improve(self, values: Any, patience: int | None = None) -> Ints:
        """The best assignment on a walk that ends after `patience` steps without a better one."""
        deque(self.slices(values, patience), maxlen=0)
        return self.state.walk.best

    def slices(self, values: Any, patience: int | None = None) -> Iterator[None]:
        """The walk of `improve`, with a pause between its slices."""
        network, walk = self.network, self.state.walk
        if self.is_colouring:
            return (yield from self._recolour(values, patience))
        if patience is None:
            patience = Tuning.PATIENCE + Tuning.PATIENCE_FOR_A_VARIABLE * network.n_variables
            patience += self.budget.evaluations // Tuning.AGE_DIVISOR
        if isinstance(network, NaryNetwork):
            from deap_csp.search.local.nary_weighting import mover_for, vary_settings, walk_nary

            kernel = partial(walk_nary, self.state, mover_for(self.state, network))
            yield from self._walk(values, patience, kernel)
            return vary_settings(self.state)
        kernel = partial(walk_ulsa, network.arcs, self.state, new_planes(network))
        yield from self._walk(values, patience, kernel)
        if not network.derived(looks_random):
            costs = new_conflicts(network)._replace(values=walk.values)
            kernel = partial(walk_weighted, network.arcs, walk, costs)
            yield from self._walk(walk.best, patience, kernel)

    def wander(self) -> NoReturn:
        """Search until a `Stop`. Only tabu search gets out of every trap without starting anew."""
        start = self.budget.hints.take_first()
        self.improve(greedy_values(self.network) if start is None else start)
        while True:
            goes_on = self.is_colouring or random.random() < Tuning.KEEP_GOING
            self.improve(self.state.walk.values if goes_on else greedy_values(self.network))

    def _recolour(self, values: Any, patience: int | None) -> Iterator[None]:
        schedule, walk = self.budget.shared(TabuSchedule), self.state.walk
        patience = schedule.patience if patience is None else patience
        yield from self._walk_tabu(values, patience, Tuning.TENURE)
        if (tenure := schedule.second_tenure()) is not None:
            before = int(walk.state.fewest)
            yield from self._walk_tabu(walk.best, patience, tenure)
            schedule.note_second_walk(int(walk.state.fewest) < before)

    def _walk_tabu(self, values: Any, patience: int, tenure: int) -> Iterator[None]:
        self.state.settings.tenure = tenure
        return self._walk(values, patience, partial(walk_tabu, self.network.core.arcs, self.state))

    def _walk(self, values: Any, patience: int, kernel: Callable[..., None]) -> Iterator[None]:
        walk, state = self.state.walk, self.state.walk.state
        walk.values[:] = values
        state.is_new, state.patience = True, min(patience, LONGEST_WALK)
        self._run_slice(kernel)
        while state.steps - state.improved_at < patience and state.steps < LONGEST_WALK:
            if state.fewest == 0:  # with an objective, a solution does not end the run
                break
            yield
            self._run_slice(kernel)

    def _run_slice(self, kernel: Callable[[int, int], None]) -> None:
        budget, walk, state = self.budget, self.state.walk, self.state.walk.state
        before = 0 if state.is_new else int(state.steps)
        state.work = state.checks = 0
        steps = budget.reserve_evaluations(Tuning.STEPS_PER_SLICE)
        try:
            kernel(steps, WORK_PER_SLICE)
        finally:
            unused = steps - (0 if state.is_new else int(state.steps) - before)
            budget.evaluations -= unused
        self.network.checks += int(state.checks)
        budget.offer(walk.best, state.fewest)
        budget.hints.values = walk.best.copy()
        if not self.is_colouring:
            budget.hints.weights = walk.picks.astype(np.float64)
        budget.spend(state.work)
