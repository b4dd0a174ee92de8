"""Each style of the tree, its probes and its parts, against schedules listed one by one."""

import itertools
import random
from functools import cache

import networkx as nx
import pytest

import deap_csp as csp
from deap_csp.evaluation.costs import exact_cost
from deap_csp.operators import mutNeighbourhood
from deap_csp.randomness import seeded
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.search.lns.engine import NeighbourhoodSearch
from deap_csp.search.mac import strategies
from deap_csp.search.mac.bounding import BranchAndBound
from deap_csp.search.mac.engines import TreeSearch
from deap_csp.search.mac.restarts import Techniques
from deap_csp.search.mac.tuning import Tuning


def routes(seed, jobs, machines):
    rng = random.Random(seed)
    return [
        [(machine, rng.randint(5, 40)) for machine in rng.sample(range(machines), machines)]
        for _ in range(jobs)
    ]


def job_shop(seed, jobs=4, machines=3, deadline=None):
    problem, tasks, ends = csp.Problem(), [[] for _ in range(machines)], []
    for job, route in enumerate(routes(seed, jobs, machines)):
        end = 0
        for machine, length in route:
            start = problem.add_variable((job, machine), range(40 * jobs * machines))
            problem.add_constraint(start >= end)
            tasks[machine].append((start, length))
            end = start + length
        ends.append(end)
    for starts, lengths in (zip(*each) for each in tasks):
        problem.add_constraint(csp.NoOverlap(lengths), starts)
    if deadline is None:
        problem.minimize(csp.maximum(ends))
    else:
        problem.add_constraint(csp.maximum(ends) <= deadline)
    return problem


@cache
def shortest_makespan(seed):
    """Place the steps in every order that the jobs allow, each as early as it can be."""
    shop = routes(seed, 4, 3)

    @cache
    def finish(done, jobs_free, machines_free):
        ends = []
        for job in (job for job in range(4) if done[job] < 3):
            machine, length = shop[job][done[job]]
            end = max(jobs_free[job], machines_free[machine]) + length
            parts = zip(
                (done, jobs_free, machines_free), (job, job, machine), (done[job] + 1, end, end)
            )
            ends.append(finish(*((*old[:at], new, *old[at + 1 :]) for old, at, new in parts)))
        return min(ends, default=max(jobs_free))

    return finish((0,) * 4, (0,) * 4, (0,) * 3)


def named(strategy):
    return f"{strategy.order}-{strategy.values}-{strategy.is_relaxed}"


@pytest.mark.parametrize("strategy", strategies.SATISFYING, ids=named)
def test_each_style_alone_decides_a_deadline(strategy, monkeypatch):
    monkeypatch.setattr(strategies, "SATISFYING", {strategy: 1})
    for margin, status in [(0, "SAT"), (-1, "UNSAT")]:
        problem = job_shop(0, deadline=shortest_makespan(0) + margin)
        assert csp.solve(problem, seed=1, parts="tree").status == status


@pytest.mark.parametrize("strategy", [*strategies.OPTIMISING][1:], ids=named)
@pytest.mark.parametrize("probing", [0, 100])
def test_each_style_alone_proves_the_optimum(strategy, probing, monkeypatch):
    monkeypatch.setattr(strategies, "OPTIMISING", {strategy: 1})
    monkeypatch.setattr(Tuning, "PROBING", probing)
    for seed in range(2):
        result = csp.solve(job_shop(seed), seed=seed, parts="tree")
        assert (result.objective, result.optimal) == (shortest_makespan(seed), True)


@pytest.mark.parametrize("seed", range(2))
def test_parts_of_a_poor_schedule_lead_to_the_best(seed):
    problem = job_shop(seed)
    lengths = [length for route in routes(seed, 4, 3) for _, length in route]
    in_turn = dict(zip(problem.variables, itertools.accumulate([0, *lengths])))
    network = problem.network
    genes = [domain.index[in_turn[name]] for name, domain in zip(network.names, network.domains)]
    budget = Budget(network, optimises=True)
    with seeded(seed):
        better = NeighbourhoodSearch(budget).improve(genes, 20_000_000)
    schedule = network.decode(better.tolist())
    assert problem.violated(schedule) == []
    assert problem.objective_of(schedule) == shortest_makespan(seed) < sum(lengths)
    assert exact_cost(network, better) == budget.incumbent.cost


def test_a_cycle_of_precedences_fails_at_once_however_far_the_horizon():
    problem = csp.Problem()
    times = problem.add_variables(range(20), range(90_000))
    for earlier, later in nx.cycle_graph(20, nx.DiGraph).edges:
        problem.add_constraint(times[earlier] + (earlier == 0) <= times[later])
    budget = Budget(problem.network)
    tree = TreeSearch(budget, Techniques())
    with pytest.raises(Stop, match="unsatisfiable"):
        tree.run_for(UNLIMITED)
    assert tree.mac.work < 90_000


def test_a_seed_repeats_under_a_limit_on_work():
    problem = job_shop(3, jobs=12, machines=10)
    one, other = (csp.solve(problem, seed=5, max_evaluations=30_000) for _ in range(2))
    assert not one.optimal
    assert (one.assignment, one.nodes, one.bound) == (other.assignment, other.nodes, other.bound)


def test_several_jobs_reach_the_same_proof(monkeypatch):
    monkeypatch.setattr("deap_csp.run.tuning.Tuning.HEAD_START", 1)
    result = csp.solve(job_shop(1), seed=1, jobs=3)
    assert (result.objective, result.optimal) == (shortest_makespan(1), True)


@pytest.mark.parametrize("is_function", [False, True])
def test_a_mutation_finds_the_one_solution_that_propagation_leaves(is_function):
    problem = csp.Problem()
    terms = list(problem.add_variables("abc", range(3)).values())
    problem.add_constraint(terms[0] < terms[1])
    problem.add_constraint(terms[1] < terms[2])
    problem.minimize((lambda values: sum(values.values())) if is_function else sum(terms))
    assert list(mutNeighbourhood([2, 2, 2], problem.network)[0]) == [0, 1, 2]


@pytest.mark.parametrize("seed", range(6))
def test_the_destructive_bound_lies_between_the_busiest_machine_and_the_optimum(seed):
    budget = Budget(job_shop(seed).network, optimises=True)
    BranchAndBound(budget, Techniques(), budget.goal.priced)._bisect()
    steps = list(itertools.chain(*routes(seed, 4, 3)))
    busiest = max(sum(length for own, length in steps if own == machine) for machine in range(3))
    bound = budget.incumbent.objective_at(budget.incumbent.lower_bound)
    assert busiest <= bound <= shortest_makespan(seed)
