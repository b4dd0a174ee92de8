"""Count or list every solution."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from deap_csp.algorithms.calls.assumptions import assuming, assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.projection import projected, split_components
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.errors import minding_memory
from deap_csp.model.annotations import Annotations
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.randomness import privately
from deap_csp.result import Progress
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.search.mac import descent
from deap_csp.search.mac.engines import TreeSearch
from deap_csp.search.mac.nary import HEAD, TAIL
from deap_csp.search.mac.preprocessing import preprocess
from deap_csp.search.mac.restarts import Techniques
from deap_csp.search.mac.tree import Mac


def count(
    problem: Problem,
    time_limit: float | None = None,
    *,
    assume: Any = None,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> int:
    """The exact number of solutions. `assume`, the limits and `callback` are those of `solve`.

    A partial count is worth nothing, so it raises `TimeoutError` if one of them stops it.
    """
    call = Call(wall_limit, callback)
    checked_problem(problem)
    allowance = checked_allowance(time_limit)
    problem = assuming(problem, assumptions_in(problem, assume))
    factors: list[int] = []

    def find_factors() -> None:
        with call.phase("building"):
            network = _counting_apart(problem.refresh())
        budget = call.begin_search(network, allowance)
        annotations = problem._annotations
        if annotations.has_auxiliaries and not annotations.shows_all_it_reads:
            factors.append(sum(1 for _ in _shown_apart(annotations, network, budget)))
        # One component without a solution spares counting the others, however many they have.
        elif _is_satisfiable(network, budget):
            factors.extend(_component_counts(network, budget, _shown(annotations, network)))
        else:
            factors.append(0)

    reason = call.run(find_factors)
    if reason == "interrupted":
        raise KeyboardInterrupt
    if reason not in ("finished", "solved"):
        cause = reason.replace("_", " ")
        raise TimeoutError(f"the {cause} came before the count was complete")
    return math.prod(factor**times for factor, times in Counter(factors).items())


def solutions(problem: Problem, *, assume: Any = None) -> Iterator[dict[Hashable, Any]]:
    """Every solution once, as {name: value}. Each is searched for only when it is asked for."""
    checked_problem(problem)
    problem = assuming(problem, assumptions_in(problem, assume))
    return _solutions(_counting_apart(problem.refresh()), problem._annotations)


def _counting_apart(network: Any) -> AnyNetwork:
    """These searches take no turn, so a run on another thread would be charged their checks."""
    twin = {} if network is network.core else {"core": replace(network.core)}
    return replace(network, **twin)


def _solutions(network: AnyNetwork, annotations: Annotations) -> Iterator[dict[Hashable, Any]]:
    with minding_memory():
        if annotations.has_auxiliaries:
            yield from _shown_apart(annotations, network, Budget(network))
        else:
            yield from _each_solution(network, Budget(network))


def _shown_apart(
    annotations: Annotations, network: AnyNetwork, budget: Budget
) -> Iterator[dict[Hashable, Any]]:
    """One solution for each combination of outputs, as FlatZinc's solvers list them."""
    seen, may_repeat = set(), not annotations.shows_all_it_reads
    for solution in _each_solution(network, budget, _shown(annotations, network)):
        if not may_repeat:
            yield solution
        elif (outputs := annotations.shown(solution)) not in seen:
            seen.add(outputs)
            yield solution


def _shown(annotations: Annotations, network: AnyNetwork) -> Ints | None:
    """The variables that tell solutions apart; None if all do."""
    if not annotations.has_auxiliaries:
        return None
    read = {name for output in annotations.outputs for name in output.scope}
    return np.array([at for at, name in enumerate(network.names) if name in read], dtype=np.int32)


