"""Figure 1 of Karim and Mouhoub, and their permutation GA."""

import random
from collections import Counter

import pytest
from deap import tools
from hypothesis import given

from deap_csp import generators, make_toolbox, solve
from deap_csp.algorithms.papers.coevolution import Coevolution, CoevolutionParameters
from deap_csp.run.budget import Budget
from tests.oracle import random_problem, seeds

UNSOLVABLE = generators.model_b(10, 3, 1, 0.6, seed=1)


def counting(toolbox, calls, *aliases):
    for alias in aliases:

        def counted(*arguments, alias=alias, operator=getattr(toolbox, alias)):  # noqa: B008
            calls[alias] += 1
            return operator(*arguments)

        toolbox.register(alias, counted)
    return toolbox


@pytest.mark.parametrize("algorithm", ["coevolution", "coevo-mac"])
def test_a_generation_is_twenty_encounters_and_one_child(algorithm):
    calls = Counter()
    toolbox = counting(make_toolbox(UNSOLVABLE, algorithm), calls, "encounter", "update", "mate")
    settings = {"max_generations" if algorithm == "coevolution" else "generations": 7}
    result = solve(UNSOLVABLE, algorithm, seed=1, toolbox=toolbox, crossover_rate=1, **settings)
    assert (result.generations, result.evaluations) == (7, 50 + 7)
    assert calls == {"update": 7 * 20, "encounter": 7 * 20 + (50 + 7) * 10, "mate": 7}
    assert len(result.logbook) == 8


def test_the_child_takes_the_place_of_the_worst_solution():
    random.seed(1)
    parameters = CoevolutionParameters(encounters=0)
    toolbox = make_toolbox(UNSOLVABLE, "coevolution")
    run = Coevolution(parameters, Budget(UNSOLVABLE.network), toolbox)
    solutions = run.populate(8)
    for _ in range(20):
        before, [worst] = list(solutions), tools.selWorst(solutions, 1)
        solutions = run.breed(solutions)
        [(gone, child)] = [pair for pair in zip(before, solutions) if pair[0] is not pair[1]]
        assert gone is worst
        assert len(child.history) == 10
        assert child.fitness.values == (child.history.count(-1),)
        run.record(solutions)
        violations = [len(UNSOLVABLE.violated(toolbox.decode(each))) for each in solutions]
        assert run.logbook[-1]["min"] == min(violations)


def test_only_the_selected_constraint_has_further_encounters():
    toolbox, met = make_toolbox(UNSOLVABLE, "coevolution"), set()
    toolbox.register("select_constraint", lambda constraints, k: [constraints[3]] * k)
    toolbox.register("update", lambda solution, constraint, score: met.add(constraint.edge))
    solve(UNSOLVABLE, "coevolution", toolbox=toolbox, max_generations=2)
    assert met == {3}


@given(seeds)
def test_the_permutation_decoder_of_section_3(seed):
    problem = random_problem(seed, tightness=0.5)
    order = random.Random(seed).sample(problem.variables, 6)
    partial = {}
    for x in order:
        due = [c for c in problem.constraints if x in c.scope and set(c.scope) <= {x, *partial}]
        for value in problem.domains[x]:
            if all(constraint.holds({**partial, x: value}) for constraint in due):
                partial[x] = value
                break
    toolbox = make_toolbox(problem, "permutation-ga")
    assert toolbox.evaluate(order) == (6 - len(partial),)
    assert toolbox.decode(order).items() >= partial.items()


@pytest.mark.parametrize("seed", range(3))
def test_coevolution_is_a_solver(seed):
    for problem in generators.kanoh(2, seed=seed), generators.colorable(30, 60, 3, seed=seed):
        assert solve(problem, "coevolution", seed=seed, max_generations=1000).status == "SAT"


def test_default_encounters_are_compiled_and_counted(monkeypatch):
    monkeypatch.setattr(Coevolution, "_compete", None)
    monkeypatch.setattr(Coevolution, "_meet", None)
    result = solve(UNSOLVABLE, "coevolution", seed=1, max_generations=7, repairs=0)
    edges = UNSOLVABLE.network.n_edges
    assert result.checks == 10 * edges + (50 + 7) * (10 + edges) + 7 * 20


@pytest.mark.parametrize("alias", ["select", "select_constraint", "encounter", "update", "repair"])
def test_each_operator_can_be_replaced_alone(alias):
    calls = Counter()
    toolbox = counting(make_toolbox(UNSOLVABLE, "coevolution"), calls, alias)
    solve(UNSOLVABLE, "coevolution", seed=1, toolbox=toolbox, max_generations=3)
    assert calls[alias] >= (3 if alias == "repair" else 3 * 20)


def test_repairs_can_be_unbounded():
    assert solve(UNSOLVABLE, "coevolution", repairs=10**30, max_generations=2).generations == 2
