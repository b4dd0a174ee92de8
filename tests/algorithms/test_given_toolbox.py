"""A toolbox that the user hands to `solve`: its problem, its parameters and its weights."""

import random
import warnings

import pytest
from deap import base, tools

from deap_csp import InputError, InputWarning, generators, make_toolbox, operators, solve
from deap_csp.algorithms.calls.given_toolbox import parameters_without_effect


@pytest.fixture(autouse=True)
def no_other_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


def test_a_toolbox_of_the_problem_as_it_was():
    problem = generators.queens(8)
    toolbox, short = make_toolbox(problem, "ga"), {"max_evaluations": 5}
    solve(generators.queens(8), "ga", toolbox=toolbox, **short)
    first, second = problem.variables[:2]
    problem.add_constraint(lambda x, y: x < y, [first, second])
    with pytest.warns(InputWarning, match="make it again"):
        solve(problem, "ga", toolbox=toolbox, **short)
    problem.add_constraint(lambda x: x > 2, [first])
    with pytest.raises(InputError, match="make it again"):
        solve(problem, "ga", toolbox=toolbox, **short)


def test_parameters_of_the_loop_travel_with_the_toolbox():
    problem = generators.queens(20)
    toolbox = make_toolbox(problem, "ga", population_size=3)
    settings = {"toolbox": toolbox, "max_generations": 0, "seed": 1}
    assert solve(problem, "ga", **settings).evaluations == 3
    assert solve(problem, "ga", population_size=5, **settings).evaluations == 5
    with pytest.warns(InputWarning, match="population_size"):
        solve(problem, "arc", **settings)


@pytest.mark.parametrize(
    ("algorithm", "name", "value"),
    [
        ("ga", "gene_mutation_rate", 0.9),
        ("ga", "selection", "roulette"),
        ("gahc", "patience", 3),
        ("asexual", "n", 2),
        ("ga-grasp", "value_order", "least-constraining"),
        ("saw", "weight_step", 4),
        ("coevolution", "history_length", 4),
    ],
)
def test_a_parameter_of_an_operator_takes_effect_or_is_warned_of(algorithm, name, value):
    problem, given = generators.queens(8), {name: value, "population_size": 4}
    with pytest.warns(InputWarning, match=f"^{name} has no effect") as caught:
        solve(
            problem, algorithm, toolbox=make_toolbox(problem, algorithm), max_evaluations=0, **given
        )
    assert [warning.filename for warning in caught] == [__file__]
    for heeding in make_toolbox(problem, algorithm, **given), base.Toolbox():
        assert parameters_without_effect(problem.network, algorithm, given, heeding) == []


def test_a_default_that_the_toolbox_overrides_has_no_effect():
    problem = generators.queens(8)
    toolbox = make_toolbox(problem, "ga", selection="roulette")
    given = {"selection": "tournament", "elites": 1}
    assert parameters_without_effect(problem.network, "ga", given, toolbox) == ["selection"]


def individuals(weights):
    fitness = type("Fitness", (base.Fitness,), {"weights": weights})

    class Individual(list):
        def __init__(self, genes):
            super().__init__(genes)
            self.fitness = fitness()

    return Individual


@pytest.mark.parametrize("algorithm", ["ga", "gahc", "memetic", "arc", "glass-box", "coevolution"])
def test_maximising_the_negative_is_minimising(algorithm):
    problem = generators.model_b(20, 4, 0.9, 0.5, seed=1)

    def run(sign):
        toolbox = make_toolbox(problem, algorithm, population_size=6)
        own, seen = toolbox.evaluate, []
        toolbox.register("evaluate", lambda it: seen.append(list(it)) or (-sign * own(it)[0], 0))
        container = individuals((sign, -1.0))
        toolbox.register("individual", tools.initIterate, container, toolbox.individual)
        solve(problem, algorithm, toolbox=toolbox, seed=1, max_generations=4)
        return seen

    assert run(1.0) == run(-1.0)


@pytest.mark.parametrize("select", [operators.selDistantRoulette, operators.selSquareRoulette])
def test_roulettes_prefer_the_larger_of_a_maximised_fitness(select):
    network, make = generators.queens(4).network, individuals((1.0, -1.0))
    population = [make([gene] * 4) for gene in range(4)]
    for individual, values in zip(population, [(1, 0), (90, 5), (90, 2), (3, 0)]):
        individual.fitness.values = values
    random.seed(1)
    chosen = select(population, 100, network)
    assert sum(individual.fitness.values[0] == 90 for individual in chosen) > 85
    assert select is operators.selSquareRoulette or chosen[0] is population[2]
