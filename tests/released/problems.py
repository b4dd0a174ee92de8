"""Small problems of every sort. The releases run this file too, so it uses only what they had."""

from datetime import datetime, timedelta
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import deap_csp
from deap_csp import ANY, AllDifferent, Linear, Problem, Table, generators

HAS_TERMS = hasattr(deap_csp, "Term")
HOUR = timedelta(hours=1)


def is_apart(first, second):
    return abs(first - second) > 1


def spread(assignment):
    return sum((value - 1) ** 2 * place for place, value in enumerate(assignment.values(), 1))


def binary():
    problem = Problem("binary")
    problem.add_variables("abcd", range(5))
    problem.add_variable(("day", 1), ["mon", "tue"])
    problem.add_constraint(is_apart, "ab", "apart")
    problem.add_constraint(AllDifferent(), "bcd")
    problem.add_constraint(Table([(0, "mon"), (ANY, "tue")]), ["a", ("day", 1)])
    problem.add_constraint(Table([(3,)], allowed=False), "d")
    return problem


def colouring():
    return generators.colorable(6, 8, 3, seed=1)


def nary():
    problem = Problem("nary")
    problem.add_variables("abcd", range(4))
    problem.add_constraint(Linear([1, 2, 3, 0.5], "<=", 9))
    problem.add_constraint(Table([(0, 1, 2), (ANY, 0, 0)], allowed=False), "abc")
    problem.add_constraint(is_apart, "ad")
    return problem


def impossible():
    problem = Problem("impossible")
    problem.add_variables("abc", range(3))
    for first, second in combinations("abc", 2):
        problem.add_constraint(is_apart, [first, second], first + second)
    return problem


def xcsp3_of_the_first_release():
    return deap_csp.load(Path(__file__).with_name("expressions.xml"))


def terms():
    problem = Problem("terms")
    a, b, c, d = problem.add_variables("abcd", range(4)).values()
    problem.add_constraint((a * b + c // 2 >= 2) | (d % 2 == 0))
    problem.add_constraint(deap_csp.element([a, 3, c, 1], d) != b)
    problem.add_constraint((a == 1).implies(b.isin({0, 2}) ^ c.between(1, 2)))
    problem.add_constraint(deap_csp.distinct([a, b, c, d]) >= 2)
    problem.add_constraint(deap_csp.maximum([a, b]) - deap_csp.minimum([c, d]) < 3)
    problem.add_constraint(a.map([5, 1, 4, 2]) + deap_csp.apply(is_apart, b, c) > abs(d - 2))
    return problem


def sequences():
    problem = Problem("sequences")
    problem.add_variables(range(5), range(5))
    problem.add_constraint(deap_csp.Circuit())
    parities = [(state, value, (state + value) % 2) for state in (0, 1) for value in range(5)]
    problem.add_constraint(deap_csp.Regular(parities, 0, [1]), [0, 1, 2])
    problem.add_constraint(AllDifferent(exempt=[0]), [problem[0], problem[1], problem[2] - 1])
    return problem


def wishes():
    problem = binary()
    problem.add_constraint(problem["a"] == problem["c"], name="together", weight=Decimal("1.5"))
    problem.add_constraint(is_apart, "bd", weight=2)
    problem.add_constraint(Table([(1, 1)]), "bc", weight=4)
    return problem


def objective():
    problem = nary()
    problem.maximize(3 * problem["a"] + problem["b"] * problem["c"] - 0.5 * problem["d"])
    problem.add_constraint(AllDifferent(), "abc", weight=2)
    return problem


def function_objective():
    problem = nary()
    problem.minimize(spread)
    return problem


def tasks():
    problem = Problem("tasks")
    a, b, c = problem.add_variables("abc", range(6)).values()
    length = problem.add_variable("length", [1, 2])
    problem.add_constraint(deap_csp.NoOverlap([2, length]), [a, b])
    problem.add_constraint(deap_csp.Cumulative([2, 1, 3], [1, 2, 2], 3), [a, b, c])
    problem.minimize(deap_csp.maximum([a + 2, b + length, c + 3]))
    return problem


def datetimes():
    problem = Problem("datetimes")
    hours = [datetime(2025, 3, 1) + HOUR * hour for hour in range(300)]
    long, short = problem.add_variable("long", hours), problem.add_variable("short", hours[:3])
    problem.add_constraint(deap_csp.NoOverlap([3 * HOUR, 2 * HOUR]), [long, short])
    problem.add_constraint(long <= short + 5 * HOUR)
    return problem


def cost_functions():
    """The file's upper bound rules out some assignments that break no constraint."""
    return deap_csp.load(Path(__file__).with_name("capped.wcsp"))


def xcsp3():
    return deap_csp.load(Path(__file__).with_name("globals.xml"))


FIRST = [binary, colouring, nary, impossible, xcsp3_of_the_first_release]
LATER = [terms, sequences, wishes, objective, function_objective, tasks, datetimes]
LATER += [cost_functions, xcsp3]
PROBLEMS = {make.__name__: make for make in FIRST + LATER * HAS_TERMS}
STUDIED = ["mac", "ga", "auto", "memetic", "local-search"]
STUDY = {"runs": 1, "max_evaluations": 50, "jobs": 1, "report": False, "progress": False}
