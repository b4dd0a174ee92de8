"""Keep a population feasible, so that the user's own objective sees only solutions."""

from __future__ import annotations

import functools
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError
from deap_csp.model.problem import Problem
from deap_csp.operators.alleles import mark
from deap_csp.operators.genes import checked_genes, store
from deap_csp.operators.individual import Genes, Individual, individual_of
from deap_csp.operators.variation import initGenes
from deap_csp.parameters import Count, checked
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.search.local.engine import LocalSearch
from deap_csp.search.mac.repair import Repair
from deap_csp.search.mac.tuning import Tuning

_DRAWS_FOR_A_NEW_SOLUTION = 20


def mutRepair(individual: Genes, network: AnyNetwork | Problem) -> tuple[Genes]:
    """Move a value vector to a nearby solution. A solution stays as it is.

    Raises `InputError` if the problem has no solution.
    """
    network = _network_of(network)
    genes = checked_genes(individual, network.sizes)
    genes[:] = _solution_near(network, genes)
    return (mark(store(individual, genes), network),)


def keepFeasible(
    network: AnyNetwork | Problem,
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A decorator for `toolbox.decorate` that repairs each child of `mate` or `mutate`."""
    return functools.partial(_Repaired, network=_network_of(network, refresh=True))


class _Repaired:
    """An operator whose children are repaired. Unlike a closure, it pickles."""

    def __init__(self, operator: Callable[..., Any], network: AnyNetwork) -> None:
        functools.update_wrapper(self, operator, ("__name__", "__doc__"), updated=())
        self._operator, self._network = operator, network

    def __call__(self, *arguments: Any, **keywords: Any) -> tuple[Genes, ...]:
        children = self._operator(*arguments, **keywords)
        return tuple(mutRepair(child, self._network)[0] for child in children)


def initSolutions(
    network: AnyNetwork | Problem, n: int, container: Callable[[Any], Any] = Individual
) -> list[Any]:
    """`n` solutions, each near a random point and made with `container`.

    They are distinct unless new ones become hard to find. The sample is varied, but not uniform.
    """
    network, n = _network_of(network, refresh=True), checked("n", n, Count)
    found: dict[bytes, Individual] = {}
    repeats = 0
    while len(found) < n and repeats < _DRAWS_FOR_A_NEW_SOLUTION + 2 * len(found):
        solution = _solution_near(network, initGenes(network.sizes))
        repeats = repeats + 1 if solution.tobytes() in found else 0
        found[solution.tobytes()] = solution
    solutions = list(found.values())
    container = type(solutions[0]) if container is Individual and solutions else container
    made = (container(solutions[index % len(solutions)].tolist()) for index in range(n))
    return [mark(individual, network) for individual in made]


def _network_of(given: AnyNetwork | Problem, refresh: bool = False) -> AnyNetwork:
    if not isinstance(given, AnyNetwork | Problem):
        raise InputError(f"expected a Problem or its network, not {given!r}")
    if isinstance(given, Problem):
        network = given.refresh() if refresh else given.network
    else:
        network = given
    if network.has_empty_domain:
        raise _no_solution()
    return network


def _solution_near(network: AnyNetwork, genes: Individual) -> Individual:
    """Ever longer dives, and once they are long, walks between them."""
    budget, values, failures = Budget(network), np.array(genes), Tuning.FIRST_DIVE
    with suppress(Stop):
        repair = Repair(budget)
        while (solution := repair.solution_near(values, failures)) is None:
            if failures >= Tuning.WALK_FROM:
                LocalSearch(budget).improve(values, Tuning.WALK_FOR_A_FAILURE * failures)
            failures += failures // 2
        budget.offer(solution, 0)
    if budget.incumbent.values is None or budget.incumbent.violations:
        raise _no_solution()
    return individual_of(budget.incumbent.values)


def _no_solution() -> InputError:
    return InputError("the problem has no solution to move to; deap_csp.explain says why")
