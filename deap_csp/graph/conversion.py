"""Between problems and networkx graphs."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from deap_csp.compiler.objective.colouring import enough_colours, fewest_colours
from deap_csp.errors import InputError, InputWarning
from deap_csp.graph.primal import Primal, Weights
from deap_csp.model.problem import Problem
from deap_csp.model.relations import AllDifferent
from deap_csp.parameters import Positive, checked

if TYPE_CHECKING:
    from networkx import Graph


def to_networkx(problem: Problem, weights: Weights | None = None) -> Graph:
    """The constraint graph. Nodes have a `domain`, and edges the names of their `constraints`.

    An edge that wishes make has their names in `wishes`.
    With `weights`, one for each constraint, an edge also has the `weight` of its heaviest.
    """
    import networkx as nx

    primal = Primal(problem)
    if None in problem.domains:
        raise InputError("a variable is named None, which networkx does not allow as a node")
    attributes: list[dict[str, Any]] = [{"constraints": []} for _ in range(len(primal.edges))]
    for constraint, edge in primal.origins[primal.origins[:, 0].argsort(kind="stable")].tolist():
        attributes[edge]["constraints"].append(problem.constraints[constraint].name)
    for wish, edge in primal.wishes[primal.wishes[:, 0].argsort(kind="stable")].tolist():
        attributes[edge].setdefault("wishes", []).append(problem.wishes[wish].name)
    if weights is not None:
        for of_edge, weight in zip(attributes, primal.edge_weights(weights).tolist()):
            of_edge["weight"] = weight
    names = problem.variables
    graph = nx.Graph(name=problem.name)
    graph.add_nodes_from((name, {"domain": problem.domains[name].values}) for name in names)
    graph.add_edges_from(
        (names[x], names[y], of_edge) for (x, y), of_edge in zip(primal.edges.tolist(), attributes)
    )
    return graph


def coloring_problem(graph: Graph, colors: int | Literal["min"] | Iterable[Any]) -> Problem:
    """The problem of giving neighbours different colours: those listed, or 1 to `colors`.

    With "min", the objective is the number of colours.
    Directions and parallel edges make no difference. Self loops are dropped with a warning.
    """
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    if is_least := isinstance(colors, str) and colors == "min":
        position = {node: index for index, node in enumerate(graph)}
        edges = [(position[one], position[other]) for one, other in graph.edges()]
        colors = enough_colours(len(graph), np.array(edges, dtype=np.int64).reshape(-1, 2))
    if isinstance(colors, str) or not isinstance(colors, Iterable):
        colors = range(1, checked("colors", colors, Positive) + 1)
    if loops := list(nx.nodes_with_selfloops(graph)):
        warnings.warn(
            f"dropped the self loops of {len(loops)} of the nodes, such as {loops[0]!r}",
            InputWarning,
            stacklevel=2,
        )
    problem = Problem(str(graph.name))
    problem.add_variables(graph, colors)
    different, seen = AllDifferent(), set()
    for one, other in graph.edges():
        if len(ends := frozenset((one, other))) == 2 and ends not in seen:
            seen.add(ends)
            problem.add_constraint(different, (one, other), f"{one} != {other}")
    if is_least:
        problem._set_objective(fewest_colours(problem.variables))
    return problem
