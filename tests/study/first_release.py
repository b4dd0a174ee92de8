"""Problems that the first release could run. This file must keep working with it."""

from itertools import combinations

import numpy as np

from deap_csp import ANY, AllDifferent, Linear, Problem, Table, generators


def tables_and_sums():
    problem = Problem("tables")
    problem.add_variables("xyz", range(4))
    problem.add_variable(("day", 1), ["mon", "tue"])
    problem.add_constraint(Table([(0, "mon"), (ANY, "tue")]), ["x", ("day", 1)])
    problem.add_constraint(Table(np.array([[0, 1, 2], [3, 3, 3]]), allowed=False), "xyz")
    problem.add_constraint(Linear([1, 0.5, -2], "<=", 1.5), "xyz")
    problem.add_constraint(AllDifferent(), "xyz")
    return problem


def queens():
    problem = Problem("queens")
    problem.add_variables(range(6), range(6))
    problem.add_constraint(AllDifferent())
    for i, j in combinations(range(6), 2):
        problem.add_constraint(lambda a, b, gap=j - i: abs(a - b) != gap, [i, j])
    return problem


def wide_code():
    problem = Problem("wide")
    problem.add_variables("abcd", range(5))
    problem.add_constraint(Linear([1, 2, 3, 4], "==", 17))
    problem.add_constraint(lambda a, b, c: a * b > c, "abc")
    return problem


def problems():
    return [tables_and_sums(), queens(), wide_code(), generators.queens(5)]
