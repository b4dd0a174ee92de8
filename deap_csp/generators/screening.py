"""Keep only instances that have a solution."""

from __future__ import annotations

import random
from collections.abc import Callable
from typing import Any

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError
from deap_csp.model.problem import Problem
from deap_csp.parameters import Count, Positive, checked
from deap_csp.randomness import draw_seed, privately

TRIES = 1000
MAX_NODES = 10_000_000


def first_solvable(
    generator: Callable[..., Problem],
    /,
    *args: Any,
    seed: int | None = None,
    tries: int = TRIES,
    max_nodes: int = MAX_NODES,
    **kwargs: Any,
) -> Problem:
    """The first of `generator(*args, seed=..., **kwargs)` for which MAC finds a solution.

    The first try has `seed` itself, and the others have seeds that follow from it. It gives up,
    with an `InputError`, after `tries` instances or `max_nodes` nodes in all.
    """
    seed = checked("seed", seed, Count | None)
    tries = checked("tries", tries, Positive)
    nodes_left = max_nodes = checked("max_nodes", max_nodes, Positive)
    seed = draw_seed() if seed is None else seed
    later_seeds = random.Random(seed)
    for _ in range(tries):
        problem = generator(*args, seed=seed, **kwargs)
        verdict, nodes = _decide(problem.network, nodes_left)
        if verdict == "solved":
            return problem
        if verdict != "unsatisfiable":
            raise InputError(
                f"MAC found no solvable instance in {max_nodes:,} nodes, and left {problem.name} "
                "undecided; ask for smaller or looser ones, or raise max_nodes"
            )
        nodes_left -= nodes
        seed = later_seeds.getrandbits(32)
    raise InputError(
        f"none of {tries:,} instances like {problem.name} has a solution; "
        "ask for looser ones, or raise tries"
    )


def _decide(network: AnyNetwork, max_nodes: int) -> tuple[str, int]:
    """Why MAC stopped, and the nodes that it took."""
    # Imported here: generating alone needs neither the search nor numba.
    from deap_csp.run.budget import Budget
    from deap_csp.run.limits import Allowance, Stop
    from deap_csp.search.mac.tree import Mac

    if network.has_empty_domain:
        return "unsatisfiable", 0
    budget = Budget(network, Allowance(max_nodes=max_nodes))
    try:
        with privately(0):
            Mac(network).search(budget)
    except Stop as stop:
        return stop.reason, budget.nodes
    return "finished", budget.nodes
