"""Min-conflicts hill climbing on wide constraints."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import WideNetwork
from deap_csp.evaluation.evaluators import new_ledger
from deap_csp.evaluation.moves import (
    NO_VARIABLE,
    count_afresh,
    free_culprit,
    keep_move,
    make_move,
    take_back,
)
from deap_csp.native.chance import new_seed
from deap_csp.native.jit import kernel
from deap_csp.native.references import by_reference
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.state.ledger import Ledger, any_position
from deap_csp.state.memory import read


class WideClimber:
    """As `Climber`. No step makes the assignment worse."""

    def __init__(self, network: WideNetwork) -> None:
        self._network, self._ledger = network, new_ledger(network, users_follow=False)
        self.values = np.zeros(network.n_variables, dtype=np.int32)

    def climb(self, start: Any, patience: int | None, budget: Budget | None = None) -> int:
        network, ledger, state = self._network, self._ledger, self._ledger.state
        self.values[:], ledger.generator[0], idle = start, new_seed(), 0
        count_afresh(ledger, self.values)
        patience = UNLIMITED if patience is None else min(patience, UNLIMITED)
        while state.total and idle < patience:
            steps = UNLIMITED if budget is None else budget.evaluations_left()
            taken, idle = _climb(ledger, network.sizes, steps, patience, idle)
            self.values[:] = ledger.memory.cells[: len(self.values)]
            network.checks += int(state.checks)
            state.checks = state.work = 0
            if budget is not None:
                budget.evaluations += taken
                budget.offer(self.values, int(state.total))
                budget.check()
        return int(state.total)


@kernel
def _climb(search: Ledger, sizes: Ints, steps: int, patience: int, idle: int) -> tuple[int, int]:
    """Take one slice of steps. Returns their number, and the steps since the last gain."""
    ledger, taken = by_reference(search), 0
    state = ledger.state
    while (
        state.total
        and taken < steps
        and idle < patience
        and (state.work < WORK_PER_SLICE or not taken)
    ):
        taken, idle = taken + 1, idle + 1
        variable = free_culprit(ledger, np.int64(ledger.faults[any_position(ledger, state.faults)]))  # type: ignore[arg-type]
        if variable == NO_VARIABLE:
            continue
        former = chosen = read(ledger.memory, variable)
        least, ties, before = 0.0, 0, state.total
        for index in range(sizes[variable]):
            change = make_move(ledger, variable, index, NO_VARIABLE, 0)
            take_back(ledger)
            if change <= least:
                least, ties = change, 1 if change < least else ties + 1
                chosen = index if any_position(ledger, ties) == 0 else chosen
        for index in (chosen, former):  # the total rounds each violation up, and so may disagree
            make_move(ledger, variable, index, NO_VARIABLE, 0)
            keep_move(ledger)
            if state.total <= before:
                break
        idle = 0 if state.total < before else idle
    return taken, idle
