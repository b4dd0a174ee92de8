import itertools
import random
from collections import Counter

import numpy as np
import pytest

from deap_csp import Problem, Table
from deap_csp.run.budget import Budget
from deap_csp.search.construction.ants import Colony


def unsolvable():
    problem = Problem()
    problem.add_variables(range(3), range(2))
    problem.add_constraint(Table([]), (0, 1))
    problem.add_constraint(Table([(0, 1)]), (1, 2))
    problem.add_constraint(Table([(0, 0), (1, 1)]), (0, 2))
    return problem


def plain_odds(problem, values, pheromone, alpha, beta):
    """The probability that an ant builds `values`, over all orders of the variables."""
    total = 0
    for order in itertools.permutations(range(3)):
        partial, chance = {}, 1 / 6
        for x in order:
            due = [c for c in problem.constraints if x in c.scope and set(c.scope) <= {x, *partial}]
            odds = [
                pheromone[x][value] ** alpha
                / (1 + sum(not c.holds({**partial, x: value}) for c in due)) ** beta
                for value in range(2)
            ]
            chance *= odds[values[x]] / sum(odds)
            partial[x] = values[x]
        total += chance
    return total


def test_ants_choose_with_the_stated_odds():
    problem = unsolvable()
    random.seed(1)
    colony, budget = Colony(problem.network, alpha=2, beta=1.5), Budget(problem.network)
    colony.reinforce(np.array([1, 0, 1]), violations=2, evaporation=0.75)
    pheromone = [[1, 1.5], [1.5, 1], [1, 1.5]]
    assert colony.pheromone.reshape(3, 2).tolist() == pheromone
    ants = (colony.send_ant(budget) for _ in range(8000))
    built = Counter((tuple(values.tolist()), violations) for values, violations in ants)
    assert len(built) == 8 and budget.evaluations == 8000
    for (values, violations), times in built.items():
        assert violations == len(problem.violated(dict(enumerate(values))))
        odds = plain_odds(problem, values, pheromone, 2, 1.5)
        assert times / 8000 == pytest.approx(odds, abs=0.02)


def test_pheromone_stays_within_its_bounds():
    colony = Colony(unsolvable().network, 2, 10)
    colony.reinforce(np.zeros(3, int), 1, evaporation=0)
    assert set(colony.pheromone) == {4}
    colony.reinforce(np.zeros(3, int), 1, evaporation=1)
    assert set(colony.pheromone) == {0.01, 1}
