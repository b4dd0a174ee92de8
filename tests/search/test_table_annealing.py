"""Annealing on cost tables, against a recount by the problem itself and against brute force."""

import itertools
import random
from functools import cache

import numpy as np
import pytest
from deap import algorithms, base, creator, tools

import deap_csp as csp
from deap_csp import operators
from deap_csp.analysis.cost_network import FINENESS, cost_network_of
from deap_csp.search.annealing.tables import cooling, messages
from deap_csp.search.annealing.tables.labelling import new_labelling, place
from tests.oracle import brute_force

SEEDS = range(24)


def _random_cost(rng, terms):
    costs = {}
    return csp.apply(lambda *values: costs.setdefault(values, rng.choice([0, 0, 1, 4, 30])), *terms)


def tabled_problem(seed):
    """Differences on unlike domains, ties, bans with and without a refuge, and triples."""
    rng, problem = random.Random(seed), csp.Problem()
    terms = [
        problem.add_variable(name, rng.sample(range(4), rng.randint(3, 4))) for name in "abcdef"
    ]
    scale = 2**36 if seed % 8 == 7 else 1
    widths = [1, 1, 2, 2, 2, 2, 2, 2, 3 if seed % 3 == 0 else 2]
    problem.minimize(sum(scale * _random_cost(rng, rng.sample(terms, it)) for it in widths))
    one, other, third, *_ = rng.sample(terms, 3)
    if seed % 2:
        for first, second in rng.sample(list(itertools.combinations(terms, 2)), 6):
            problem.add_constraint(first != second)
    else:
        problem.add_constraint(lambda a, b, c: a > 0 or b + c != 3, rng.sample("abcdef", 3))
        problem.add_constraint(third * other != 2)
    if seed % 4 < 2:
        problem.add_constraint((one + 1) % 4 == other)
    return problem


@cache
def known(seed):
    """The problem, and the objective of each solution by its genes."""
    problem = tabled_problem(seed)
    domains, objectives = problem.network.domains, {}
    for values in brute_force(problem):
        genes = tuple(domain.index[value] for domain, value in zip(domains, values))
        objectives[genes] = problem.objective_of(dict(zip(problem.variables, values)))
    return problem, objectives


def solvable():
    return [(seed, *known(seed)) for seed in SEEDS if len(known(seed)[1]) > 1]


def placed(problem, genes):
    sites, net = problem.network.derived(cost_network_of)
    labelling = new_labelling(net)
    place(labelling, sites.labels_of(genes))
    return sites, labelling


def test_the_energy_of_a_solution_goes_with_its_objective():
    assert len(solvable()) > 16
    for seed, problem, objectives in solvable():
        sites, labelling = placed(problem, next(iter(objectives)))
        offsets = set()
        for genes, objective in objectives.items():
            place(labelling, sites.labels_of(genes))
            assert tuple(sites.values_of(labelling.labels)) == genes, seed
            offsets.add(
                FINENESS * objective - problem.network.goal.unit * int(labelling.state.energy)
            )
        assert len(offsets) == 1, seed


def test_moves_keep_the_field_as_a_recount_gives_it():
    for seed, problem, objectives in solvable():
        random.seed(seed)
        sites, labelling = placed(problem, next(iter(objectives)))
        for _ in range(5):
            cooling.cool(labelling, labelling.net.penalty / 4, 10.0, 0.5, 3000)
            before = labelling.state.energy
            cooling.cool_regions(labelling, 3, 500.0, 10.0, 300, 2000)
            _, fresh = placed(problem, sites.values_of(labelling.labels))
            assert labelling.state.energy == fresh.state.energy <= before, seed
            assert (labelling.field == fresh.field).all(), seed
            assert (labelling.classes == fresh.classes).all(), seed


