"""A Python function on starts with a long horizon is called during the search."""

import pickle
import sys
import threading
from datetime import datetime, timedelta

import pytest

import deap_csp
from deap_csp import InputError, NoOverlap, Problem, apply
from deap_csp.evaluation.evaluators import total_violation

MONDAY, MINUTE = datetime(2025, 1, 6), timedelta(minutes=1)


def shop(starts=range(20_000), length=5):
    problem = Problem()
    problem.add_resource("lathe")
    return problem, *(problem.add_task(name, starts, length, "lathe") for name in "abc")


def kinds_of(problem):
    network = problem.network
    return [it.kind for it in (network.goal.priced if network.goal else network).primitives]


def is_odd(*starts):
    return sum(starts) % 2 == 1


@pytest.mark.parametrize(
    "rule",
    [
        lambda a, b, c: (is_odd, [a.start, b.start]),
        lambda a, b, c: (is_odd, [a.start, b.start, c.start]),
        lambda a, b, c: (is_odd, [a.start, a.start, b.end]),
        lambda a, b, c: [apply(is_odd, a.end, b.start)],
        lambda a, b, c: [(apply(max, a.start, b.start) > 9) | (c.start > 100)],
        lambda a, b, c: [(a.end <= b.start) & apply(is_odd, a.start, b.start)],
    ],
)
@pytest.mark.parametrize("weight", [None, 1])
def test_a_rule_or_a_wish_is_met(rule, weight):
    problem, *tasks = shop()
    problem.add_constraint(*rule(*tasks), weight=weight)
    assert kinds_of(problem).count("callback") == 1
    result = deap_csp.solve(problem, seed=1, max_evaluations=10**5)
    assert result.status == "SAT"
    assert not problem.violated(result.assignment, soft=True)


def test_the_rest_of_a_conjunction_is_still_propagated():
    problem, a, b, _ = shop()
    problem.add_constraint((a.end <= b.start) & apply(is_odd, a.start, b.start))
    assert "sum" in kinds_of(problem)


def test_it_gets_the_users_own_values():
    problem, a, b, _ = shop([MONDAY + it * MINUTE for it in range(5000)], 5 * MINUTE)
    problem.add_constraint(lambda one, other: one.hour != other.hour, [a.start, b.start])
    result = deap_csp.solve(problem, seed=1, max_evaluations=10**5)
    assert result.value(a.start).hour != result.value(b.start).hour


def test_what_is_quick_to_tabulate_is_a_table():
    problem, a, b, _ = shop(range(200))
    problem.add_constraint(is_odd, [a.start, b.start])
    assert "callback" not in kinds_of(problem)
    problem, a, b, _ = shop(range(5000))
    problem.add_constraint((a.start - b.start).map(is_odd))
    assert "callback" not in kinds_of(problem)


def test_only_a_schedule_takes_a_function_that_is_too_wide():
    problem = Problem()
    problem.add_variables("abc", range(1000))
    problem.add_constraint(is_odd, ["a", "b", "c"])
    with pytest.raises(InputError, match="too wide to enumerate"):
        problem.refresh()
    problem.add_constraint(NoOverlap([1, 1]), ["a", "b"])
    assert "callback" in kinds_of(problem)


@pytest.mark.parametrize("algorithm", ["auto", "mac", "local-search"])
def test_what_it_raises_comes_out_with_the_constraint_and_the_values(algorithm):
    problem, a, b, _ = shop()
    problem.add_constraint(lambda one, other: one / 0, [a.start, b.start], "ratio")
    message = r"constraint ratio \(a.start, b.start\): .* ZeroDivisionError on the values \(\d+, "
    with pytest.raises(InputError, match=message) as raised:
        deap_csp.solve(problem, algorithm, seed=1, max_evaluations=10**4)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


def test_ctrl_c_within_it_ends_the_run():
    calls = []

    def impatient(one, other):
        calls.append(one)
        if len(calls) == 50:
            raise KeyboardInterrupt
        return False

    problem, a, b, _ = shop()
    problem.add_constraint(impatient, [a.start, b.start])
    assert deap_csp.solve(problem, seed=1, max_evaluations=10**4).stop_reason == "interrupted"


def test_a_network_pickles_with_a_lambda_and_serves_threads_without_a_leak():
    problem, a, b, _ = shop()
    problem.add_constraint(lambda one, other: (one + other) % 7 == 0, [a.start, b.start])
    network, found = pickle.loads(pickle.dumps(problem.network)), []
    del problem

    def judge():
        found.append([total_violation(network, [500, it, 0]) for it in range(1000, 3000)])

    threads = [threading.Thread(target=judge) for _ in range(3)]
    judge()
    blocks = sys.getallocatedblocks()
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sys.getallocatedblocks() - blocks < 2000
    assert found == [[int((500 + it) % 7 != 0) for it in range(1000, 3000)]] * 4


def test_explain_keeps_it_a_callback_when_it_drops_the_resources():
    problem, a, b, _ = shop()
    problem.add_constraint(is_odd, [a.start, b.start], "odd")
    problem.add_constraint(a.start <= 0, name="a")
    problem.add_constraint(b.start.isin([10, 20]), name="b")
    conflict = deap_csp.explain(problem)
    assert ([it.name for it in conflict], conflict.minimal) == (["odd", "a", "b"], True)
