"""How much the constraints forbid, and how many solutions that should leave."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from deap_csp.compiler.binary import Compiler
from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.matrices import Matrices
from deap_csp.compiler.network import Floats, Network
from deap_csp.errors import InputError
from deap_csp.model.derived import Derived
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.relations import AllDifferent

_MODEST_BYTES = 2**25


def tightness(problem: Problem) -> Floats:
    """For each constrained pair of variables, the share of its pairs of values that is forbidden.

    Unary constraints shrink the domains first. N-ary constraints count only as far as they split
    into binary ones, as `AllDifferent` does.
    """
    network = checked_problem(problem).refresh()
    if not isinstance(network, Network):
        plain = [
            it for it in problem.constraints if not any(isinstance(x, Derived) for x in it.scope)
        ]
        network = _PairsOnly(problem.domains).compile(plain)
    if network.has_empty_domain:
        return np.zeros(0)
    return 1 - _looseness(network)[network.edges[:, 1] < len(network.names)]


def expected_solutions(problem: Problem, log10: bool = False) -> float:
    """Smith's estimate: the number of assignments, times the share that each constraint allows.

    Above about 1e308 it is infinity; with `log10` it is the logarithm, which cannot overflow.
    N-ary constraints count through their binary form, so it refuses those that have none.
    """
    logarithm = _logarithm(checked_problem(problem).refresh().binary)
    return logarithm if log10 else power_of_ten(logarithm)


def log10_solutions_if_quick(problem: Problem) -> float:
    """As `expected_solutions`, but it also refuses a binary form that is large."""
    network = problem.refresh()
    if problem.routes:
        network = network.binary  # which is refused by their name
    if not isinstance(network, Network):
        network = _Modest(problem.domains).compile(problem.constraints)
    return _logarithm(network)


def power_of_ten(logarithm: float) -> float:
    with np.errstate(over="ignore"):
        return float(10.0 ** np.float64(logarithm))


class _PairsOnly(Compiler):
    def _connect(self, builder: NetworkBuilder, part: Any) -> None:
        if len(part.variables) == 2 or isinstance(part.relation, AllDifferent):
            super()._connect(builder, part)


class _FewMatrices(Matrices):
    def check_room(self, more_bytes: int) -> None:
        super().check_room(more_bytes)
        if self.bytes + more_bytes > _MODEST_BYTES:
            raise InputError("its binary form is large")


class _Modest(Compiler):
    def __init__(self, domains: Any) -> None:
        super().__init__(domains)
        self._matrices = _FewMatrices()


def _logarithm(network: Network) -> float:
    if network.has_empty_domain:
        return -math.inf
    with np.errstate(divide="ignore"):
        return float(np.log10(network.sizes).sum() + np.log10(_looseness(network)).sum())


def _looseness(network: Network) -> Floats:
    arcs, (first, second) = network.arcs, network.edges.T
    set_bits = np.bitwise_count(arcs.rows.view(np.uint64))
    before = np.concatenate([[0], np.cumsum(set_bits, dtype=np.int64)])
    start, height = arcs.first_row[network.edge_arc], arcs.sizes[first].astype(np.int64)
    allowed = before[start + height * arcs.words[second]] - before[start]
    return allowed / (height * arcs.sizes[second])
