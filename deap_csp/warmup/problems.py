"""Small problems of each shape that has kernels of its own. No search ends at once on them."""

from __future__ import annotations

import itertools
import random
from typing import Any

from deap_csp.model.problem import Problem
from deap_csp.model.relations import Table
from deap_csp.model.terms.aggregates import maximum


def binary(variables: int = 10, values: int = 4) -> Problem:
    """All pairs are constrained, there is no solution, and the edges are not all differences."""
    problem = colouring(3, 2)
    chosen = problem.add_variables(range(3, variables), range(values))
    for first, second in itertools.combinations([*problem.variables], 2):
        if second in chosen:
            problem.add_constraint(problem[first] + 1 != problem[second])
    return problem


def colouring(vertices: int = 7, colours: int = 6) -> Problem:
    problem = Problem()
    for first, second in itertools.combinations(_variables(problem, vertices, colours), 2):
        problem.add_constraint(first != second)
    return problem


def nary(count: int = 12, solvable: bool = False) -> Problem:
    problem = Problem()
    terms = _variables(problem, count, 6)
    problem.add_constraint(sum(terms) <= 2 * count)
    problem.add_constraint(sum(terms) + sum(terms[::2]) > (count if solvable else 4 * count))
    return problem


def overbooked(people: int = 40) -> Problem:
    """Each of its many constraints is needed for the conflict."""
    problem = Problem()
    terms = _variables(problem, people, 3)
    problem.add_constraint(sum(terms) > people)
    for term in terms:
        problem.add_constraint(term <= 1)
    return problem


def encodable() -> Problem:
    """A constraint that the binary algorithms take with a hidden variable."""
    problem = binary()
    problem.add_constraint(Table([(0, 1, 2), (1, 2, 3), (2, 0, 0), (3, 3, 1)]), [3, 4, 5])
    return problem


def cost_tables(weight: int = 1) -> Problem:
    """Wishes on pairs, which cannot all be granted. Great weights need 64 bits."""
    problem, chance = Problem(), random.Random(0)
    for first, second in itertools.combinations(_variables(problem, 10, 3), 2):
        problem.add_constraint(first != second, weight=chance.randint(weight, 9 * weight))
    return problem


def linear_costs() -> Problem:
    problem, chance = nary(solvable=True), random.Random(0)
    problem.maximize(sum(chance.randint(1, 99) * problem[name] for name in problem.variables))
    return problem


def black_box(problem: Problem) -> Problem:
    problem.minimize(lambda values: sum((value - name) ** 2 for name, value in values.items()))
    return problem


def _variables(problem: Problem, count: int, values: int) -> list[Any]:
    return list(problem.add_variables(range(count), range(values)).values())


def shop(counts_lateness: bool) -> Problem:
    """For the latest end; or for a sum of costs that only the general evaluator knows."""
    problem = Problem()
    problem.add_resource("machine")
    ends = [problem.add_task(it, range(30), length={"machine": it}).end for it in range(1, 6)]
    problem.minimize(sum(abs(end - 9) for end in ends) if counts_lateness else maximum(ends))
    return problem


def routes(vehicles: int) -> Problem:
    """With one vehicle it is a plain tour."""
    problem = Problem()
    rounds = problem.add_routes("round", range(1, 9), range(vehicles), start=0, end=0)
    problem.minimize(rounds.distance(lambda first, second: first * second % 7))
    return problem


def quantities() -> Problem:
    """With wide variables, and a switch for each. Any values are a solution."""
    problem = Problem()
    amounts = problem.add_variables(range(3), range(10**6)).values()
    problem.add_constraint(sum(amounts) <= 3 * 10**6 - 2, weight=1)
    problem.maximize(sum(amount - 5000 * (amount > 0) for amount in amounts))
    return problem
