import random

import networkx
import numpy as np
import pytest
from hypothesis import given, settings

from deap_csp import AllDifferent, Problem, generators, solve
from deap_csp.analysis.structure import is_colouring
from deap_csp.evaluation.completion import complete
from deap_csp.evaluation.conflicts import new_conflicts
from deap_csp.graph import coloring_problem
from deap_csp.run.budget import Budget
from deap_csp.search.local import colour_counts
from deap_csp.search.local.planes import new_planes
from deap_csp.search.local.tabu import new_tabu, walk_tabu
from deap_csp.search.local.tabu_schedule import TabuSchedule
from deap_csp.search.local.ulsa import new_ulsa, walk_ulsa
from deap_csp.search.local.weighting import walk_weighted
from tests.oracle import random_problem, seeds


def conflict_table(network, values):
    """For each variable and value: the assigned neighbours that it conflicts with."""
    table = [np.zeros(size, dtype=int) for size in network.sizes]
    for edge, (first, second) in enumerate(network.edges):
        forbidden = ~network.allowed(edge)
        if values[second] >= 0:
            table[first] += forbidden[:, values[second]]
        if values[first] >= 0:
            table[second] += forbidden[values[first]]
    return table


def violated_edges(network, values):
    ends = enumerate(network.edges)
    return [edge for edge, (x, y) in ends if not network.allowed(edge)[values[x], values[y]]]


def steps_of(network, walk, step):
    """Take single steps from a random start, and yield the values before each with its move."""
    walk.values[:] = [random.randrange(size) for size in network.sizes]
    walk.state.patience = 1000
    fewest = len(violated_edges(network, walk.values))
    for _ in range(12):
        before = walk.values.copy()
        step()
        violations = len(violated_edges(network, walk.values))
        fewest = min(fewest, violations)
        assert (walk.state.violations, walk.state.fewest) == (violations, fewest)
        assert len(violated_edges(network, walk.best)) == fewest
        moved = np.flatnonzero(before != walk.values)
        assert len(moved) <= 1
        if len(moved):
            yield before, moved[0], walk.values[moved[0]]


@pytest.mark.parametrize(
    ("variables", "values", "density", "with_planes"),
    [(9, 5, 0.7, True), (70, 4, 0.6, True), (9, 5, 0.7, False), (5, 140, 1.0, False)],
)
@settings(max_examples=4)
@given(seed=seeds)
def test_ulsa_makes_the_best_move_of_a_conflicting_variable(
    variables, values, density, with_planes, seed
):
    random.seed(seed)
    network = generators.model_b(variables, values, density, 0.5, seed=seed).network
    ulsa, planes = new_ulsa(network), new_planes(network) if with_planes else None
    assert (planes is not None) == with_planes
    walk = ulsa.walk
    for before, variable, value in steps_of(
        network, walk, lambda: walk_ulsa(network.arcs, ulsa, planes, 1, 10**9)
    ):
        costs = conflict_table(network, before)[variable]
        assert costs[before[variable]] > 0
        assert costs[value] == np.delete(costs, before[variable]).min()
        assert sorted(walk.conflicting[: walk.state.n_conflicting]) == violated_edges(
            network, walk.values
        )


@pytest.mark.parametrize("fits_16", [True, False])
@pytest.mark.parametrize(
    ("vertices", "edges", "colours"), [(20, 110, 3), (70, 2000, 17), (150, 500, 3), (130, 400, 2)]
)
@pytest.mark.parametrize("seed", range(2))
def test_tabu_makes_the_best_move_that_is_allowed(
    vertices, edges, colours, fits_16, seed, monkeypatch
):
    if not fits_16:
        monkeypatch.setattr(colour_counts, "_CLOSED_16", 2)
    random.seed(seed)
    graph = networkx.gnm_random_graph(vertices, edges, seed)
    network = coloring_problem(graph, colors=colours).network
    adjacent = np.zeros((vertices, vertices), dtype=int)
    adjacent[tuple(network.edges.T)] = adjacent[tuple(network.edges.T[::-1])] = 1
    tabu = new_tabu(network)
    walk, state, everyone = tabu.walk, tabu.walk.state, np.arange(vertices)
    walk.values[:], state.patience = [random.randrange(colours) for _ in everyone], 1000
    walk_tabu(network.arcs, tabu, 0, 10**9)
    banned_until, best = np.zeros((vertices, colours), dtype=int), walk.values.copy()
    for step in range(300):
        before, behind = walk.values.copy(), state.violations - state.fewest
        counts = adjacent @ np.eye(colours, dtype=int)[before]
        own = counts[everyone, before]
        assert state.violations == own.sum() // 2
        assert sorted(walk.conflicting[: state.n_conflicting]) == np.flatnonzero(own).tolist()
        changes = counts - own[:, None]
        allowed = (own > 0)[:, None] & ((banned_until <= step) | (changes < -behind))
        allowed[everyone, before] = False
        walk_tabu(network.arcs, tabu, 1, 10**9)
        moved = np.flatnonzero(walk.values != before)
        assert len(moved) == allowed.any()
        for vertex in moved:
            move = vertex, walk.values[vertex]
            assert allowed[move]
            assert changes[move] == changes[allowed].min() or (own > 0).sum() > 128
            until = tabu.closed_until.reshape(vertices, -1)[vertex, before[vertex]]
            assert 0 <= until - (step + 1) - 3 * (own > 0).sum() // 5 < 10
            banned_until[vertex, before[vertex]] = until
        best = walk.values.copy() if state.violations == state.fewest else best
        assert (walk.best == best).all()


