import itertools
import operator
import random
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings

from deap_csp import AllDifferent, InputError, Problem, count, generators, solutions, solve
from deap_csp.analysis.structure import components_of, least_linked
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.search.mac.ordering import Ordering
from deap_csp.search.mac.preprocessing import preprocess
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state import dense as dense_tables
from deap_csp.state.domains import values_left
from tests.oracle import (
    as_tuples,
    backtrack,
    brute_force,
    random_problem,
    seeds,
    structured_problem,
)


def plain_arc_consistency(network):
    """The values that are left, or None after a wipe-out."""
    alive = [np.ones(size, dtype=bool) for size in network.sizes]
    matrices = [network.allowed(edge) for edge in range(network.n_edges)]
    before = None
    while before != (before := sum(mask.sum() for mask in alive)):
        for (first, second), allowed in zip(network.edges, matrices):
            alive[first] &= allowed[:, alive[second]].any(axis=1)
            alive[second] &= allowed[alive[first]].any(axis=0)
    return [np.flatnonzero(mask).tolist() for mask in alive] if all(map(any, alive)) else None


def root_of(search, prepare):
    try:
        prepare(Budget(search.network))
    except Stop as stop:
        if stop.reason == "unsatisfiable":
            return None
    return [values_left(search.tree.domains, x) for x in range(search.network.n_variables)]


@pytest.mark.parametrize(
    ("shape", "dense"),
    [((18, 6, 0.15, 0.5), True), ((18, 6, 0.15, 0.5), False), ((3, 70, 1, 0.97), False)],
)
@settings(max_examples=25)
@given(seed=seeds)
def test_propagation_matches_its_plain_twin(shape, dense, seed):
    network = random_problem(seed, *shape).network
    with pytest.MonkeyPatch.context() as patch:
        if not dense:
            patch.setattr(dense_tables, "_DENSE_BYTES", 0)
        search = Mac(network)
    assert root_of(search, search.propagate_root) == plain_arc_consistency(network)


@settings(max_examples=200)
@given(seeds)
def test_a_clique_keeps_just_the_values_of_its_solutions(seed):
    rng = random.Random(seed)
    problem = Problem()
    for name in range(6):
        problem.add_variable(name, rng.sample("abcdefg"[: rng.randint(4, 7)], rng.randint(2, 4)))
    problem.add_constraint(AllDifferent())
    search = Mac(problem.network)
    supported = [
        sorted(map(domain.index.get, {*column}))
        for domain, column in zip(problem.network.domains, zip(*brute_force(problem)))
    ]
    assert root_of(search, lambda budget: preprocess(search, budget)) == (supported or None)


@pytest.mark.parametrize("ordering", get_args(Ordering))
@settings(max_examples=25)
@given(seed=seeds)
def test_each_ordering_agrees_with_brute_force(ordering, seed):
    problem = random_problem(seed, variables=7, values=5, tightness=0.35)
    expected = "SAT" if next(backtrack(problem), None) else "UNSAT"
    assert solve(problem, "mac", ordering=ordering, seed=seed).status == expected


@pytest.mark.parametrize("make", [random_problem, structured_problem])
@settings(max_examples=120)
@given(seed=seeds)
def test_auto_counts_and_solutions_agree_with_brute_force(make, seed):
    problem = make(seed)
    expected = sorted(backtrack(problem))
    assert solve(problem, seed=seed).status == ("SAT" if expected else "UNSAT")
    assert count(problem) == len(expected)
    assert as_tuples(problem, solutions(problem)) == expected


def threshold_problem(seed):
    """Two components at the edge of solvability, so that proofs need many restarts."""
    rng = random.Random(seed)
    problem = Problem()
    for component in "ab":
        names = [f"{component}{index}" for index in range(26)]
        problem.add_variables(names, range(4))
        for scope in rng.sample(list(itertools.combinations(names, 2)), 92):
            odd = seed % 2 and rng.random() < 0.1
            problem.add_constraint((lambda x, y: x + y != 3) if odd else operator.ne, scope)
    return problem


@settings(max_examples=150)
@given(seeds)
def test_nogoods_and_symmetry_lose_no_solution(seed):
    problem = (
        threshold_problem(seed) if seed % 3 else generators.model_b(14, 6, 0.8, 0.27, seed=seed)
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tuning, "FIRST_RUN", 1)
        patch.setattr(Tuning, "GROWTH", 1.02)
        assert solve(problem, seed=seed, parts="tree").status == solve(problem, "mac").status


@given(seeds)
def test_components_match_networkx(seed):
    import networkx

    network = random_problem(seed, variables=15, density=0.12).network
    free = network.sizes > 1
    graph = networkx.Graph(network.edges.tolist())
    graph.add_nodes_from(range(15))
    expected = networkx.connected_components(graph.subgraph(np.flatnonzero(free).tolist()))
    labels = components_of(network, free)
    found = [np.flatnonzero(labels == label).tolist() for label in range(labels.max() + 1)]
    assert sorted(found) == sorted(map(sorted, expected))


