import os
import random
import signal
import threading
from dataclasses import fields

import networkx as nx
import pytest
from deap import algorithms, tools

from deap_csp import AllDifferent, Problem, generators, make_toolbox, solve
from deap_csp.algorithms.default import auto
from deap_csp.algorithms.default.memetic import MemeticSearch
from deap_csp.graph import coloring_problem
from deap_csp.operators import Individual, cxGreedyPartition, mutLocalSearch
from deap_csp.operators.partition import partition_distance
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.run.tuning import Tuning

HOPELESS = generators.model_b(60, 20, 0.5, 0.2, seed=1)
SWITCHES = [field.name for field in fields(auto.AutoParameters) if field.default is True]


@pytest.fixture
def no_head_start(monkeypatch):
    monkeypatch.setattr(Tuning, "HEAD_START", 1)


@pytest.mark.parametrize("switch", SWITCHES)
def test_no_switch_changes_an_answer(switch, no_head_start):
    for seed in range(4):
        for problem in (
            generators.model_b(18, 8, 0.7, 0.24, seed=seed),
            generators.qcp(9, 40, seed=seed),
        ):
            assert (
                solve(problem, seed=seed, **{switch: False}).status == solve(problem, "mac").status
            )


def test_a_seed_repeats_across_both_parts():
    first, second = (solve(HOPELESS, seed=3, max_evaluations=300_000) for _ in range(2))
    assert first.nodes > 0 < first.generations
    assert (first.assignment, first.nodes, first.checks) == (
        second.assignment,
        second.nodes,
        second.checks,
    )


def test_a_hopeless_tree_gets_a_small_share():
    short, long = (solve(HOPELESS, seed=1, max_evaluations=n) for n in (10**6, 3 * 10**6))
    assert 0 < long.nodes - short.nodes < 2 * 10**6 / 100


@pytest.mark.parametrize("jobs", [1, 2, 3])
def test_threads_give_the_answers_and_keep_the_limits(jobs, no_head_start):
    threads = set(threading.enumerate())  # those of earlier tests may end meanwhile
    planted = generators.model_rb(35, 0.8, 2.78, 0.25, forced=True, seed=2)
    assert solve(planted, seed=1, jobs=jobs).status == "SAT"
    assert solve(generators.model_b(30, 10, 0.6, 0.25, seed=1), jobs=jobs).status == "UNSAT"
    result = solve(HOPELESS, jobs=jobs, max_evaluations=50_000, max_nodes=10**9)
    assert (result.stop_reason, result.evaluations <= 50_000) == ("max_evaluations", True)
    assert result.violations == len(HOPELESS.violated(result.assignment)) > 0
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize(("algorithm", "jobs"), [("auto", 1), ("auto", 3), ("mac", 1)])
def test_ctrl_c_returns_the_best_assignment(algorithm, jobs):
    def press(progress):
        if progress.nodes > 0:
            os.kill(os.getpid(), signal.SIGINT)

    result = solve(HOPELESS, algorithm, jobs=jobs, callback=press, time_limit=60)
    assert (result.status, result.stop_reason) == ("UNKNOWN", "interrupted")
    assert result.violations == len(HOPELESS.violated(result.assignment))


def test_greedy_partition_crossover_on_the_example_of_galinier_and_hao():
    def colouring(*classes):
        return Individual(
            next(at for at, group in enumerate(classes) if v in group) for v in "ABCDEFGHIJ"
        )

    problem = generators.colorable(10, 12, 3, seed=1)
    random.seed(1)
    first, second = colouring("ABC", "DEFG", "HIJ"), colouring("CDEG", "AFI", "BHJ")
    assert partition_distance(first, colouring("HIJ", "ABC", "DEFG")) == 0
    assert partition_distance(first, second) == 4
    child, _ = cxGreedyPartition(first, second, problem.network)
    placed = {vertex: colour for vertex, colour in zip("ABCDEFGHIJ", child) if vertex != "I"}
    assert placed == dict.fromkeys("DEFG", 0) | dict.fromkeys("BHJ", 1) | dict.fromkeys("AC", 2)


@pytest.mark.parametrize("algorithm", ["memetic", "local-search", "auto"])
def test_a_colouring_may_have_loose_variables(algorithm, no_head_start):
    graph = generators.colorable(150, 1000, 5, seed=1)
    problem = Problem()
    problem.add_variable("one value", [0])
    problem.add_variable("many values", range(300))
    problem.add_variables(graph.variables, range(5))
    for constraint in graph.constraints:
        problem.add_constraint(constraint.relation, constraint.scope)
    assert solve(problem, algorithm, seed=1).status == "SAT"


def test_the_improvement_step_works_in_a_users_ga():
    random.seed(1)
    problem = generators.model_rb(25, 0.8, 2.78, 0.25, forced=True, seed=1)
    toolbox = make_toolbox(problem, "ga")
    toolbox.register("mutate", mutLocalSearch, network=problem.network, patience=5000)
    best = tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(n=6), toolbox, 0.5, 1, 4, halloffame=best, verbose=False)
    assert not problem.violated(toolbox.decode(best[0]))


@pytest.mark.parametrize("is_colouring", [False, True])
def test_where_nothing_flows_to_it_the_memetic_part_walks_as_it_would_alone(is_colouring):
    problem = HOPELESS
    if is_colouring:
        problem = coloring_problem(nx.gnp_random_graph(150, 0.5, seed=1), 17)
    both, alone = (
        solve(problem, name, seed=5, max_evaluations=400_000) for name in ("auto", "memetic")
    )
    assert len(both.logbook) > 1 and both.logbook == alone.logbook[: len(both.logbook)]
    assert both.nodes > 0


def test_the_walk_points_the_tree_to_a_hidden_core():
    problem = generators.model_rb(50, 0.8, 2.78, 0.25, forced=True, seed=1)
    core = generators.model_b(10, 30, 1, 0.62, seed=1)
    for name, outer in zip(core.variables, problem.variables):
        problem.add_variable(("core", name), core.domains[name])
        problem.add_constraint(AllDifferent(), [("core", name), outer])
    for constraint in core.constraints:
        problem.add_constraint(constraint.relation, [("core", name) for name in constraint.scope])
    assert solve(problem, seed=1, max_nodes=100_000).status == "UNSAT"
    assert solve(problem, seed=1, max_nodes=100_000, parts="tree").status == "UNKNOWN"


def test_a_tree_that_is_near_a_proof_does_not_wait_for_a_whole_walk(monkeypatch, no_head_start):
    turns, run_for = [], MemeticSearch.run_for

    def noted(member, work):
        turns.append(run_for(member, work))
        return turns[-1]

    monkeypatch.setattr(MemeticSearch, "run_for", noted)
    monkeypatch.setattr("deap_csp.search.local.tuning.Tuning.PATIENCE", 10**7)
    result = solve(generators.model_b(40, 12, 0.5, 0.25, seed=1), seed=1, max_evaluations=10**7)
    assert (result.status, result.generations) == ("UNSAT", 0)
    assert 0 < max(turns) < 2 * WORK_PER_SLICE
