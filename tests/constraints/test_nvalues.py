"""The count of values: wishes against brute force, and the work on large scopes."""

import itertools
import random

import pytest

from deap_csp import AllDifferent, Problem, count, distinct, solve


def spread_out(variables, values):
    problem = Problem()
    return problem, list(problem.add_variables(range(variables), range(values)).values())


@pytest.mark.parametrize("variables", [300, 1000])
@pytest.mark.parametrize("form", ["wish", "wish with an exempt value", "equation", "objective"])
def test_a_large_count_is_one_primitive_and_takes_a_few_dives(variables, form):
    problem, terms = spread_out(variables, 1650)
    if form == "equation":
        problem.add_constraint(distinct(terms) == variables)
    elif form == "objective":
        problem.maximize(distinct(terms))
    else:
        problem.add_constraint(AllDifferent([] if form == "wish" else [7]), terms, weight=1)
    dives = 3 if form in ("wish", "equation") else 40
    result = solve(problem, seed=1, max_nodes=dives * variables)
    assert result.stop_reason in ("solved", "optimal")
    assert AllDifferent([7] * ("exempt" in form)).holds(result.assignment.values())
    network = problem.network.goal.priced if problem.sense else problem.network
    assert len(network.primitives) <= 5


def test_a_wish_for_too_many_values_is_proved_vain():
    problem, terms = spread_out(300, 1650)
    problem.add_constraint(AllDifferent(), terms, weight=3)
    for term in terms[:100]:
        problem.add_constraint(term < 99)
    result = solve(problem, seed=1, max_nodes=5000)
    assert (result.objective, result.optimal) == (3, True)


@pytest.mark.parametrize("values", [range(6), range(0, 6 * 10**9, 10**9), "abcdef"])
@pytest.mark.parametrize("seed", range(8))
def test_optima_are_those_of_brute_force(values, seed):
    rng, problem = random.Random(seed), Problem()
    terms = [problem.add_variable(name, rng.sample(values, rng.randint(1, 3))) for name in range(7)]
    problem.add_constraint(AllDifferent(rng.sample(values, seed % 3)), terms[2:], weight=5)
    (problem.minimize if seed % 2 else problem.maximize)(distinct([*terms[:5], values[0]]))
    every = itertools.product(*problem.domains.values())
    objectives = [problem.objective_of(dict(enumerate(each))) for each in every]
    result = solve(problem, seed=seed)
    assert (result.objective, result.optimal) == ((min if seed % 2 else max)(objectives), True)


@pytest.mark.parametrize("exempt", [(), (0, 1)])
def test_terms_with_too_many_values_to_list_differ_without_a_constraint_for_each_pair(exempt):
    problem, terms = spread_out(6, 3)
    scope = [10**7 * one + other for one, other in itertools.pairwise(terms)]
    problem.add_constraint(AllDifferent(exempt), scope)
    every = itertools.product(range(3), repeat=6)
    assert count(problem) == sum(not problem.violated(dict(enumerate(each))) for each in every)
    assert len(problem.network.primitives) <= len(scope) + 2


def test_the_fewest_values_with_no_constraint_are_no_colouring():
    problem, terms = spread_out(100, 100)
    problem.minimize(distinct(terms))
    result = solve(problem, seed=1, max_evaluations=1000)
    assert (result.objective, result.optimal) == (1, True)