def test_long_shuffled_paths_are_each_one_component():
    paths = np.random.default_rng(1).permutation(30_000).reshape(3, -1)
    least = least_linked(paths.size, np.column_stack([paths[:, 1:].ravel(), paths[:, :-1].ravel()]))
    assert (least[paths] == paths.min(axis=1, keepdims=True)).all()


def star_and_pair():
    problem = Problem()
    for name, size in {"hub": 9, "small": 2, "a": 4, "b": 5, "c": 6, "d": 7}.items():
        problem.add_variable(name, range(size))
    for name in "abc":
        problem.add_constraint(operator.ne, ["hub", name])
    problem.add_constraint(operator.ne, ["a", "b"])
    problem.add_constraint(operator.ne, ["c", "d"], name="heavy")
    return problem


@pytest.mark.parametrize(
    ("ordering", "weights", "first"),
    [
        ("sdf", None, "small"),
        ("dom", None, "small"),
        ("deg", None, "hub"),
        ("ddeg", {"heavy": 50}, "hub"),
        ("dom/ddeg", None, "a"),
        ("wdeg", {"heavy": 50}, "c"),
        ("dom/wdeg", {"heavy": 50}, "c"),
        ("dom/wdeg", None, "a"),
        ("static-wdeg", {"heavy": 50}, "c"),
        ("static-wdeg", None, "hub"),
    ],
)
def test_the_first_choice_of_each_ordering(ordering, weights, first):
    network = star_and_pair().network
    search = Mac(network, ordering, weights and network.edge_weights(weights))
    search.search(Budget(network), max_nodes=1)
    assert network.names[search.tree.branch.decisions[0, 0]] == first


@pytest.mark.parametrize("seed", range(3))
def test_static_wdeg_keeps_the_order_of_the_first_weights(seed):
    network = generators.model_b(20, 6, 0.5, 0.22, seed=seed).network
    weights = np.random.default_rng(seed).uniform(1, 2, network.n_edges)
    degrees = np.zeros(network.n_variables)
    for edge, weight in zip(network.edges, weights):
        degrees[edge] += weight
    search, deepest = Mac(network, "static-wdeg", weights), 0
    with pytest.raises(Stop):
        while True:
            search.search(Budget(network), max_nodes=1)
            branch = search.tree.branch
            decided = degrees[branch.decisions[: branch.state.depth, 0]].tolist()
            assert decided == sorted(decided, reverse=True)
            deepest = max(deepest, len(decided))
    assert deepest >= 3


@pytest.mark.parametrize("weights", [[1, 2], {"nobody": 1}, [1, 1, 1, 1, -1], "heavy"])
def test_bad_weights_are_refused(weights):
    with pytest.raises(InputError, match="weights"):
        solve(star_and_pair(), "mac", weights=weights)


def test_each_wipe_out_adds_one_to_a_weight():
    network = generators.model_b(12, 6, 1.0, 0.3, seed=1).network
    search = Mac(network)
    with pytest.raises(Stop, match="unsatisfiable"):
        search.search(Budget(network))
    assert search.weights.sum() - network.n_edges == search.tree.branch.state.failures > 1


def test_depth_is_no_limit():
    problem = Problem()
    problem.add_variables(range(20_000), range(3))
    for scope in itertools.pairwise(range(20_000)):
        problem.add_constraint(operator.ne, scope)
    assert solve(problem, "mac").status == "SAT"
    assert not problem.violated(next(solutions(problem)))


def test_counts_beyond_64_bits():
    problem = Problem()
    problem.add_variables(["hub", "alone", *range(70)], range(5))
    for leaf in range(70):
        problem.add_constraint(operator.ne, ["hub", leaf])
    assert count(problem) == 25 * 4**70


def test_a_count_that_cannot_finish_says_so():
    with pytest.raises(TimeoutError):
        count(generators.queens(30), time_limit=0.05)


@pytest.mark.parametrize("holes", [20, 100])
def test_pigeons_need_no_search(holes):
    problem = Problem()
    problem.add_variables(range(holes + 1), range(holes))
    for scope in itertools.combinations(range(holes + 1), 2):
        problem.add_constraint(operator.ne, scope)
    result = solve(problem)
    assert (result.status, result.nodes) == ("UNSAT", 0)


@pytest.mark.parametrize("values", [60, 80])
@pytest.mark.parametrize(("crowded", "status"), [(14, "SAT"), (15, "UNSAT")])
def test_pigeons_inside_a_loose_clique(values, crowded, status):
    problem = Problem()
    for name in range(40):
        problem.add_variable(name, range(14 if name < crowded else values))
    problem.add_constraint(AllDifferent())
    assert solve(problem, max_nodes=1000).status == status
