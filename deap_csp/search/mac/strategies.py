"""Branching strategies on an n-ary network: an order of variables, and a value heuristic.

Two orderings beside the weighted degree are Li, Yin and Li's failure rate ("Failure based variable
ordering heuristics for solving CSPs") and that of Audemard, Lecoutre and Prud'homme ("Guiding
backtrack search by tracking variables during constraint propagation").
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from deap_csp.analysis.prices import prices_of
from deap_csp.analysis.roles import Anatomy
from deap_csp.compiler.network import Floats, Ints
from deap_csp.compiler.wide import WideNetwork
from deap_csp.search.mac import nary
from deap_csp.search.mac.relaxed import follow_relaxation, follow_until
from deap_csp.search.mac.tree import Mac
from deap_csp.state.domains import all_values, word_starts

Order = Literal["weights", "failures", "involvement", "declared", "smallest"]
Values = Literal["guided", "lowest", "highest", "any", "cheapest"]
# What comes first: one of `Anatomy.shortlists`, or a variable that the relaxation leaves open.
Focus = Literal["choices", "array", "relaxed"] | None
_NO_ROWS, _NO_VALUES = np.zeros((0, 3), dtype=np.int32), np.zeros(0, dtype=np.int32)
_LEANINGS = {"lowest": nary.LOWEST, "highest": nary.HIGHEST, "any": nary.ANYWHERE}


class Style(NamedTuple):
    order: Order
    values: Values
    focus: Focus = None


# Each with its weight in the turns.
SATISFYING = {
    Style("weights", "guided"): 2.0,
    Style("weights", "guided", "choices"): 6.0,
    Style("involvement", "lowest"): 1.0,
    Style("weights", "lowest"): 2.0,
    Style("failures", "highest"): 1.0,
    Style("declared", "lowest"): 0.5,
    Style("involvement", "highest"): 1.0,
    Style("weights", "highest"): 1.0,
    Style("failures", "guided"): 1.0,
    Style("involvement", "guided"): 1.0,
    Style("failures", "any"): 0.5,
    Style("declared", "highest"): 0.5,
}
OPTIMISING = {
    Style("weights", "cheapest", "relaxed"): 4.0,
    Style("weights", "guided", "choices"): 4.0,
    Style("weights", "guided"): 2.0,
    Style("weights", "guided", "array"): 1.0,
    Style("weights", "cheapest"): 1.0,
    Style("failures", "guided"): 1.0,
    Style("involvement", "guided"): 1.0,
    Style("declared", "cheapest"): 1.0,
    Style("failures", "cheapest"): 0.5,
    Style("smallest", "cheapest"): 0.5,
}


def adopt(search: Mac, style: Style, guide: Ints | None = None, refines: bool = True) -> None:
    """`guide` has values for the first variables, for a style that is "guided"."""
    store, network = search.store, search.whole
    scores, branch = search.tree.scores, search.tree.branch
    assert store is not None and isinstance(network, WideNetwork)
    scores.state.by_degree = style.order == "weights"
    scores.state.by_size = style.order != "declared"
    scores.state.refined = refines and style.focus != "choices"  # which hardly blames a wide range
    scores.stale[:] = True
    if style.order != "weights":
        learned = {"failures": store.failure_rate, "involvement": store.involvement}
        scores = scores._replace(priority=learned.get(style.order, _falling(len(scores.degree))))
    if style.values in _LEANINGS:
        store.leaning[:] = _LEANINGS[style.values]
    elif network.is_priced:
        store.leaning[:], store.prices[:] = network.derived(leanings_of)

    if style.focus == "relaxed":
        rows = follow_relaxation(search)
    else:
        rows = _NO_ROWS if style.focus is None else network.derived(Anatomy).shortlists[style.focus]
        follow_until(search, 0)
    search.tree = search.tree._replace(scores=scores, branch=branch._replace(shortlist=rows))
    search.halve_ranges(style.focus != "choices")
    # A makespan or a start that is held at its old value lets a solution gain only a little.
    search.is_guided[:] = style.focus != "choices"
    search.is_guided[rows[:, 0]] = True
    if network.is_priced:
        search.is_guided[: network.n_variables] &= ~network.derived(Anatomy).bounding
    search.follow(guide if style.values == "guided" and guide is not None else _NO_VALUES)


def leanings_of(network: WideNetwork) -> tuple[Ints, Floats]:
    """For `Store.leaning` and `Store.prices`, on a priced network."""
    core = network.core
    leaning = np.full(core.n_variables, nary.LOWEST, dtype=np.int32)
    prices, starts = np.zeros(64 * len(core.derived(all_values))), 64 * core.derived(word_starts)
    for variable, price in network.derived(prices_of).items():
        if variable >= 0 and np.ndim(price):
            leaning[variable] = nary.CHEAPEST
            prices[starts[variable] : starts[variable] + len(price)] = price
        elif variable >= 0 and price < 0:
            leaning[variable] = nary.HIGHEST
    return leaning, prices


def _falling(count: int) -> Floats:
    return 1.001 - np.arange(count) / (1000 * count)