def test_walks_lengthen_with_each_collapse_but_generations_stay_affordable():
    budget = Budget(generators.colorable(100, 300, 3, seed=1).network)
    schedule, budget.evaluations = TabuSchedule(budget), 10**6
    lengths = [(schedule.patience, schedule.lengthen())[0] for _ in range(40)]
    assert lengths[:3] == [650, 900, 1400] and lengths[-1] == 32_400
    never = coloring_problem(networkx.complete_graph(5), colors=4)
    assert solve(never, "memetic", seed=1, max_generations=50).evaluations < 10**7


def test_the_long_tenure_is_kept_for_graphs_on_which_it_gains():
    def share_taken(has_gained):
        schedule = TabuSchedule(Budget(generators.colorable(10, 20, 3, seed=1).network))
        for _ in range(60):
            schedule.note_second_walk(has_gained)
        return sum(schedule.second_tenure() is not None for _ in range(1000)) / 1000

    random.seed(1)
    assert 0 < share_taken(False) < 0.06 and share_taken(True) > 0.95


@settings(max_examples=20)
@given(seeds)
def test_completion_gives_each_variable_its_least_conflicting_value(seed):
    network = (
        random_problem(seed, 4, 70, 1, 0.9).network
        if seed % 4 == 0
        else random_problem(seed).network
    )
    partial = np.full(network.n_variables, -1, dtype=np.int32)
    partial[1] = 0
    values, violations = complete(network, partial)
    assert violations == len(violated_edges(network, values))
    for variable in np.flatnonzero(partial < 0):
        costs = conflict_table(network, partial)[variable]
        assert costs[values[variable]] == costs.min()
        partial[variable] = values[variable]
    assert values[1] == 0


@pytest.mark.parametrize(
    ("second_domain", "relation", "expected"),
    [
        ("rgb", AllDifferent(), True),
        ("rgb", lambda x, y: x != y, True),
        ("rgb", lambda x, y: x < y, False),
        ("rgby", AllDifferent(), False),
        ("bgr", AllDifferent(), False),
    ],
)
def test_what_counts_as_a_colouring(second_domain, relation, expected):
    problem = Problem()
    problem.add_variable("x", "rgb")
    problem.add_variable("y", second_domain)
    problem.add_variable("alone", range(100))
    problem.add_constraint(relation, ["x", "y"])
    assert is_colouring(problem.network) == expected


@settings(max_examples=15)
@given(seeds)
def test_a_weighted_move_never_raises_the_weighted_cost(seed):
    random.seed(seed)
    network = generators.model_b(7, 70 if seed % 5 == 0 else 3, 0.8, 0.7, seed=seed).network
    ulsa = new_ulsa(network)
    costs = new_conflicts(network)._replace(values=ulsa.walk.values)
    for before, _, _ in steps_of(
        network, ulsa.walk, lambda: walk_weighted(network.arcs, ulsa.walk, costs, 1, 10**9)
    ):
        was, now = (violated_edges(network, values) for values in (before, ulsa.walk.values))
        assert costs.weights[now].sum() <= costs.weights[was].sum()


def test_weighting_fills_a_quasigroup():
    problem = generators.qwh(15, 106, seed=1)
    assert solve(problem, "local-search", seed=1, max_evaluations=3_000_000).status == "SAT"
