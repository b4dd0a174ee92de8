"""Programs as the first release's manual wrote them, on problems with n-ary constraints."""

import itertools
import pickle
import random

import numpy as np
import pytest
from deap import algorithms

import deap_csp
from deap_csp import AllDifferent, InputError, Linear, Problem, Table, graph, operators, solve
from deap_csp.algorithms.registry import ALGORITHMS, TAKE_NARY, find_algorithm
from deap_csp.learning import learn_weights
from deap_csp.operators.encoded import extended
from deap_csp.operators.fitness import count_violations
from tests.model.test_encoded_terms import CASES, cells, problem_of  # noqa: F401

BINARY = [name for name in ALGORITHMS if name not in TAKE_NARY]
WITH_TOOLBOX = [name for name in ALGORITHMS if find_algorithm(name).make_toolbox]
ON_VALUES = [name for name in WITH_TOOLBOX if name not in ("ga-grasp", "saw", "permutation-ga")]


@pytest.fixture
def problem():
    problem = Problem()
    problem.add_variables("wxyz", range(6))
    problem.add_constraint(lambda w: w > 0, ["w"])
    problem.add_constraint(lambda x, y: x < y, ["x", "y"])
    problem.add_constraint(AllDifferent(), ["x", "y", "z"])
    problem.add_constraint(Linear([1, 2, 1, 1], "==", 12), ["w", "x", "y", "z"])
    problem.add_constraint(Table([(1, 2, 3), (2, 2, 2)], allowed=False), ["w", "x", "y"])
    random.seed(1)
    return problem


@pytest.mark.parametrize("name", BINARY)
def test_a_binary_algorithm_solves_it(problem, name):
    result = solve(problem, name, seed=1)
    assert (result.status, problem.violated(result.assignment)) == ("SAT", [])
    assert result.checks > 0


@pytest.mark.parametrize("name", WITH_TOOLBOX)
def test_a_toolbox_runs_in_deaps_loop(problem, name):
    toolbox = pickle.loads(pickle.dumps(deap_csp.make_toolbox(problem, name)))
    population, _ = algorithms.eaSimple(toolbox.population(n=8), toolbox, 0.9, 0.3, 3, verbose=0)
    for individual in population:
        assert len(toolbox.express(individual)) == len(problem.network.sizes)
        is_solution = not problem.violated(toolbox.decode(individual))
        if name in ON_VALUES:
            assert len(individual) == len(problem.network.sizes)
            assert (individual.fitness.values == (0,)) == is_solution
        else:
            assert is_solution or individual.fitness.values[0] > 0


def mutNext(individual, sizes):
    position = random.randrange(len(individual))
    individual[position] = (individual[position] + 1) % sizes[position]
    return (individual,)


@pytest.mark.parametrize("name", ["ga", "arc", "coevolution"])
def test_any_operator_fits_any_toolbox_on_values(problem, name):
    network = problem.network
    mutations = [
        (operators.mutArc, {"network": network, "indpb": 0.3}),
        (operators.mutAsexual, {"network": network}),
        (operators.mutGlassBox, {"network": network}),
        (operators.mutLocalSearch, {"network": network, "patience": 20}),
        (operators.mutMinConflicts, {"network": network}),
        (mutNext, {"sizes": network.sizes.tolist()}),
    ]
    for mutate, settings in mutations:
        toolbox = deap_csp.make_toolbox(problem, name)
        toolbox.register("mutate", mutate, **settings)
        assert len(toolbox.mutate(list(toolbox.individual()))[0]) == len(network.sizes)
        assert solve(problem, name, toolbox=toolbox, seed=1).status == "SAT"
    assert len(operators.cxGreedyPartition(*toolbox.population(n=2), network)[0]) == 4
    toolbox.decorate("mate", operators.keepFeasible(problem))
    for child in toolbox.mate(*toolbox.population(n=2)):
        assert toolbox.evaluate(child) == (0,)
        for values in child, [*child[:3], None]:
            assert operators.mff(values, network, 0) == 0


def test_saw_takes_a_weight_for_each_variable(problem):
    network = problem.network
    weights, orders = np.ones(network.n_variables, np.int64), []
    for _ in range(20):
        orders.append(operators.initOrder(network))
        everywhere = np.ones(len(orders[0]), np.int64)
        fitness = operators.evalSaw(orders[-1], network, weights)
        assert fitness == operators.evalSaw(orders[-1], network, everywhere)
    for order in orders:
        operators.adaptWeights(order, network, weights)
    assert weights.max() > 1


@pytest.mark.usefixtures("cells")
@pytest.mark.parametrize("case", CASES)
def test_helpers_are_worked_out_exactly_for_a_solution(case):
    problem = problem_of(case)
    network = problem.network
    if network.binary.has_empty_domain:
        assert solve(problem, "arc").stop_reason == "empty_domain"
        return
    assert network.binary is not network
    for genes in itertools.product(*map(range, network.sizes)):
        violations = count_violations(extended(genes, network), network.binary)
        assert bool(violations) == bool(problem.violated(network.decode(genes)))


def test_weights_and_figures_of_the_graph(problem):
    weights = learn_weights(problem, "hc", seed=1)
    assert len(weights) == len(problem.constraints)
    assert graph.to_networkx(problem, weights).number_of_edges() == 6
    assert graph.tightness(problem).tolist() == pytest.approx([21 / 36, 1 / 6, 1 / 6])
    assert graph.analyze(problem).expected_solutions == graph.expected_solutions(problem) > 0


def test_what_has_no_binary_form_is_refused_by_name():
    problem = Problem()
    problem.add_variables(range(9), range(9))
    problem.add_constraint(deap_csp.Circuit(), range(9), name="tour")
    for name in BINARY:
        with pytest.raises(InputError, match=rf"^constraint tour .*\. {name} needs .* auto, mac"):
            solve(problem, name)
    with pytest.raises(InputError, match=r"tour .* arc needs"):
        deap_csp.make_toolbox(problem, "arc")
    with pytest.warns(deap_csp.InputWarning, match="expected number of solutions is unknown"):
        assert graph.analyze(problem).edges == 36
