import random
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import deap_csp
from deap_csp import AllDifferent, InputError, Problem, generators, solve
from deap_csp.algorithms.registry import ALGORITHMS
from deap_csp.graph import coloring_problem
from deap_csp.learning import WeightLearner, add_learner, learn_weights, learner_names
from deap_csp.parameters import Positive
from tests.oracle import brute_force, random_problem, seeds

LEARNERS = ["coevo", "rndi", "wndi", "hc", "aco"]
BRIEFLY = {
    "coevo": {"population_size": 2, "generations": 1},
    "rndi": {"restarts": 3, "nodes_per_variable": 1},
    "wndi": {"restarts": 3, "nodes_per_variable": 1},
    "hc": {"iterations": 2, "cutoff": 1},
    "aco": {"iterations": 2, "ants": 1, "beta": 0},
}


@pytest.fixture(scope="module")
def knot():
    """An easy chain of 30 constraints, and then 21 that put 7 pigeons into 6 holes."""
    problem = Problem()
    problem.add_variables(range(30), range(40))
    problem.add_variables(range(30, 37), range(6))
    for edge in [*nx.path_graph(31).edges, *nx.complete_graph(range(30, 37)).edges]:
        problem.add_constraint(AllDifferent(), edge)
    return problem


@pytest.mark.parametrize("learner", LEARNERS)
def test_the_hard_part_weighs_more_and_the_weights_guide_mac(knot, learner):
    state = random.getstate()
    weights = learn_weights(knot, learner, seed=1)
    assert random.getstate() == state
    assert weights.shape == (51,) and weights.min() >= 1
    assert weights[30:].mean() > 1.5 * weights[:30].mean()
    assert (weights == learn_weights(knot, learner, seed=1)).all()
    assert solve(knot, "mac", ordering="wdeg", weights=weights).status == "UNSAT"


@pytest.mark.parametrize("learner", ["coevo", "hc", "aco"])
def test_the_search_is_plain_mac_with_the_learned_weights(learner):
    problem = generators.model_b(20, 6, 0.5, 0.4, seed=1)
    weights = learn_weights(problem, learner, seed=3)
    for ordering in ({}, {"ordering": "dom/wdeg"}):
        whole = solve(problem, f"{learner}-mac", seed=3, **ordering)
        alone = solve(problem, "mac", weights=weights, **{"ordering": "wdeg", **ordering})
        assert (whole.status, whole.phases["search"]["nodes"]) == ("UNSAT", alone.nodes)


@pytest.mark.parametrize("learner", LEARNERS)
def test_learning_and_search_report_apart(knot, learner):
    result = solve(knot, f"{learner}-mac", seed=1, **BRIEFLY[learner])
    learning, search = result.phases["learning"], result.phases["search"]
    assert learning["nodes"] == (2 * 37 if learner.endswith("ndi") else 0)
    assert learning["checks"] > 0 and search["nodes"] > 0
    for counter in ("nodes", "checks", "evaluations"):
        assert learning[counter] + search[counter] == getattr(result, counter)
    assert 0 < learning["seconds"] + search["seconds"] <= result.seconds


@pytest.mark.parametrize("learner", LEARNERS)
@settings(max_examples=25)
@given(seed=seeds)
def test_the_verdict_is_that_of_brute_force(learner, seed):
    problem = random_problem(seed, tightness=0.35)
    result = solve(problem, f"{learner}-mac", seed=seed, **BRIEFLY[learner])
    assert result.status == ("SAT" if brute_force(problem) else "UNSAT")


@pytest.mark.parametrize("number", ["01", "02", "50", "51"])
def test_all_five_decide_the_ehi_files(shared_instances, number):
    problem = deap_csp.load(shared_instances / "xcsp3" / f"ehi-85-297-{number}.xml")
    for learner in LEARNERS:
        fewer_probes = {"restarts": 5} if learner == "rndi" else {}
        result = solve(problem, f"{learner}-mac", seed=1, max_nodes=200_000, **fewer_probes)
        assert result.status == "UNSAT", learner


@pytest.mark.parametrize("learner", LEARNERS)
def test_a_limit_leaves_the_weights_so_far(knot, learner):
    assert (learn_weights(knot, learner, max_evaluations=0) == 1).all()
    assert learn_weights(knot, learner, seed=1, max_evaluations=60).max() > 1


@pytest.mark.parametrize("learner", LEARNERS)
def test_each_constraint_gets_a_weight_whatever_its_width(learner):
    problem = Problem()
    assert len(learn_weights(problem, learner)) == 0
    problem.add_variables("abcd", range(3))
    problem.add_constraint(lambda a: a >= 0, "a")
    problem.add_constraint(AllDifferent())
    unary, wide = learn_weights(problem, learner, seed=1)
    assert unary == 1 < wide
    problem.add_constraint(lambda a: a > 9, "a")
    assert learn_weights(problem, learner).tolist() == [1, 1, 1]


@dataclass(frozen=True)
class ByDegree(WeightLearner):
    power: Positive = 1

    def learn(self, network, weights, budget):
        weights += network.degrees[network.edges].sum(axis=1) ** self.power


def test_a_users_own_learner():
    problem = coloring_problem(nx.path_graph(4), 2)
    assert learn_weights(problem, ByDegree()).tolist() == [4, 5, 4]
    assert learn_weights(problem, ByDegree(), power=2).tolist() == [10, 17, 10]
    add_learner("degree", ByDegree)
    try:
        assert learner_names() == [*LEARNERS, "degree"]
        assert np.array_equal(learn_weights(problem, "degree", power="2"), [10, 17, 10])
        assert solve(problem, "degree-mac", power=2, ordering="dom/wdeg").status == "SAT"
    finally:
        del ALGORITHMS["degree-mac"]


def test_mac_is_not_given_weights_that_make_no_sense(knot):
    class Zero(WeightLearner):
        def learn(self, network, weights, budget):
            weights[:] = 0

    add_learner("zero", Zero)
    try:
        with pytest.raises(InputError, match="Zero must leave every weight"):
            solve(knot, "zero-mac")
    finally:
        del ALGORITHMS["zero-mac"]


def test_mistakes_are_named(knot):
    with pytest.raises(InputError, match="choose from coevo, rndi, wndi, hc, aco"):
        learn_weights(knot, "ants")
    with pytest.raises(InputError, match="hc has no parameter 'restarts'"):
        learn_weights(knot, "hc", restarts=2)
    with pytest.raises(InputError, match="built-in"):
        add_learner("hc", ByDegree)
    with pytest.raises(InputError, match="subclass of WeightLearner"):
        add_learner("mine", WeightLearner)
