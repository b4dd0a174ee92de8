"""Wishes on tasks, which a peak of the load decides."""

import itertools
import random

import pytest

from deap_csp import Cumulative, NoOverlap, Problem, solve
from deap_csp.compiler.flattening import reification
from deap_csp.evaluation.evaluators import violation_and_cost
from tests.constraints.samples import Maker, sample
from tests.jit.test_kernels import python


def no_overlap(seed):
    make = Maker(seed)
    starts = make.variables(4, 0, 6, 3)
    make.add(NoOverlap([make.amount(0, 3) for _ in starts]), starts, weight=3)
    return make.problem


@pytest.mark.parametrize("make", [no_overlap, lambda seed: sample("peak", seed)])
@pytest.mark.parametrize("seed", range(10))
def test_costs_and_optima_are_those_of_brute_force(make, seed, monkeypatch):
    monkeypatch.setattr(reification, "_MOST_PAIRED", 0)
    problem = make(seed)
    problem.minimize(sum(problem[name] for name in list(problem.variables)[:2]))
    goal, objectives = problem.network.goal, []
    for genes in itertools.product(*map(range, goal.priced.sizes)):
        objectives.append(problem.objective_of(goal.priced.decode(genes)))
        violation, cost = violation_and_cost(goal.priced, genes)
        assert (violation, goal.objective_at(cost)) == (0, objectives[-1])
    result = solve(problem, "mac", seed=seed)
    assert (result.objective, result.optimal) == (min(objectives), True)


@pytest.mark.parametrize("is_alone", [True, False])
def test_a_wish_on_many_tasks_needs_nothing_for_a_pair_of_them(is_alone):
    rng, problem = random.Random(0), Problem()
    starts = problem.add_variables(range(100), range(1000)).values()
    lengths, heights = ([rng.randint(1, 9) for _ in starts] for _ in range(2))
    relation = NoOverlap(lengths) if is_alone else Cumulative(lengths, heights, 12)
    problem.add_constraint(relation, starts, weight=1)
    assert len(problem.network.goal.priced.primitives) <= 5
    assert solve(problem, seed=1, max_nodes=5000).objective == 0


def test_a_wish_can_follow_a_hard_rule_in_one_process():
    """Its propagator has a copy of that of `cumulative`, which is then loaded already."""
    script = """
import deap_csp
for weight in (None, 2):
    problem = deap_csp.Problem()
    starts = list(problem.add_variables("abc", range(50)).values())
    problem.add_constraint(deap_csp.Cumulative([2, 2, 3], [1, 1, 1], 1), starts, weight=weight)
    print(deap_csp.solve(problem, "mac").objective)
"""
    assert python(script).split() == ["None", "0"]
