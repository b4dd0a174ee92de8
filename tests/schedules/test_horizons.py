"""A schedule keeps nothing for each moment of its horizon."""

import operator
import tracemalloc
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import deap_csp
from deap_csp import Cumulative, InputError, NoOverlap, Problem, limits, maximum
from deap_csp.compiler.horizons import fits_per_value
from deap_csp.evaluation.evaluators import violation_and_cost

MONDAY, MINUTE = datetime(2025, 1, 6), timedelta(minutes=1)
TASKS, HORIZON = 80, 10**7


def with_tasks(problem, starts, unit, capacity):
    problem.add_resource("r", capacity)
    return [problem.add_task(name, starts, 3 * unit, "r").start for name in range(TASKS)]


def with_starts(problem, starts, unit, capacity):
    terms, lengths = list(problem.add_variables(range(TASKS), starts).values()), [3 * unit] * TASKS
    relation = NoOverlap(lengths) if capacity == 1 else Cumulative(lengths, [1] * TASKS, capacity)
    problem.add_constraint(relation, terms)
    return terms


def chain(state, starts, unit=1, capacity=1):
    """Task i is released at i, is due at 2i, and must end by the horizon less i."""
    problem, origin = Problem(), starts[0]
    terms = state(problem, starts, unit, capacity)
    ends = [start + 3 * unit for start in terms]
    for place, (start, end) in enumerate(zip(terms, ends)):
        problem.add_constraint(start >= origin + place * unit)
        problem.add_constraint(end <= starts[-1 - place])
    for first, second in pairwise(terms):
        problem.add_constraint(first < second)
    dues = [origin + 2 * place * unit for place in range(TASKS)]
    problem.minimize(sum(maximum((end - due) // unit, 0) for end, due in zip(ends, dues)))
    return problem


@pytest.mark.parametrize("state", [with_tasks, with_starts])
@pytest.mark.parametrize("capacity", [1, 2])
@pytest.mark.parametrize("has_dates", [False, True])
def test_a_long_horizon_takes_no_memory(state, capacity, has_dates):
    starts = pd.date_range(MONDAY, periods=10**6, freq="min") if has_dates else range(HORIZON)
    unit = MINUTE if has_dates else 1
    assert chain(state, starts[:5000], unit, capacity).network  # for the imports
    tracemalloc.start()
    try:
        problem = chain(state, starts, unit, capacity)
        network = problem.network
        plan = {name: starts[3 * place] for place, name in enumerate(problem.variables)}
        assert problem.violated(plan) == []
        assert tracemalloc.get_traced_memory()[1] < 2 * 10**6
    finally:
        tracemalloc.stop()
    lateness = sum(place + 3 for place in range(TASKS))
    violation, cost = violation_and_cost(network.goal.priced, [2 * it for it in range(TASKS)])
    assert (violation, network.goal.reported(cost)) == (0, lateness)
    assert problem.objective_of(plan) == lateness


@pytest.mark.parametrize("algorithm", ["mac", "local-search"])
def test_a_search_refuses_a_long_horizon_only_where_it_is_listed(algorithm, monkeypatch):
    monkeypatch.setattr(limits, "network_bytes", 2**25)
    problem = chain(with_tasks, range(HORIZON))
    assert fits_per_value(problem.network)
    assert deap_csp.solve(problem, algorithm, max_evaluations=1000, seed=1).assignment
    problem = chain(with_tasks, range(90_000))
    assert not fits_per_value(problem.network)
    with pytest.raises(InputError, match=r"a search among the variables' .* network_bytes"):
        deap_csp.solve(problem, algorithm, max_evaluations=10)


def test_listed_starts_keep_to_the_limit_on_a_domain():
    problem = Problem()
    with pytest.raises(InputError, match=r"task 'a': a domain of 100,001 values.*domain_size"):
        problem.add_task("a", [0, *range(2, limits.domain_size + 2)], 1)


@given(
    st.sampled_from([range(5000), range(-7, 15_000, 3), range(9000, 0, -2)]),
    st.sampled_from([operator.le, operator.lt, operator.ge, operator.gt, operator.eq]),
    st.integers(-3, 3),
    st.integers(-10_000, 30_000),
    st.booleans(),
)
def test_a_bound_leaves_the_values_that_meet_it(numbers, compare, factor, bound, has_dates):
    def holds(value):
        if has_dates:
            return compare((value - MONDAY) * abs(factor), bound * MINUTE / 2)
        return compare(factor * value + 1, bound)

    values = [MONDAY + it * MINUTE for it in numbers] if has_dates else numbers
    problem = Problem()
    problem.add_constraint(holds(problem.add_variable("x", values)))
    assert list(problem.network.domains[0]) == list(filter(holds, values))


@pytest.mark.parametrize("kind", [list, np.array])
def test_a_list_of_starts_that_is_refilled_is_read_again(kind):
    problem, starts = Problem(), kind(range(5000))
    problem.add_task("a", starts, 1)
    problem.add_task("b", starts, 1)
    starts[:] = range(1, 5001)
    problem.add_task("c", starts, 1)
    assert [domain[0] for domain in problem.domains.values()] == [0, 0, 1]