def test_chains_alone_keep_all_different_and_find_the_best_order():
    rng, problem = random.Random(1), csp.Problem()
    terms = list(problem.add_variables(range(6), range(6)).values())
    problem.add_constraint(csp.AllDifferent(), terms)
    problem.minimize(sum(_random_cost(rng, pair) for pair in itertools.combinations(terms, 2)))
    orders = itertools.permutations(range(6))
    best = min(problem.objective_of(dict(enumerate(order))) for order in orders)
    random.seed(1)
    sites, labelling = placed(problem, range(6))
    found = []
    for _ in range(10):
        cooling.cool(labelling, 500.0, 5.0, 1.0, 100_000)
        assert sorted(labelling.labels) == [*range(6)]
        found.append(
            problem.objective_of(problem.network.decode(sites.values_of(labelling.labels)))
        )
    assert min(found) == best


def test_messages_solve_a_chain_of_variables():
    for seed in range(5):
        rng, problem = random.Random(seed), csp.Problem()
        terms = problem.add_variables(range(5), range(4)).values()
        problem.minimize(sum(_random_cost(rng, pair) for pair in itertools.pairwise(terms)))
        sites, net = problem.network.derived(cost_network_of)
        state = messages.new_messages(net)
        noise = 3 * np.random.default_rng(seed).random(len(net.unary))
        for sweep in range(60):
            messages.sweep_messages(state, noise, sweep % 2 == 0, sweep / 100)
        every = itertools.product(range(4), repeat=5)
        best = min(problem.objective_of(dict(enumerate(values))) for values in every)
        found = problem.network.decode(sites.values_of(state.labels))
        assert problem.objective_of(found) == best, seed


def test_a_child_of_partition_crossover_is_as_good_as_either_parent():
    for seed, problem, objectives in solvable():
        rng = random.Random(seed)
        for _ in range(5):
            first, second = rng.sample(list(objectives), 2)
            child, twin = operators.cxPartition(list(first), list(second), problem.network)
            assert tuple(twin) == second
            assert objectives[tuple(child)] <= objectives[first], seed
            if seed % 2:  # there, no price can be too low
                assert objectives[tuple(child)] <= objectives[second], seed


def test_partition_crossover_takes_the_better_of_each_part():
    problem = csp.Problem()
    a, b, c, d = problem.add_variables("abcd", range(2)).values()
    problem.minimize(9 * (a != b) + 9 * (c != d) + a + (1 - c))
    child, _ = operators.cxPartition([0, 0, 0, 0], [1, 1, 1, 1], problem.network)
    assert child == [0, 0, 1, 1]


@pytest.mark.parametrize("algorithm", ["memetic", "local-search", "auto"])
def test_the_optimum_is_that_of_brute_force(algorithm):
    for seed, problem, objectives in solvable()[:12]:
        result = csp.solve(problem, algorithm, seed=seed, max_evaluations=400_000)
        assert result.objective == min(objectives.values()), seed
        assert result.evaluations <= 400_000
        assert result.optimal or algorithm != "auto"


@pytest.mark.parametrize("without", ["nothing", "population", "crossover", "annealing", "regions"])
def test_a_seed_repeats_under_a_limit_on_work(without):
    problem, objectives = known(2)
    settings = {"seed": 5, "max_generations": 12, "time_limit": 1000, "without": without}
    first, second = (csp.solve(problem, "memetic", **settings) for _ in range(2))
    assert (first.assignment, first.evaluations) == (second.assignment, second.evaluations)
    assert first.objective == min(objectives.values())


@pytest.mark.parametrize("mutate", ["mutImprove", "mutAnneal", "mutNeighbourhood"])
def test_the_operators_work_in_a_plain_deap_loop(mutate):
    problem, objectives = known(3)
    if not hasattr(creator, "TabledGenes"):
        creator.create("TabledFitness", base.Fitness, weights=(-1, -1))
        creator.create("TabledGenes", list, fitness=creator.TabledFitness)
    toolbox, network = base.Toolbox(), problem.network
    toolbox.register("evaluate", operators.evalObjective, network=network)
    toolbox.register("mate", operators.cxPartition, network=network)
    toolbox.register("mutate", getattr(operators, mutate), network=network)
    toolbox.register("select", tools.selTournament, tournsize=2)
    random.seed(1)
    population = [creator.TabledGenes(map(random.randrange, network.sizes)) for _ in range(4)]
    population, _ = algorithms.eaSimple(population, toolbox, 0.5, 1.0, 2, verbose=False)
    assert tools.selBest(population, 1)[0].fitness.values == (0, min(objectives.values()))
