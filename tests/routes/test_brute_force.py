"""Small routing problems of every feature, against plain Python."""

import random

import pytest

import deap_csp
from deap_csp.evaluation.costs import exact_cost
from deap_csp.evaluation.evaluators import total_violation
from tests.routes.samples import FEATURES, SHAPES, indices_of, sample

pytestmark = pytest.mark.filterwarnings("error")
EACH = [
    *(pytest.param(seed, None, id=str(seed)) for seed in range(40)),
    *(
        pytest.param(seed, {feature, *random.Random(seed).sample(SHAPES, 2)}, id=feature)
        for seed, feature in enumerate(FEATURES, 100)
    ),
]


@pytest.mark.parametrize(("seed", "features"), EACH)
def test_the_tree_finds_each_plan_once_and_proves_the_best(seed, features):
    made = sample(seed, features, stops=features and 4)
    sound = made.solutions()
    assert sorted(map(made.plan_of, deap_csp.solutions(made.problem))) == sorted(sound)
    assert deap_csp.count(made.problem) == len(sound)
    result = deap_csp.solve(made.problem, "mac", seed=seed)
    assert result.status == ("SAT" if sound else "UNSAT")
    if sound and made.problem.sense:
        assert result.optimal and result.objective == float(min(map(made.cost, sound)))


@pytest.mark.parametrize(("seed", "features"), EACH)
def test_the_evaluator_judges_a_plan_as_plain_python_does(seed, features):
    made, chance = sample(seed, features, stops=features and 5), random.Random(seed)
    network = made.problem.network
    for plan in [made.hidden, *(made.random_plan(chance) for _ in range(10))]:
        indices = indices_of(network, made.assignment_of(plan))
        assert made.is_sound(plan) == (
            indices is not None and not total_violation(network, indices)
        )
        if indices is not None and network.goal is not None:
            assert network.goal.objective_at(exact_cost(network, indices)) == made.cost(plan)
