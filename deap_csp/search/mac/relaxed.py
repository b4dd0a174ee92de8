"""A tree that follows the solution of its `relaxation`, which is the first primitive if any."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.constraints.linear.tableau import (
    FEW_VALUES,
    FOLLOWED_UNTIL,
    PLAIN_BOUND,
    ROOT_BOUND,
    RUN,
    SOLVED_IN,
    SUGGESTION,
)
from deap_csp.run.budget import Budget
from deap_csp.search.mac.nary import CHEAPEST, TAIL
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning


def small_without_relaxation(network: NaryNetwork) -> NaryNetwork | None:
    """Such a problem is often over before the simplex method would even be compiled."""
    others = [it for it in network.primitives if it.kind != "relaxation"]
    is_small = sum(len(it.operands) for it in others) <= Tuning.SMALL and not network.core.wide
    if len(others) == len(network.primitives) or not is_small:
        return None
    return replace(network, primitives=others, _derived={})


def try_relaxation(search: Mac, budget: Budget) -> bool:
    """Whether it raises the bound at the root, where the first steps often gain nothing."""
    counts, end = _counts_of(search), search.work + Tuning.RELAXATION_TRIAL
    while counts is not None and counts[ROOT_BOUND] <= counts[PLAIN_BOUND]:
        before = search.work
        follow_until(search, end)
        search.propagate_root(budget)
        if (
            search.work - before < Tuning.RELAXATION_AHEAD // 10
        ):  # it has finished, or its trial is over
            break
    return promise_of(search, budget.incumbent.upper_bound) > 0


def promise_of(search: Mac, upper_bound: int) -> float:
    """The share of the gap below `upper_bound` that the relaxation closed at the root."""
    if (counts := _counts_of(search)) is None:
        return 0.0
    plain, bound = int(counts[PLAIN_BOUND]), int(counts[ROOT_BOUND])
    return min(1.0, max(0, bound - plain) / max(1, upper_bound + 1 - plain))


def follow_relaxation(search: Mac) -> Ints:
    """Let it run at every node, and price the values. Returns the cell of its suggestion."""
    store, counts = search.store, _counts_of(search)
    assert store is not None and counts is not None and isinstance(search.whole, NaryNetwork)
    counts[RUN] += 1  # so that it runs again, and gives its advice
    follow_until(search, search.work + Tuning.RELAXATION_AHEAD)
    store.value_heuristic[search.whole.derived(_advised)] = CHEAPEST
    return counts[SUGGESTION:].view(np.int32)[:1]


def follow_until(search: Mac, work: int) -> None:
    """Beyond this total of work, the relaxation runs only as far as it pays.

    It is let go only a little way ahead, and the next call takes up what it has not finished.
    """
    store, counts = search.store, _counts_of(search)
    if store is None or counts is None:
        return
    counts[FOLLOWED_UNTIL] = min(work, search.work + Tuning.RELAXATION_AHEAD)
    if search.work < work and counts[SOLVED_IN] != counts[RUN] and not store.pending[0]:
        store.queues[1, store.ends[1, TAIL] % store.queues.shape[1]] = 0
        store.ends[1, TAIL] += 1
        store.pending[0], store.idle[0] = True, 0


def _counts_of(search: Mac) -> Longs | None:
    primitives, store = getattr(search.whole, "primitives", ()), search.store
    if store is None or not primitives or primitives[0].kind != "relaxation":
        return None
    return store.trail.cells[store.system.constraints[0]["cell"] :]


def _advised(network: NaryNetwork) -> Longs:
    _, operands, programme, *_ = network.primitives[0]
    variables = np.array([view.variable for view in operands[:-1]])
    is_wide = np.isin(variables, network.core.wide)
    return variables[(variables >= 0) & (programme.widths <= FEW_VALUES) | is_wide]
