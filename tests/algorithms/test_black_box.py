"""A Python function as the objective."""

import itertools
import math
import multiprocessing
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from deap import algorithms, tools

import deap_csp as csp
from deap_csp.operators import cxShared, initSolutions, mutImprove, mutNeighbourhood

OPTIMISERS = ["auto", "memetic", "local-search", "mac", "ga"]


def spread(assignment):
    return sum((place + 1) * (row * 7 % 11) for place, row in enumerate(assignment.values()))


def fails_on_the_third_row(assignment):
    return 1 / (assignment[0] - 2)


def permutations(count):
    problem = csp.Problem()
    problem.add_variables(range(count), range(count))
    problem.add_constraint(csp.AllDifferent())
    return problem


def shares():
    problem = csp.Problem()
    amounts = problem.add_variables(range(6), range(200))
    problem.add_constraint(sum(amounts.values()) == 500)
    return problem


def recorded(problem, function, sense="minimize"):
    calls = []
    getattr(problem, sense)(lambda it: calls.append(dict(it)) or function(it))
    return calls


def run(problem, algorithm, **limits):
    small = {"population_size": 20} if algorithm == "ga" else {}
    return csp.solve(problem, algorithm, **{"seed": 1} | small | limits)


@pytest.mark.parametrize("make", [lambda: permutations(9), shares], ids=["binary", "wide"])
@pytest.mark.parametrize("algorithm", OPTIMISERS)
def test_it_is_called_once_on_solutions_only_and_within_the_limit(algorithm, make):
    problem = make()
    calls = recorded(problem, spread, "maximize")
    result = run(problem, algorithm, max_evaluations=150)
    assert len({tuple(call.values()) for call in calls}) == len(calls) == result.evaluations == 150
    assert not any(map(problem.violated, calls))
    assert result.objective == max(map(spread, calls)) == spread(result.assignment)
    assert (result.status, result.stop_reason) == ("SAT", "max_evaluations")
    assert (result.optimal, result.bound) == (False, None)
    first_run, calls[:] = list(calls), []
    run(problem, algorithm, max_evaluations=150)
    assert calls == first_run


@pytest.mark.parametrize("count", [1, 3, 5])
@pytest.mark.parametrize("algorithm", OPTIMISERS)
def test_a_small_space_is_exhausted_and_so_proved(algorithm, count):
    problem, total = permutations(count), math.factorial(count)
    problem.add_constraint(problem[0] == count - 1, weight=Decimal("20.5"))
    calls = recorded(problem, spread)
    least = min(map(problem.objective_of, csp.solutions(problem)))
    for limit in (None, total):
        calls.clear()
        result = run(problem, algorithm, max_evaluations=limit)
        assert (result.objective, result.bound, result.optimal) == (least, least, True)
        assert len(calls) == total
    short = run(problem, algorithm, max_evaluations=total - 1)
    assert short.status == "SAT" and not short.optimal


@pytest.mark.parametrize("algorithm", OPTIMISERS)
def test_it_is_never_called_if_there_is_no_solution(algorithm):
    problem = permutations(4)
    problem.add_constraint(sum(problem[name] for name in range(4)) == 7)
    calls = recorded(problem, spread)
    result = run(problem, algorithm, max_evaluations=10)
    assert (result.status, result.objective, calls) == ("UNSAT", None, [])


@pytest.mark.parametrize("algorithm", OPTIMISERS)
def test_an_exception_reaches_the_user_with_the_assignment(algorithm):
    problem = permutations(5)
    problem.minimize(fails_on_the_third_row)
    with pytest.raises(csp.InputError, match=r"ZeroDivisionError.*\{0: 2, 1: ") as caught:
        run(problem, algorithm)
    assert caught.value.assignment[0] == 2
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("value", [None, "3", (1, 2), math.nan])
def test_it_must_return_a_number(value):
    problem = permutations(3)
    problem.minimize(lambda _: value)
    with pytest.raises(csp.InputError, match="must return a number"):
        csp.solve(problem)


@pytest.mark.parametrize(
    "scaled",
    [
        lambda it: 10**400 + it,
        lambda it: it * 10**400,
        lambda it: Decimal(it) / 8,
        lambda it: Fraction(it, 3) if it % 2 else it / 3,
        lambda it: math.inf if it > 100 else it,
    ],
)
def test_it_may_return_any_kind_of_number(scaled):
    problem = permutations(8)
    calls = recorded(problem, lambda it: scaled(spread(it)))
    result = csp.solve(problem, seed=2, max_evaluations=200)
    assert result.objective == scaled(min(map(spread, calls)))


