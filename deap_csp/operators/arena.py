"""Many encounters at once, in kernels: the default operators of `encounters.py`, and a repair."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Ints, Network
from deap_csp.errors import InputError
from deap_csp.jit.bits import allows
from deap_csp.jit.chance import below, local_generator, new_seed, uniform
from deap_csp.jit.decorators import inline, kernel
from deap_csp.operators.encoded import extended, on_edges
from deap_csp.operators.encounters import DEFEAT, WIN, ConstraintPopulation, set_history
from deap_csp.operators.genes import checked_genes, store
from deap_csp.operators.individual import Genes

_CHECKS_IN_A_REPAIR = 5_000_000  # so that the clock is seen often


class Arena:
    """The solutions' genes and histories as arrays. Their `history` and `fitness` keep in step."""

    def __init__(
        self,
        solutions: Sequence[Any],
        constraints: ConstraintPopulation,
        network: AnyNetwork,
        tournsize: int,
        bias: float,
    ) -> None:
        self._network, self._constraints = network, constraints
        self._tournsize, self._bias = int(tournsize), float(bias)
        binary = network.binary
        self._edges = binary.arcs, binary.edges, binary.edge_arc
        self._genes = np.zeros((len(solutions), binary.n_variables), dtype=np.int32)
        self._histories = np.zeros((len(solutions), constraints.histories.shape[1]), dtype=np.int8)

    def admit(self, place: int, solution: Any, by_rank: bool) -> None:
        """Give a newcomer a history, against ranked or random constraints. Theirs do not change."""
        genes, history = self._genes[place], self._histories[place]
        genes[:] = extended(solution, self._network)
        bias = self._bias if by_rank else 1.0
        _meet(genes, history, self._constraints.histories, self._edges, bias, new_seed())
        self._network.checks += len(history)
        set_history(solution, history.tolist())

    def compete(self, solutions: Sequence[Any], encounters: int) -> None:
        """Hold encounters: solutions by tournament, against constraints by linear ranking."""
        before = self._histories.copy()
        sides = self._genes, self._histories, self._constraints.histories
        _compete(sides, self._edges, encounters, self._tournsize, self._bias, new_seed())
        self._network.checks += encounters
        for place in np.flatnonzero((before != self._histories).any(axis=1)).tolist():
            set_history(solutions[place], self._histories[place].tolist())


def mutDefeated(
    individual: Genes, constraints: ConstraintPopulation, network: AnyNetwork, repairs: int
) -> tuple[Genes]:
    """Answer up to `repairs` of the constraints that beat the individual, from a random one on.

    Each records its win. Then one of its two genes takes the other value that loses the least,
    unless that is worse, where a violated constraint costs 1 plus the wins in its history.
    """
    if not isinstance(network, Network):
        return on_edges(
            mutDefeated, [individual], network, constraints=constraints, repairs=repairs
        )
    if len(constraints.histories) != network.n_edges:
        raise InputError("the constraints are those of another network")
    genes = checked_genes(individual, network.sizes)
    edges = network.arcs, network.edges, network.edge_arc
    repairs = min(int(repairs), network.n_edges)
    network.checks += _repair(genes, constraints.histories, edges, repairs, new_seed())
    return (store(individual, genes),)


@inline
def _wins(histories: Any, member: int) -> int:
    wins = 0
    for age in range(histories.shape[1]):
        wins += histories[member, age] == WIN
    return wins


@inline
def _record(histories: Any, member: int, score: int) -> None:
    last = histories.shape[1] - 1
    for age in range(last):
        histories[member, age] = histories[member, age + 1]
    histories[member, last] = score


@inline
def _ranked(histories: Any, bias: float, generator: Any) -> int:
    one, other = below(generator, len(histories)), below(generator, len(histories))
    if _wins(histories, one) < _wins(histories, other):
        one, other = other, one
    return one if uniform(generator) < bias / 2 else other


@inline
def _score(genes: Any, edges: Any, edge: int) -> int:
    arcs, scopes, edge_arc = edges
    value, other = genes[scopes[edge, 0]], genes[scopes[edge, 1]]
    return WIN if allows(arcs, edge_arc[edge], value, other) else DEFEAT


@inline
def _loss(genes: Any, histories: Any, arcs: Arcs, variable: int, value: int) -> int:
    loss = 0
    for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
        if not allows(arcs, arc, value, genes[arcs.target[arc]]):
            loss += 1 + _wins(histories, arcs.edge[arc])
    return loss


@kernel
def _meet(genes: Ints, history: Any, constraints: Any, edges: Any, bias: float, seed: int) -> None:
    generator = local_generator(seed)
    for age in range(len(history)):
        history[age] = _score(genes, edges, _ranked(constraints, bias, generator))


@kernel
def _compete(sides: Any, edges: Any, count: int, tournsize: int, bias: float, seed: int) -> None:
    genes, solutions, constraints = sides
    generator = local_generator(seed)
    for _ in range(count):
        solution = below(generator, len(solutions))
        for _ in range(tournsize - 1):
            rival = below(generator, len(solutions))
            if _wins(solutions, rival) > _wins(solutions, solution):
                solution = rival
        constraint = _ranked(constraints, bias, generator)
        score = _score(genes[solution], edges, constraint)
        _record(solutions, solution, score)
        _record(constraints, constraint, -score)


@kernel
def _repair(genes: Any, histories: Any, edges: Any, repairs: int, seed: int) -> int:
    arcs, scopes, _ = edges
    generator = local_generator(seed)
    start, checks = below(generator, len(scopes)), 0
    for step in range(len(scopes)):
        if repairs <= 0 or checks - step > _CHECKS_IN_A_REPAIR:
            break
        edge = (start + step) % len(scopes)
        checks += 1
        if _score(genes, edges, edge) == WIN:
            continue
        repairs -= 1
        _record(histories, edge, WIN)
        best_gain, ties, moved, new_value = 0, 0, 0, 0
        for side in range(2):
            variable = scopes[edge, side]
            now = _loss(genes, histories, arcs, variable, genes[variable])
            for value in range(arcs.sizes[variable]):
                if value == genes[variable]:
                    continue
                gain = now - _loss(genes, histories, arcs, variable, value)
                if gain >= best_gain:
                    best_gain, ties = gain, 1 if gain > best_gain else ties + 1
                    if below(generator, ties) == 0:
                        moved, new_value = variable, value
            degree = arcs.first_arc[variable + 1] - arcs.first_arc[variable]
            checks += np.int64(degree) * arcs.sizes[variable]
        if ties:
            genes[moved] = new_value
    return checks
