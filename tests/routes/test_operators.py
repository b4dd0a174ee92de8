"""The operators on routes, in DEAP's own loops."""

import itertools
import pickle
import random
from functools import partial

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

from deap_csp import InputError, make_toolbox, operators, solve
from tests.routes.samples import Facts, sample
from tests.routes.test_search import deliveries


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def test_ea_simple_improves_on_cheapest_insertion_and_more_so_with_walks():
    (problem, *_), bests = deliveries(60, 8), []
    toolbox = make_toolbox(problem, "order-ga")
    for mutate in (toolbox.mutate, partial(toolbox.improve, work=1_000_000)):
        toolbox.register("mutate", mutate)
        population, best = toolbox.population(n=16), tools.HallOfFame(1)
        first = min(map(toolbox.evaluate, population))
        algorithms.eaSimple(population, toolbox, 0.6, 0.4, 10, halloffame=best, verbose=False)
        assignment = toolbox.decode(best[0])
        assert not problem.violated(assignment)
        assert best[0].fitness.values == (0, problem.objective_of(assignment)) < first
        bests.append(best[0].fitness.values)
    assert bests[1] < bests[0]


def test_nsga2_finds_the_front_of_all_distance_against_the_longest_route():
    made = sample(2, {"distance"}, stops=5, vehicles=3)

    def aims(plan):
        facts = Facts(made, plan)
        return facts.distance(), max(map(facts.distance, range(3)))

    points = set(map(aims, made.solutions()))
    front = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}
    creator.create("TwoLengths", base.Fitness, weights=(-1, -1))
    creator.create("Routes", list, fitness=creator.TwoLengths)
    toolbox = make_toolbox(made.problem, "order-ga")
    toolbox.register("evaluate", lambda individual: aims(made.plan_of(toolbox.decode(individual))))
    toolbox.register("select", tools.selNSGA2)
    population, found = (
        [creator.Routes(toolbox.individual()) for _ in range(40)],
        tools.ParetoFront(),
    )
    algorithms.eaMuPlusLambda(population, toolbox, 40, 40, 0.2, 0.8, 40, None, found, False)
    assert len(front) > 1 and {each.fitness.values for each in found} == front


def test_a_child_has_a_whole_route_of_the_other_parent():
    problem, *_ = deliveries()

    def routes(individual):
        runs = itertools.groupby(individual, lambda gene: gene < 40)
        return [[*stops] for is_stop, stops in runs if is_stop]

    for _ in range(10):
        parents = [operators.initRoutes(problem.network) for _ in range(2)]
        given = routes(parents[1])
        child, _ = operators.cxRoutes(*parents, problem.network)
        assert sorted(child) == [*range(46)]
        kept = [
            [it for it in own if it in route] == route for own in routes(child) for route in given
        ]
        assert any(kept)


def test_any_permutation_is_a_plan_so_deaps_own_operators_fit():
    made = sample(2, {"skills", "optional", "depots", "distance"}, stops=20, vehicles=3)
    toolbox = make_toolbox(made.problem, "order-ga")
    first, second = tools.cxOrdered(toolbox.individual(), toolbox.individual())
    for genes in (*tools.mutShuffleIndexes(first, 0.5), list(second), np.array(second)[::-1]):
        assert made.is_sound(made.plan_of(toolbox.decode(genes)))


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_never_ends_worse(seed):
    problem = sample(seed, stops=12, vehicles=3).problem
    if problem.network.has_empty_domain:
        pytest.skip("it has no toolbox")
    toolbox = make_toolbox(problem, "order-ga")
    individual = toolbox.individual()
    for _ in range(3):
        before = toolbox.evaluate(individual)
        after = toolbox.evaluate(*toolbox.improve(individual, work=100_000))
        assert before[0] or after <= before


def test_a_checkpoint_goes_on():
    problem = sample(3, {"windows", "capacities", "longest"}, stops=12, vehicles=3).problem
    toolbox = make_toolbox(problem, "order-ga")
    (individual,) = toolbox.improve(toolbox.individual(), work=100_000)
    twin, twin_toolbox = pickle.loads(pickle.dumps((individual, toolbox)))
    assert twin_toolbox.decode(twin) == toolbox.decode(individual)


def test_solve_runs_a_changed_toolbox():
    (problem, *_), calls = deliveries(), []
    toolbox = make_toolbox(problem, "order-ga")
    toolbox.register("mate", lambda *parents: calls.append(1) or tools.cxOrdered(*parents))
    solve(problem, "order-ga", toolbox=toolbox, population_size=3, seed=1, max_generations=8)
    assert calls


def test_bad_individuals_are_refused_by_their_fault():
    network = sample(1, {"distance"}, stops=2, vehicles=1).problem.network
    stranger = operators.Individual([0, 1, 2])
    stranger.choices = [9]
    faults = {"twice": [1, 1, 0], "3 genes": [0], "out of range": [0, 1, 3], "another": stranger}
    for words, genes in faults.items():
        with pytest.raises(InputError, match=words):
            operators.evalRoutes(genes, network)
