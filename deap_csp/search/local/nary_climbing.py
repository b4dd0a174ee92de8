"""Min-conflicts hill climbing on n-ary constraints."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.ranges import check_listed
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import (
    NO_VARIABLE,
    any_violated,
    count_afresh,
    free_culprit,
    keep_move,
    make_move,
    take_back,
)
from deap_csp.jit.decorators import kernel
from deap_csp.jit.references import by_reference
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.local.climbing import Climber
from deap_csp.state.evaluator import Evaluator, any_position
from deap_csp.state.trail import read


class NaryClimber(Climber):
    def __init__(self, network: NaryNetwork) -> None:
        check_listed(network, "hill climbing")
        self._network, self._evaluator = network, new_evaluator(network, users_follow=False)
        self.values = np.zeros(network.n_variables, dtype=network.sizes.dtype)

    def _start(self) -> None:
        count_afresh(self._evaluator, self.values)

    def _slice(self, generator: Longs, limits: tuple[int, int, int], idle: int) -> tuple[int, int]:
        (steps, _, patience), evaluator = limits, self._evaluator._replace(generator=generator)
        taken, idle = _climb(evaluator, self._network.sizes, steps, patience, idle)
        self.values[:] = evaluator.trail.cells[: len(self.values)]
        return taken, idle

    def _tally(self) -> int:
        state = self._evaluator.state
        self._network.checks += int(state.checks)
        state.checks = state.work = 0
        return int(state.total)


@kernel
def _climb(search: Evaluator, sizes: Ints, steps: int, patience: int, idle: int) -> tuple[int, int]:
    """Take one slice of steps. Returns their number, and the steps since the last gain."""
    evaluator, taken = by_reference(search), 0
    state = evaluator.state
    while state.total and taken < steps and idle < patience and state.work < WORK_PER_SLICE:
        taken, idle = taken + 1, idle + 1
        variable = free_culprit(evaluator, any_violated(evaluator))
        if variable == NO_VARIABLE:
            continue
        former = chosen = read(evaluator.trail, variable)
        least, ties, before = 0.0, 0, state.total
        for index in range(sizes[variable]):
            change = make_move(evaluator, variable, index, NO_VARIABLE, 0)
            take_back(evaluator)
            if change <= least:
                least, ties = change, 1 if change < least else ties + 1
                chosen = index if any_position(evaluator, ties) == 0 else chosen
        for index in (chosen, former):  # the total rounds each violation up, and so may disagree
            make_move(evaluator, variable, index, NO_VARIABLE, 0)
            keep_move(evaluator)
            if state.total <= before:
                break
        idle = 0 if state.total < before else idle
    return taken, idle
