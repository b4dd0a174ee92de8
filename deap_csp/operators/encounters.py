"""Competitive coevolution of solutions and constraints (Karim and Mouhoub, section V-A).

Each side keeps a `history` of its latest encounters, 1 for a win and -1 for a defeat. The
paper's fitness is their sum. Ours is minimised, so it is the number of defeats: the same ranking.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from operator import index
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Floats, Network
from deap_csp.errors import InputError
from deap_csp.jit.chance import new_seed
from deap_csp.operators.encoded import extended
from deap_csp.operators.genes import refuse
from deap_csp.operators.individual import Fitness, Genes, Individual, clone
from deap_csp.run.budget import Budget

WIN, DEFEAT = 1, -1


class ConstraintIndividual:
    """An edge of the network, as a member of the population of constraints."""

    def __init__(self, edge: int, scope: Iterable[int], results: NDArray[np.int8]) -> None:
        self.edge = edge
        self.scope = tuple(scope)  # its two variables, which can be helpers with no gene
        self._results = results  # its row of the population's array, which kernels change too
        self._fitness, self._rated = Fitness(), b""

    @property
    def history(self) -> tuple[int, ...]:
        return tuple(self._results.tolist())

    @history.setter
    def history(self, scores: Sequence[int]) -> None:
        self._results[:] = scores

    @property
    def fitness(self) -> Fitness:
        if (results := self._results.tobytes()) != self._rated:
            self._fitness.values, self._rated = (self.history.count(DEFEAT),), results
        return self._fitness

    def __repr__(self) -> str:
        return f"ConstraintIndividual({self.edge}, {self.scope}, {self.history})"


class ConstraintPopulation(Sequence[ConstraintIndividual]):
    """An individual for each edge, which DEAP's selections take like a list.

    A large problem has far more constraints than encounters, so each is made when first asked for.
    """

    def __init__(self, network: Network, histories: NDArray[np.int8]) -> None:
        self._edges, self.histories = network.edges, histories
        self._made: dict[int, ConstraintIndividual] = {}

    def __len__(self) -> int:
        return len(self._edges)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[edge] for edge in range(len(self))[place]]
        edge = range(len(self._edges))[place]
        if edge not in self._made:
            scope = self._edges[edge].tolist()
            self._made[edge] = ConstraintIndividual(edge, scope, self.histories[edge])
        return self._made[edge]

    def weights(self) -> Floats:
        """For each edge, the sum of its history, shifted so that the lowest possible is 1."""
        return self.histories.sum(axis=1, dtype=np.float64) + self.histories.shape[1] + 1


def initConstraints(
    solutions: Sequence[Genes],
    network: AnyNetwork,
    history_length: int,
    budget: Budget | None = None,
) -> ConstraintPopulation:
    """The constraints, each after `history_length` encounters with random `solutions`."""
    genes = np.array([extended(solution, network) for solution in solutions])
    network = network.binary
    rng = np.random.default_rng(new_seed())
    histories = np.empty((network.n_edges, history_length), dtype=np.int8)
    first, second = network.edges.T
    for results in histories.T:
        opponents = rng.integers(len(genes), size=network.n_edges)
        satisfied = _allows(network, genes[opponents, first], genes[opponents, second])
        results[:] = np.where(satisfied, DEFEAT, WIN)
        network.checks += len(results)
        if budget is not None:
            budget.check()
    return ConstraintPopulation(network, histories)


def evalEncounter(individual: Genes, constraint: ConstraintIndividual, network: AnyNetwork) -> int:
    """The solution's score: 1 if it satisfies the constraint, and -1 if it does not."""
    if not isinstance(network, Network):
        individual, network = extended(individual, network), network.binary
    first, second = constraint.scope
    sizes = network.sizes
    if len(individual) != len(sizes):
        refuse(sizes, individual)
    try:
        value, other = index(individual[first]), index(individual[second])
    except TypeError:
        refuse(sizes, individual)
    if not (0 <= value < sizes.item(first) and 0 <= other < sizes.item(second)):
        refuse(sizes, individual)
    network.checks += 1
    arcs = network.arcs
    first_row = arcs.first_row.item(network.edge_arc.item(constraint.edge))
    word = arcs.rows.item(first_row + value * arcs.words.item(second) + (other >> 6))
    return WIN if word >> (other & 63) & 1 else DEFEAT


def violated_edges(values: NDArray[Any], network: Network) -> NDArray[np.bool_]:
    """For each edge, whether the value vector violates it."""
    first, second = network.edges.T
    network.checks += network.n_edges
    return ~_allows(network, values[first], values[second])


def set_history(individual: Any, scores: Iterable[int]) -> None:
    """Give a solution or a constraint its history, oldest first, and the fitness that follows."""
    individual.history = history = tuple(scores)
    defeats, fitness = history.count(DEFEAT), individual.fitness
    fitness.wvalues = tuple([-defeats * abs(weight) for weight in fitness.weights])


def clone_solution(solution: Any) -> Any:
    """As `clone`, but a history, which cannot change in place, is shared and not copied."""
    is_ours = type(solution) is Individual and type(solution.fitness) is Fitness
    if not is_ours or vars(solution).keys() != {"history"}:
        return clone(solution)
    twin = Individual(solution)
    twin.fitness.wvalues = solution.fitness.wvalues
    vars(twin).update(vars(solution))
    return twin


def updateHistories(solution: Any, constraint: ConstraintIndividual, score: int) -> None:
    """Record an encounter on both sides, where `score` is the solution's. Each drops its oldest."""
    set_history(solution, (*solution.history[1:], score))
    set_history(constraint, (*constraint.history[1:], -score))


def selLinearRanking(individuals: Sequence[Any], k: int, bias: float = 2.0) -> list[Any]:
    """Whitley's linear ranking: the best is `bias` times as likely as the median, from 1 to 2.

    A duel that the fitter wins with probability `bias` / 2 has those odds, and needs no sorting.
    """
    if not 1 <= bias <= 2:
        raise InputError(f"bias must be from 1 to 2, not {bias!r}")
    if k and not len(individuals):
        raise InputError("there is no individual to select")
    chosen = []
    for _ in range(k):
        one, other = random.choice(individuals), random.choice(individuals)
        if one.fitness < other.fitness:
            one, other = other, one
        chosen.append(one if random.random() < bias / 2 else other)
    return chosen


def _allows(network: Network, values: Any, others: Any) -> NDArray[np.bool_]:
    """For each edge (x, y), whether it allows its item of `values` for x and of `others` for y."""
    arcs = network.arcs
    words = arcs.words[network.edges[:, 1]].astype(np.int64)
    places = arcs.first_row[network.edge_arc] + values * words + (others >> 6)
    return (arcs.rows[places] >> (others & 63) & 1).astype(np.bool_)