def test_a_pool_spreads_it_and_changes_nothing_else():
    problem = permutations(9)
    problem.minimize(spread)
    alone = csp.solve(problem, "memetic", seed=3, max_evaluations=100)
    toolbox, sizes = csp.make_toolbox(problem, "memetic"), []
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        toolbox.register("map", lambda f, items: sizes.append(len(items)) or pool.map(f, items))
        pooled = csp.solve(problem, "memetic", seed=3, max_evaluations=100, toolbox=toolbox)
        assert (pooled.assignment, sum(sizes)) == (alone.assignment, 100) and max(sizes) > 1

        problem.minimize(fails_on_the_third_row)
        toolbox = csp.make_toolbox(problem, "memetic")
        toolbox.register("map", pool.map)
        with pytest.raises(csp.InputError) as caught:
            csp.solve(problem, "memetic", seed=3, toolbox=toolbox)
        assert caught.value.assignment[0] == 2


def test_a_toolbox_pickles_with_a_lambda_and_forgets_between_runs():
    problem, sign = permutations(4), [1]
    problem.minimize(lambda it: sign[0] * spread(it))
    toolbox = csp.make_toolbox(problem, "memetic")
    individual = toolbox.individual()
    fitness = pickle.loads(pickle.dumps(toolbox.evaluate))(individual)
    assert fitness == toolbox.evaluate(individual) == (0, spread(toolbox.decode(individual)))
    for sign[0] in (1, -1):
        least = min(map(problem.objective_of, csp.solutions(problem)))
        assert csp.solve(problem, "memetic", toolbox=toolbox).objective == least


def test_a_simulation_that_seeds_random_does_not_disturb_the_search():
    problem = permutations(9)
    quiet = recorded(problem, spread)
    csp.solve(problem, seed=1, max_evaluations=50)
    seeding = recorded(problem, lambda it: random.seed(0) or spread(it))
    csp.solve(problem, seed=1, max_evaluations=50)
    assert seeding == quiet


def test_jobs_are_threads_that_keep_to_the_limit():
    problem = permutations(9)
    calls = recorded(problem, spread)
    result = csp.solve(problem, seed=1, jobs=3, max_evaluations=100)
    assert len(calls) == 100 and result.objective == min(map(spread, calls))


def test_without_a_limit_it_ends_when_it_gains_no_more(monkeypatch):
    monkeypatch.setattr("deap_csp.search.black_box.tuning.Tuning.PATIENCE", 50)
    problem = permutations(14)
    problem.minimize(lambda _: 1)
    result = csp.solve(problem, seed=1)
    assert (result.stop_reason, result.optimal) == ("finished", False)


@pytest.mark.parametrize("algorithm", ["auto", "memetic"])
def test_it_finds_optima_that_sampling_would_never_see(algorithm):
    towns = list(itertools.product(range(4), range(4)))
    random.Random(1).shuffle(towns)
    tour = permutations(16)
    tour.minimize(lambda at: sum(math.dist(towns[at[i]], towns[at[(i + 1) % 16]]) for i in at))
    split, ideal = shares(), [150, 3, 77, 120, 51, 99]
    split.minimize(lambda it: sum((it[name] - ideal[name]) ** 2 for name in it))
    for problem, least in [(tour, 16), (split, 0)]:
        is_there = lambda progress, least=least: progress.objective == least  # noqa: E731
        assert run(problem, algorithm, max_evaluations=3000, callback=is_there).objective == least


@pytest.mark.parametrize("make", [lambda: csp.generators.queens(12), shares])
def test_the_operators_need_no_objective_and_a_seed_repeats(make):
    problem, runs = make(), []
    network = problem.network
    for _ in range(2):
        random.seed(4)
        runs.append([])
        first, second = initSolutions(problem, 2, list)
        for _ in range(30):
            for child in cxShared(list(first), list(second), network):
                assert not problem.violated(network.decode(child))
                runs[-1].append(child)
            shared = [place for place, value in enumerate(first) if value == second[place]]
            assert all(child[place] == first[place] for place in shared)
            (first,) = mutNeighbourhood(first, network)
            assert not problem.violated(network.decode(first))
        assert len({*map(tuple, runs[-1])}) > 10
    assert runs[0] == runs[1]
    assert not problem.violated(network.decode(mutImprove([0] * len(first), network)[0]))


def test_the_toolbox_runs_in_a_loop_of_deap():
    random.seed(1)
    problem = permutations(8)
    calls = recorded(problem, spread)
    toolbox, best = csp.make_toolbox(problem, "memetic"), tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.5, 0.5, 20, None, best, False)
    assert len({tuple(call.values()) for call in calls}) == len(calls)
    assert best[0].fitness.values == (0, min(map(spread, calls)))
    assert min(map(spread, calls)) < min(map(spread, calls[:20]))
