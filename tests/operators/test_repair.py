import pickle
import random

import pytest
from deap import algorithms, tools
from hypothesis import given

from deap_csp import InputError, Linear, Problem, generators, make_toolbox
from deap_csp.operators import Individual, initSolutions, keepFeasible, mutRepair
from tests.model.test_encodings import wide_problem
from tests.oracle import brute_force, seeds, structured_problem


@given(seeds)
def test_repair_gives_a_solution_and_leaves_one_alone(seed):
    random.seed(seed)
    problem = structured_problem(seed) if seed % 2 else wide_problem(seed)
    if not brute_force(problem):
        with pytest.raises(InputError, match="no solution"):
            initSolutions(problem, 1)
        return
    network = problem.network
    genes = [random.randrange(size) for size in network.sizes]
    assert mutRepair(genes, network)[0] is genes
    assert not problem.violated(network.decode(genes))

    own = len(problem.variables)
    scrambled = genes[:own] + [random.randrange(size) for size in network.sizes[own:]]
    assert mutRepair(scrambled, problem) == (genes,)


def test_a_small_fault_gets_a_small_repair():
    random.seed(1)
    problem = generators.colorable(200, 500, 5, seed=1)
    changes = 0
    for solution in initSolutions(problem, 20, list):
        child = list(solution)
        first, second = random.choice(problem.network.edges.tolist())
        child[first] = child[second]
        mutRepair(child, problem)
        changes += sum(old != new for old, new in zip(solution, child))
    assert changes / 20 < 3  # an unrelated solution differs in about 160 genes


def test_repair_copes_with_a_hard_problem():
    random.seed(1)
    problem = generators.model_rb(40, 0.8, 2.78, 0.25, forced=True, seed=1)
    assert not problem.violated(problem.network.decode(initSolutions(problem, 1)[0]))


def test_a_population_is_distinct_until_the_solutions_run_out():
    random.seed(1)
    assert len({tuple(each) for each in initSolutions(generators.queens(8), 50)}) == 50
    few = initSolutions(generators.queens(6), 10)
    assert (len(few), len({tuple(each) for each in few}), len({id(each) for each in few})) == (
        10,
        4,
        10,
    )


def test_an_objective_sees_only_solutions_and_reaches_the_optimum():
    random.seed(1)
    problem = Problem()
    problem.add_variables(range(6), range(3))
    problem.add_constraint(Linear([5, 4, 6, 3, 7, 2], "<=", 20))

    def loss(values):
        return -sum(worth * value for worth, value in zip([9, 5, 11, 4, 12, 1], values))

    def evaluate(individual):
        assignment = toolbox.decode(individual)
        assert not problem.violated(assignment)
        return (loss(assignment.values()),)

    toolbox = make_toolbox(problem, "ga", gene_mutation_rate=0.3)
    toolbox.register("evaluate", evaluate)
    for alias in ("mate", "mutate"):
        toolbox.decorate(alias, keepFeasible(problem))
    best = tools.HallOfFame(1)
    population = initSolutions(problem, 30)
    algorithms.eaSimple(population, toolbox, 0.6, 0.4, 15, halloffame=best, verbose=False)
    assert best[0].fitness.values[0] == min(map(loss, brute_force(problem)))


class Listed(list):
    """As `deap.creator` makes."""


def pair():
    problem = Problem()
    a, b = problem.add_variables("ab", range(4)).values()
    problem.add_constraint(a != b)
    return problem, a, b


@pytest.mark.parametrize("algorithm", ["ga", "arc"])
@pytest.mark.parametrize(
    "solution_of",
    [
        lambda problem: initSolutions(problem, 1)[0],
        lambda problem: initSolutions(problem.network, 1, Listed)[0],
        lambda problem: mutRepair(Individual([0, 0]), problem)[0],
        lambda problem: keepFeasible(problem)(lambda it: (it,))(Listed([0, 0]))[0],
    ],
)
def test_genes_are_not_read_as_other_values_after_a_change(algorithm, solution_of):
    problem, a, _ = pair()
    old_toolbox, old = make_toolbox(problem, algorithm), solution_of(problem)
    problem.add_constraint(a >= 2)
    new_toolbox, new = make_toolbox(problem, algorithm), solution_of(problem)
    for toolbox, individual in (old_toolbox, new), (new_toolbox, old):
        for operator in toolbox.decode, toolbox.evaluate:
            with pytest.raises(InputError, match="values of 'a'; make both again"):
                operator(toolbox.clone(individual))
    assert old_toolbox.evaluate(old) == new_toolbox.evaluate(new) == (0,)
    assert problem.violated(new_toolbox.decode(pickle.loads(pickle.dumps(new)))) == []


def test_a_change_that_keeps_the_values_keeps_the_toolbox():
    problem, a, b = pair()
    toolbox = make_toolbox(problem)
    problem.add_constraint(a + b == 3)
    assert [problem.violated(toolbox.decode(it)) for it in initSolutions(problem, 3)] == [[]] * 3
