"""Count or list every solution."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.solving import checked_allowance, require_problem
from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.model.problem import Problem
from deap_csp.randomness import privately
from deap_csp.result import Progress
from deap_csp.run.budget import UNLIMITED, Budget, Stop
from deap_csp.search.mac import descent
from deap_csp.search.mac.restarts import RestartingMac, StructuredMac
from deap_csp.state.domains import values_left


def count(
    problem: Problem,
    time_limit: float | None = None,
    *,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> int:
    """The exact number of solutions. The limits and `callback` are those of `solve`.

    A partial count is worth nothing, so it raises `TimeoutError` if one of them stops it.
    """
    call = Call(wall_limit, callback)
    require_problem(problem)
    allowance = checked_allowance(time_limit)
    factors: list[int] = []

    def find_factors() -> None:
        with call.phase("building"):
            network = problem.refresh()
        budget = call.begin_search(network, allowance)
        # One component without a solution spares counting the others, however many they have.
        if _is_satisfiable(network, budget):
            factors.extend(_component_counts(network, budget))
        else:
            factors.append(0)

    reason = call.run(find_factors)
    if reason == "interrupted":
        raise KeyboardInterrupt
    if reason not in ("finished", "solved"):
        cause = reason.replace("_", " ")
        raise TimeoutError(f"the {cause} came before the count was complete")
    return math.prod(factor**times for factor, times in Counter(factors).items())


def solutions(problem: Problem) -> Iterator[dict[Hashable, Any]]:
    """Every solution once, as {name: value}. Each is searched for only when it is asked for."""
    require_problem(problem)
    return _solutions(problem.refresh())


def _solutions(network: AnyNetwork) -> Iterator[dict[Hashable, Any]]:
    budget = Budget(network)
    if not _is_satisfiable(network, budget):
        return
    search = StructuredMac(network)
    if _verdict(lambda: search.prepare(budget, apart=False)) == "solved":
        yield network.decode(search.tree.scores.fixed.tolist())
        return
    search.tree.branch.state.goal = descent.EACH_LEAF
    domains = search.tree.domains
    while (outcome := search.step(budget)) != descent.EXHAUSTED:
        if outcome == descent.LEAF:
            values = search.tree.scores.fixed.tolist()
            free = np.flatnonzero(domains.sizes > 1).tolist()
            for choice in itertools.product(*(values_left(domains, variable) for variable in free)):
                for variable, value in zip(free, choice):
                    values[variable] = value
                yield network.decode(values)


def _is_satisfiable(network: AnyNetwork, budget: Budget) -> bool:
    if network.has_empty_domain or network.n_constraints == 0:
        return not network.has_empty_domain
    with privately(0):
        search = RestartingMac(network)
        return _verdict(lambda: search.run_for(budget, UNLIMITED)) == "solved"


def _verdict(work: Callable[[], Any]) -> str:
    """What `work` decides, if anything. Any other stop goes on up."""
    reason = Call().run(work)
    if reason == "interrupted":
        raise KeyboardInterrupt
    if reason not in ("solved", "unsatisfiable", "finished"):
        raise Stop(reason)
    return reason


def _component_counts(network: AnyNetwork, budget: Budget) -> Iterator[int]:
    search = StructuredMac(network)
    search.prepare(budget)
    state, scores = search.tree.branch.state, search.tree.scores
    state.goal = descent.COUNT
    starts = scores.first_in_block[scores.first_block].tolist()
    for component, (start, end) in enumerate(itertools.pairwise(starts)):
        if end - start == 1:
            yield int(search.tree.domains.sizes[scores.order[start]])
        else:
            state.component = component
            yield _count_component(search, budget, scores.order[start:end])


def _count_component(search: StructuredMac, budget: Budget, variables: Ints) -> int:
    state, total, outcome = search.tree.branch.state, 0, descent.OUT_OF_WORK
    while outcome != descent.EXHAUSTED:
        outcome = search.step(budget)
        total += int(state.solutions)
        state.solutions = 0
        if outcome == descent.LEAF:
            total += math.prod(search.tree.domains.sizes[variables].tolist())
    search.drop_failure()
    return total
