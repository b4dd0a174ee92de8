"""The operators on orders of tasks, in DEAP's own loops."""

import itertools
import pickle
import random
from functools import partial

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

from deap_csp import InputError, Problem, make_toolbox, maximum, operators, solve
from tests.schedules.samples import sample
from tests.schedules.test_search import with_makespan


@pytest.fixture(autouse=True)
def seeded():
    random.seed(1)


def test_ea_simple_improves_on_the_dispatch_rules_and_more_so_with_walks():
    problem, bests = with_makespan(jobs=12, machines=8), []
    toolbox = make_toolbox(problem, "order-ga")
    for mutate in (toolbox.mutate, partial(toolbox.improve, work=100_000)):
        toolbox.register("mutate", mutate)
        population, best = toolbox.population(n=16), tools.HallOfFame(1)
        first = min(map(toolbox.evaluate, population))
        algorithms.eaSimple(population, toolbox, 0.6, 0.6, 40, halloffame=best, verbose=False)
        assignment = toolbox.decode(best[0])
        assert not problem.violated(assignment)
        assert best[0].fitness.values == (0, problem.objective_of(assignment)) < first
        bests.append(best[0].fitness.values)
    assert bests[1] < bests[0]


def test_nsga2_reaches_both_ends_of_the_front_of_makespan_against_lateness():
    rng, problem, names = random.Random(3), Problem(), "abcdef"
    heats = {name: rng.randint(0, 12) for name in names}
    setups = {(a, b): abs(heats[a] - heats[b]) for a, b in itertools.permutations(names, 2)}
    lengths, dues = ({name: rng.randint(2, most) for name in names} for most in (9, 40))
    problem.add_resource("oven", setup=setups)
    for name in names:
        problem.add_task(name, range(200), {"oven": lengths[name]})

    def aims(starts):
        ends = {name: starts[f"{name}.start"] + lengths[name] for name in names}
        return max(ends.values()), sum(max(0, ends[name] - dues[name]) for name in names)

    def in_turn(order):
        gaps = (lengths[one] + setups[one, other] for one, other in itertools.pairwise(order))
        return {f"{it}.start": at for it, at in zip(order, itertools.accumulate(gaps, initial=0))}

    points = {aims(in_turn(order)) for order in itertools.permutations(names)}
    front = {p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)}

    creator.create("TwoAims", base.Fitness, weights=(-1, -1))
    creator.create("Order", list, fitness=creator.TwoAims)
    toolbox = make_toolbox(problem, "order-ga")
    toolbox.register("evaluate", lambda individual: aims(toolbox.decode(individual)))
    toolbox.register("select", tools.selNSGA2)
    population = [creator.Order(toolbox.individual()) for _ in range(40)]
    found = tools.ParetoFront()
    algorithms.eaMuPlusLambda(population, toolbox, 40, 40, 0.3, 0.7, 50, None, found, False)
    assert len(front) > 1
    reached = sorted(each.fitness.values for each in found)
    assert set(reached) <= points
    assert (reached[0][0], reached[-1][1]) == tuple(map(min, zip(*front)))


@pytest.mark.parametrize("features", [{"choices", "makespan"}, {"capacities", "lateness"}])
def test_a_child_keeps_the_pairs_on_which_its_parents_agree(features):
    network = sample(1, {"precedences", *features}, tasks=20, horizon=500).problem.network

    def pairs(individual):
        return set(itertools.combinations(individual, 2))

    for _ in range(10):
        made = (operators.initSchedule(network) for _ in range(2))
        parents = [operators.mutSchedule(each, network)[0] for each in made]
        common, genes = pairs(parents[0]) & pairs(parents[1]), sorted(parents[0])
        for child in operators.cxSchedule(*parents, network):
            assert sorted(child) == genes and common <= pairs(child)


def test_any_permutation_is_a_schedule_so_deaps_own_operators_fit():
    problem = sample(2, {"precedences", "choices", "setups", "makespan"}, 20, 500).problem
    toolbox = make_toolbox(problem, "order-ga")
    first, second = tools.cxOrdered(toolbox.individual(), toolbox.individual())
    for genes in (*tools.mutShuffleIndexes(first, 0.5), list(second), np.array(second)[::-1]):
        assert not problem.violated(toolbox.decode(genes))


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_never_ends_worse(seed):
    made = sample(seed, tasks=12, horizon=150)
    if made.problem.network.has_empty_domain:
        pytest.skip("it has no toolbox")
    toolbox = make_toolbox(made.problem, "order-ga")
    individual = toolbox.individual()
    for _ in range(3):
        before = toolbox.evaluate(individual)
        after = toolbox.evaluate(*toolbox.improve(individual, work=100_000))
        if before[0] == 0:
            assert after >= before if made.sense == "max" and after[0] == 0 else after <= before


def test_a_checkpoint_goes_on():
    problem = sample(3, {"choices", "precedences", "earliness"}, tasks=12, horizon=150).problem
    toolbox = make_toolbox(problem, "order-ga")
    (individual,) = toolbox.improve(toolbox.individual(), work=100_000)
    twin, twin_toolbox = pickle.loads(pickle.dumps((individual, toolbox)))
    assert twin_toolbox.decode(twin) == toolbox.decode(individual)


def test_solve_runs_a_changed_toolbox():
    problem, calls = with_makespan(), []
    toolbox = make_toolbox(problem, "order-ga")
    toolbox.register("mate", lambda *parents: calls.append(1) or tools.cxOrdered(*parents))
    solve(problem, "order-ga", toolbox=toolbox, population_size=3, seed=1, max_generations=8)
    assert calls


def test_bad_individuals_are_refused_by_their_fault():
    problem = Problem()
    problem.add_resource("oven")
    problem.minimize(maximum(problem.add_task(it, range(9), {"oven": 2}).end for it in "abc"))
    stranger = operators.Individual([0, 1, 2])
    stranger.choices = [9, 9, 9]
    faults = {
        "1 is there twice": [1, 1, 0],
        "3 genes": [0],
        "out of range": [0, 1, 3],
        "another": stranger,
    }
    for words, genes in faults.items():
        with pytest.raises(InputError, match=words):
            operators.evalSchedule(genes, problem.network)
