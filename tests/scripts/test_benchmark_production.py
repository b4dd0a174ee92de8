"""The production plans of the benchmark: their checker, and their statements."""

import pytest

import deap_csp
from scripts.benchmarks.models.production import FORMS, Plant, checked_cost, generated, problem_of

PLANT = Plant([[5, 0, 7], [1, 2, 3]], [2, 1], [100, 10], [1, 3], capacity=25)


def test_the_checker_prices_a_plan_and_rejects_a_broken_one():
    assert checked_cost(PLANT, [[12, 0, 0], [1, 2, 3]]) == 100 + 14 + 30
    assert checked_cost(PLANT, [[12, 0, 0], [2, 1, 3]]) is None  # over the capacity
    assert checked_cost(PLANT, [[5, 0, 6], [1, 2, 3]]) is None  # short of the demand


@pytest.mark.parametrize("form", FORMS)
def test_each_form_states_the_same_plan(form):
    problem, plan = problem_of(PLANT, form)
    result = deap_csp.solve(problem, seed=1)
    quantities = [[*map(result.value, row)] for row in plan]
    assert result.optimal
    assert checked_cost(PLANT, quantities) == result.objective == 143


def test_a_generated_plant_has_the_capacity_for_its_demand():
    for plant in map(generated, range(1, 7)):
        spare = 0
        for month in zip(*plant.demands):
            spare += plant.capacity - sum(by * it for by, it in zip(plant.hours, month))
            assert spare >= 0
