"""The figures that describe a problem."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.errors import InputError, InputWarning
from deap_csp.graph.hardness import log10_solutions_if_quick, power_of_ten, tightness
from deap_csp.graph.primal import Primal
from deap_csp.model.derived import variables_in
from deap_csp.model.objective import Sense
from deap_csp.model.problem import Problem

# networkx's elimination takes about n * width**2 steps, and its tree about n**2.
_ELIMINATION_STEPS = 50_000_000
_ELIMINATION_VERTICES = 2000


class Spread(NamedTuple):
    min: float
    mean: float
    max: float


@dataclass(frozen=True)
class Analysis:
    """What `analyze` finds. A figure with no data is None."""

    variables: int
    constraints: int
    arity: int
    """The most variables in one constraint."""
    domain_size: Spread | None
    edges: int
    density: float | None
    """The share of all pairs of variables that is joined."""
    degree: Spread | None
    components: int
    connectivity_type: int
    bandwidth: int
    """An upper bound: that of the reverse Cuthill-McKee order, or of the given one if less."""
    treewidth: int
    """An upper bound."""
    tightness: Spread | None
    expected_solutions: float | None
    log10_expected_solutions: float | None
    wishes: int = 0
    sense: Sense | None = None


def analyze(problem: Problem) -> Analysis:
    """Describe a problem. One that cannot be compiled gets a warning, and its graph's figures."""
    primal = Primal(problem)
    n, m = primal.n, len(primal.edges)
    components, bandwidth, treewidth = _shape(primal) if m else (n, 0, 0)
    shares = expected = logarithm = None
    has_shares = False
    try:
        shares, has_shares = _spread(tightness(problem)), True
        logarithm = log10_solutions_if_quick(problem)
        expected = power_of_ten(logarithm)
    except InputError as error:
        unknown = "the expected number of solutions" if has_shares else "tightness"
        warnings.warn(f"{unknown} is unknown: {error}", InputWarning, stacklevel=2)
    return Analysis(
        variables=n,
        constraints=len(problem.constraints),
        arity=max((len({*variables_in(it.scope)}) for it in problem.constraints), default=0),
        domain_size=_spread(np.array([len(domain) for domain in problem.domains.values()])),
        edges=m,
        density=2 * m / (n * (n - 1)) if n > 1 else None,
        degree=_spread(primal.degrees),
        components=components,
        connectivity_type=_type_of(n, m),
        bandwidth=bandwidth,
        treewidth=treewidth,
        tightness=shares,
        expected_solutions=expected,
        log10_expected_solutions=logarithm,
        wishes=len(problem.wishes),
        sense=problem.sense,
    )


def connectivity_type(problem: Problem) -> int:
    """Kanoh's type: 1 up to n - 1 edges, 2 below half of all pairs, 3 from there, 4 if complete."""
    primal = Primal(problem)
    return _type_of(primal.n, len(primal.edges))


def _type_of(n: int, m: int) -> int:
    pairs = n * (n - 1) // 2
    if m < n or not m:
        return 1
    if m == pairs:
        return 4
    return 2 if 2 * m < pairs else 3


def _spread(values: Any) -> Spread | None:
    if not len(values):
        return None
    return Spread(values.min().item(), values.mean().item(), values.max().item())


def _shape(primal: Primal) -> tuple[int, int, int]:
    """The components, and bounds on the bandwidth and the treewidth."""
    from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

    adjacency = primal.adjacency()
    components = int(connected_components(adjacency, directed=False, return_labels=False))
    place = np.argsort(reverse_cuthill_mckee(adjacency, symmetric_mode=True))
    renumbered = place[primal.edges]
    layouts = [
        np.sort(edges, axis=1) for edges in (primal.edges, renumbered, place.max() - renumbered)
    ]
    bandwidth = min(int(np.diff(edges).max()) for edges in layouts)
    cycles = len(primal.edges) - primal.n + components
    width = min(cycles + 1, *(_separation(edges, primal.n) for edges in layouts))
    is_quick = primal.n <= _ELIMINATION_VERTICES and primal.n * width**2 <= _ELIMINATION_STEPS
    if is_quick and width > primal.degrees.min():  # the least degree is a lower bound
        import networkx as nx

        graph = nx.Graph(primal.edges.tolist())
        width = min(width, nx.approximation.treewidth_min_degree(graph)[0])
    return components, bandwidth, width


def _separation(edges: Longs, n: int) -> int:
    """The most vertices before any point with a neighbour after it, which bounds the treewidth."""
    last_neighbour = np.arange(n)
    np.maximum.at(last_neighbour, edges[:, 0], edges[:, 1])
    return int(np.cumsum(1 - np.bincount(last_neighbour, minlength=n)).max())