def _each_solution(
    network: AnyNetwork, budget: Budget, shown: Ints | None = None
) -> Iterator[dict[Hashable, Any]]:
    """Of those that agree on all of `shown`, one is enough."""
    if not _is_satisfiable(network, budget):
        return
    search = Mac(network)
    if _verdict(lambda: preprocess(search, budget)) == "solved":
        yield network.decode(search.tree.scores.fixed.tolist())
        return
    if shown is not None and split_components(search, shown):
        yield from map(network.decode, projected(search, budget, 0))
        return
    search.tree.branch.state.goal = descent.EACH_LEAF
    domains = search.tree.domains
    while (outcome := search.step(budget)) != descent.EXHAUSTED:
        if outcome == descent.LEAF:
            values = search.tree.scores.fixed.tolist()
            free = np.flatnonzero(domains.sizes > 1).tolist()
            options = [search.values_left(variable) for variable in free]
            for choice in _product(options) if network.core.wide else itertools.product(*options):
                for variable, value in zip(free, choice):
                    values[variable] = value
                yield network.decode(values)


def _product(options: list[Sequence[int]]) -> Iterator[list[int]]:
    """As `itertools.product`, which would list each range first."""
    for number in range(math.prod(map(len, options))):
        choice = []
        for values in reversed(options):
            number, place = divmod(number, len(values))
            choice.append(values[place])
        yield choice[::-1]


def _is_satisfiable(network: AnyNetwork, budget: Budget) -> bool:
    if network.has_empty_domain or network.n_constraints == 0:
        return not network.has_empty_domain
    with privately(0):
        search = TreeSearch(budget, Techniques())
        return _verdict(lambda: search.run_for(UNLIMITED)) == "solved"


def _verdict(work: Callable[[], Any]) -> str:
    """What `work` decides, if anything. Any other stop goes on up."""
    reason = Call().run(work)
    if reason == "interrupted":
        raise KeyboardInterrupt
    if reason not in ("solved", "unsatisfiable", "finished"):
        raise Stop(reason)
    return reason


def _component_counts(network: AnyNetwork, budget: Budget, shown: Ints | None) -> Iterator[int]:
    search = Mac(network)
    preprocess(search, budget, apart=True)
    split = set() if shown is None else split_components(search, shown)
    state, scores = search.tree.branch.state, search.tree.scores
    starts = scores.first_in_block[scores.first_block].tolist()
    for component, (start, end) in enumerate(itertools.pairwise(starts)):
        state.component, variables = component, scores.order[start:end]
        if component in split:
            yield sum(1 for _ in projected(search, budget, component))
            _drop_failure(search)
        elif component - 1 in split:
            continue
        # A native constraint may leave its last free variable values that it would reject.
        elif end - start == 1 and not scores.extra[scores.order[start]]:
            yield from search.sizes_left(variables)
        else:
            yield _count_component(search, budget, variables)


def _count_component(search: Mac, budget: Budget, variables: Ints) -> int:
    state, total, outcome = search.tree.branch.state, 0, descent.OUT_OF_WORK
    state.goal = descent.COUNT
    while outcome != descent.EXHAUSTED:
        outcome = search.step(budget)
        total += int(state.solutions)
        state.solutions = 0
        if outcome == descent.LEAF:
            total += math.prod(search.sizes_left(variables))
    _drop_failure(search)
    return total


def _drop_failure(search: Mac) -> None:
    """After one component is exhausted, clear what would carry its failure into the next."""
    domains, cliques, branch = search.tree.domains, search.tree.cliques, search.tree.branch
    ring = np.arange(domains.state.queue_head, domains.state.queue_tail) % len(domains.queue)
    domains.queued[domains.queue[ring]] = False
    domains.state.queue_head = domains.state.queue_tail
    cliques.is_pending[cliques.pending[: cliques.state.pending]] = False
    cliques.state.pending = 0
    branch.state.woken = domains.state.trail_top
    branch.state.must_backtrack = False
    if (store := search.store) is not None:
        store.pending[:] = store.is_narrowed[:] = False
        store.ends[:, HEAD] = store.ends[:, TAIL]
        store.state.narrowed, store.state.seen = 0, domains.state.trail_top
