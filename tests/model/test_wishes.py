"""The compiled cost of wishes and objectives, against `objective_of`."""

import itertools
import random

import pytest
from hypothesis import given, settings

import deap_csp as csp
from deap_csp.compiler.objective import addends
from deap_csp.evaluation.costs import exact_cost
from deap_csp.model.scheduling import Boxes
from deap_csp.model.sequences import Lex, Subcircuit
from deap_csp.model.xcsp3.channels import Channel, SizedCircuit
from deap_csp.model.xcsp3.counting import AllEqual
from deap_csp.model.xcsp3.orders import LexChain, Precedence
from tests.formats.random_terms import problem_of_terms
from tests.oracle import seeds

ODD_ONES = [(state, value, state ^ (value == 1)) for state in (0, 1) for value in range(3)]
RELATIONS = [
    csp.Linear([2, -1, 0.5, 1], "<=", 3),
    csp.Linear([1, 1, 1, 1], "!=", 6),
    csp.AllDifferent(),
    csp.AllDifferent([0, 7]),
    csp.Table([(0, 1, 2, 3), (csp.ANY, 1, csp.ANY, 0), (0, csp.ANY, 2, 2)]),
    csp.Table([(0, 1, 2, 3), (3, csp.ANY, 1, csp.ANY)], allowed=False),
    csp.Table([]),
    csp.Regular([*ODD_ONES, (0, 2, 1)], 0, [1]),
    csp.Circuit(),
    csp.NoOverlap([1, 0, 2, 1]),
    csp.Cumulative([2, 1, 0, 3], [1, 2, 5, 1.5], 3),
    lambda a, b, c, d: a * b % 3 != abs(c - d),
    Subcircuit(),
    SizedCircuit(),
    Boxes(1, zero_ignored=False),
    Lex(strict=True),
    LexChain(2, "ge", columns_too=True),
    Channel(4),
    AllEqual(frozenset([0])),
    Precedence((0, 1, 2), (-1, 3)),
]


def assert_priced_exactly(problem, most=300):
    network = problem.network
    assert network.goal.priced is not None
    vectors = list(itertools.product(*map(range, network.sizes)))
    for values in random.Random(0).sample(vectors, min(most, len(vectors))):
        expected = problem.objective_of(network.decode(values))
        assert network.goal.reported(exact_cost(network, values)) == expected


@pytest.fixture(scope="module")
def no_small_tables():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(addends, "_MOST_TABLE_ARITY", 0)
        yield


@pytest.mark.parametrize("scope", ["variables", "repeats", "terms"])
@pytest.mark.parametrize("relation", RELATIONS, ids=lambda it: type(it).__name__)
def test_each_kind_of_relation_has_a_truth_value(relation, scope, no_small_tables):
    problem = csp.Problem()
    a, b, c, d = problem.add_variables("abcd", range(4)).values()
    scopes = {"variables": [a, b, c, d], "repeats": [a, b, a, c], "terms": [a - 1, 3 // b, c, 2]}
    problem.add_constraint(relation, scopes[scope], weight=3)
    assert_priced_exactly(problem)


@settings(max_examples=150)
@given(seeds)
def test_any_constraint_on_terms_can_be_a_wish(no_small_tables, seed):
    problem = problem_of_terms(seed)
    problem.constraints[0].weight = 2
    assert_priced_exactly(problem, most=60)


def test_long_relations_are_priced():
    problem = csp.Problem()
    word = problem.add_variables(range(400), range(3))
    tour = problem.add_variables([("next", place) for place in range(60)], range(60))
    problem.add_constraint(csp.Regular(ODD_ONES, 0, [1]), word, weight=1)
    problem.add_constraint(csp.Table([[1] * 400], allowed=False), word, weight=2)
    problem.add_constraint(csp.Circuit(), tour, weight=4)
    network = problem.network
    for letters, step, expected in [([1] * 400, 1, 3), ([1] + [0] * 399, 2, 4)]:
        values = letters + [(place + step) % 60 for place in range(60)]
        assert network.goal.reported(exact_cost(network, values)) == expected
