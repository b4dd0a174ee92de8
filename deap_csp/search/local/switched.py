"""A walk on some of a network's constraints, from the last solution that it found for others."""

from __future__ import annotations

import numpy as np
from numba import typeof

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags
from deap_csp.evaluation.moves import RECOUNT
from deap_csp.jit.addresses import NO_ADDRESS, address_of
from deap_csp.jit.decorators import subroutine
from deap_csp.jit.references import reference_type
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.local.nary_weighting import mover_for, new_nary_walk, walk_nary
from deap_csp.state.evaluator import NO_LEADER, Evaluator
from deap_csp.state.system import Posted


class SwitchedWalk:
    """A constraint that is off is given one more kind, which always holds and leads nothing."""

    def __init__(self, network: NaryNetwork) -> None:
        search = new_nary_walk(network)
        self._given = given = search.evaluator
        self._constraints = constraints = given.system.constraints.copy()
        hooks = np.vstack([given.hooks, np.full_like(given.hooks[0], NO_ADDRESS)])
        hooks[-1, RECOUNT] = address_of(_holds, (reference_type(given), typeof(constraints[0])))
        system = given.system._replace(constraints=constraints)
        evaluator = given._replace(system=system, hooks=hooks, leader=given.leader.copy())
        self._search = search._replace(evaluator=evaluator)
        self._mover = mover_for(self._search, network)
        self.start = search.walk.values.copy()

    def keep_only(self, is_on: Flags) -> None:
        """Begin again. `is_on` is by primitive that is not implied, and then by edge."""
        given, walk, users = self._given, self._search.walk, len(self.start)
        self._constraints.kind = np.where(is_on, given.system.constraints.kind, len(given.hooks))
        leader = given.leader[:users]
        self._search.evaluator.leader[:users] = np.where(is_on[leader], leader, NO_LEADER)
        walk.values[:], walk.state.is_new, walk.state.patience = self.start, True, UNLIMITED // 2

    def finds_solution(self, work: int) -> bool:
        walk = self._search.walk
        walk_nary(self._search, self._mover, UNLIMITED // 2, work)
        if walk.state.violations == 0:
            self.start = walk.values.copy()
        return bool(walk.state.violations == 0)


@subroutine
def _holds(evaluator: Evaluator, constraint: Posted) -> int:
    return 0
