"""Models A to F of random binary problems: `n` variables with `d` values each.

In A to D, the density `p1` and the tightness `p2` are each either a probability or an exact
share (Gent et al., "Random constraint satisfaction: Flaws and structure").
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.random import Generator, default_rng

from deap_csp.compiler.network import Longs
from deap_csp.generators.family import Seed, family
from deap_csp.generators.sampling import (
    Pairs,
    binary_problem,
    check_constraints,
    check_variables,
    distinct,
    nearest,
    pair_count,
    table_of,
)
from deap_csp.model.problem import Problem
from deap_csp.parameters import Positive, Probability


def _two_steps(name: str, exact_edges: bool, exact_conflicts: bool) -> Callable[..., Problem]:
    """A generator that draws the edges, and then the conflicts of each."""

    def build(
        n: Positive,
        d: Positive,
        p1: Probability,
        p2: Probability,
        *,
        seed: Seed = None,
        solvable: bool = False,
    ) -> Problem:
        def share(total: int, p: float, exact: bool) -> int:
            return nearest(p * total) if exact else int(rng.binomial(total, p))

        check_variables(n, d)
        rng = default_rng(seed)
        count = share(pair_count(n), p1, exact_edges)
        check_constraints(count, count, d, p2 * d * d)
        edges = Pairs(n).sample(rng, count)
        conflicts = (distinct(rng, d * d, share(d * d, p2, exact_conflicts)) for _ in edges)
        return binary_problem(n, range(d), edges, (table_of(cells, d) for cells in conflicts))

    first = "Exactly a share p1 of the edges" if exact_edges else "Each edge with probability p1"
    second = "exactly a share p2 of conflicts" if exact_conflicts else "conflicts of probability p2"
    build.__name__, build.__qualname__, build.__doc__ = name, name, f"{first}, with {second}."
    return family(build)


model_a = _two_steps("model_a", exact_edges=False, exact_conflicts=False)
model_b = _two_steps("model_b", exact_edges=True, exact_conflicts=True)
model_c = _two_steps("model_c", exact_edges=False, exact_conflicts=True)
model_d = _two_steps("model_d", exact_edges=True, exact_conflicts=False)


@family
def model_e(
    n: Positive, d: Positive, p: Probability, *, seed: Seed = None, solvable: bool = False
) -> Problem:
    """A share p of all possible conflicts, drawn with repetition.

    That is p * C(n, 2) * d**2 draws (Achlioptas et al., as used by Cebrián and Dotú).
    """
    check_variables(n, d)
    cells = pair_count(n) * d * d
    draws = nearest(p * cells)
    edges = min(pair_count(n), draws)
    check_constraints(edges, edges, d, draws / max(1, edges))
    rng = default_rng(seed)
    ranks, draws_on_edge = np.unique(rng.integers(pair_count(n), size=draws), return_counts=True)
    return _with_repetition(n, d, Pairs(n).at(ranks), draws_on_edge, rng)


@family
def model_f(
    n: Positive,
    d: Positive,
    p1: Probability,
    p2: Probability,
    *,
    seed: Seed = None,
    solvable: bool = False,
) -> Problem:
    """Model E with p = p1 * p2, kept only on exactly a share p1 of the edges.

    The tightness of an edge is near 1 - exp(-p1 * p2), and so well below `p2`.
    """
    check_variables(n, d)
    count = nearest(p1 * pair_count(n))
    check_constraints(count, count, d, p1 * p2 * d * d)
    rng = default_rng(seed)
    edges = Pairs(n).sample(rng, count)
    if not count:
        return binary_problem(n, range(d), edges, [])
    # Only the draws that fall on the graph are made.
    kept = rng.binomial(nearest(p1 * p2 * pair_count(n) * d * d), count / pair_count(n))
    return _with_repetition(n, d, edges, rng.multinomial(kept, np.full(count, 1 / count)), rng)


def _with_repetition(n: int, d: int, edges: Longs, draws: Longs, rng: Generator) -> Problem:
    tables = (table_of(np.unique(rng.integers(d * d, size=count)), d) for count in draws)
    return binary_problem(n, range(d), edges, tables)
