"""The cost of a variable's values, worked out check by check, for operators that change few genes.

A gene of `UNASSIGNED` stands for a variable that a partial assignment leaves open.
"""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.network import Arcs
from deap_csp.jit.bits import allows, at
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline

UNASSIGNED = -1


@inline
def degree(arcs: Arcs, variable: int) -> int:
    return arcs.first_arc[at(variable + 1)] - arcs.first_arc[at(variable)]


@inline
def value_cost(
    arcs: Arcs, genes: Any, variable: int, value: int, by_degree: bool
) -> tuple[int, int]:
    """What `variable` would violate with `value`, and the checks made.

    A violated constraint costs 1, or `by_degree` the degrees of its two variables (Riff).
    """
    cost = checks = 0
    for arc in range(arcs.first_arc[at(variable)], arcs.first_arc[at(variable + 1)]):
        target = arcs.target[at(arc)]
        if genes[at(target)] != UNASSIGNED:
            checks += 1
            if not allows(arcs, arc, value, genes[at(target)]):
                cost += degree(arcs, variable) + degree(arcs, target) if by_degree else 1
    return cost, checks


@inline
def take_cheapest(
    arcs: Arcs, genes: Any, variable: int, must_change: bool, by_degree: bool, generator: Any
) -> int:
    """Give `variable` a random one of its cheapest values, or other values. Returns the checks."""
    former, least, ties, checks = genes[variable], 0, 0, 0
    for value in range(arcs.sizes[variable]):
        if must_change and value == former:
            continue
        cost, made = value_cost(arcs, genes, variable, value, by_degree)
        checks += made
        if ties == 0 or cost < least:
            least, ties = cost, 0
        if cost == least:
            ties += 1
            if below(generator, ties) == 0:
                genes[variable] = value
    return checks
