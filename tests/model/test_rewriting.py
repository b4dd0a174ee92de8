"""The rewriting steps that the compilers and the writers share, against plain evaluation."""

import itertools
import math
import random
from fractions import Fraction

import pytest

import deap_csp as csp
from deap_csp.compiler.encodings.decomposition import as_expression
from deap_csp.compiler.rewriting.automata import Remainders, determinised
from deap_csp.compiler.rewriting.decompositions import ALL_RULES, Decomposer
from deap_csp.compiler.rewriting.trees import (
    DEFINITIONS,
    by_members,
    halved,
    in_core,
    may_lack_value,
    summands_of,
)
from deap_csp.model.arithmetic import truth_of, value_of
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import ARITIES, CONDITIONS, Argument, Call, call, constant
from deap_csp.model.operations import NO_VALUE
from deap_csp.model.scoped import OnTerms
from tests.model.test_wishes import RELATIONS, assert_priced_exactly
from tests.oracle import as_tuples, brute_force

A, B, C = map(Argument, range(3))
SMALL = [Domain(range(-1, 3))] * 3
WIDTHS = {name: least if most else 3 for name, (least, most) in ARITIES.items()}
WIDTHS |= {"floordiv": 2, "floormod": 2, "distinct": 3, "element": 3, Lookup({0: 1}): 1}


def lacks_value(tree, domains):
    return any(value_of(tree, row) is NO_VALUE for row in itertools.product(*domains))


@pytest.mark.parametrize("name", WIDTHS, ids=str)
def test_may_lack_value_is_exact_for_one_operator_on_integers(name):
    for operands in [(A, B, C), (C, call("div", A, B), A)[WIDTHS[name] == 1 :]]:
        tree = Call(name, operands[: WIDTHS[name]])
        assert may_lack_value(tree, SMALL) == lacks_value(tree, SMALL)
        assert not (name in CONDITIONS and lacks_value(tree, SMALL))


@pytest.mark.parametrize(
    "tree",
    [
        call("sub", A, A),
        call("mul", B, call("abs", A)),
        call("dist", call("max", A, B), A),
        call("mul", B, constant(math.inf)),
    ],
)
def test_arithmetic_on_infinity_may_lack_a_value(tree):
    domains = [Domain((0.5, math.inf)), Domain(range(2))]
    assert lacks_value(tree, domains)
    assert may_lack_value(tree, domains)


STEPS = [
    *((in_core, name) for name in [*DEFINITIONS, "eq", "ne", "iff"]),
    *((by_members, name) for name in ["in", "notin"]),
    *((halved, name) for name in ["add", "mul", "min", "max", "and", "or", "xor", "element"]),
]


@pytest.mark.parametrize(("step", "name"), STEPS)
def test_a_step_keeps_the_value_and_the_lack_of_one(step, name):
    for operands in itertools.permutations([A, call("div", 2, B), C], WIDTHS[name]):
        tree = Call(name, operands)
        assert step(tree) != tree
        for row in itertools.product(*SMALL):
            assert value_of(step(tree), row) == value_of(tree, row), (tree, row)


def test_a_distance_and_an_absolute_difference_give_one_network():
    def kinds(distance):
        problem = csp.Problem()
        problem.add_variables("xyz", range(70))
        problem.add_constraint(Expression(call("gt", distance, C)), "xyz")
        return [primitive.kind for primitive in problem.network.primitives]

    assert kinds(call("dist", A, B)) == kinds(call("abs", call("sub", A, B)))


def test_a_task_needs_a_start_even_if_it_can_overlap_nothing():
    problem = csp.Problem()
    x, y, z = problem.add_variables("xyz", [0, 1, math.inf]).values()
    tasks = problem.add_constraint(csp.NoOverlap([1, 0]), [x - y, z])
    tree = as_expression(tasks.relation, list(problem.domains.values()))
    rows = itertools.product(*problem.domains.values())
    assert list(filter(tree.holds, rows)) == brute_force(problem)
    assert len(brute_force(problem)) == 24


@pytest.mark.parametrize("relation", RELATIONS, ids=lambda it: type(it).__name__)
def test_the_pieces_hold_just_where_the_relation_does(relation):
    relation = relation if not callable(relation) else Expression(call("not", call("eq", A, B)))
    whole = OnTerms(relation, [A, call("div", 3, B), C, call("sub", A, 1)])
    domains = [Domain(range(4))] * 3
    pieces = list(Decomposer(domains, ALL_RULES).pieces(whole, [A, B, C]))
    for row in itertools.product(*domains):
        holds = [it.holds(row) if isinstance(it, OnTerms) else truth_of(it, row) for it in pieces]
        assert all(holds) == whole.holds(row), row


def test_an_expression_on_terms_needs_their_values_as_any_relation_does(monkeypatch):
    monkeypatch.setattr("deap_csp.compiler.objective.addends._MOST_TABLE_ARITY", 0)
    problem = csp.Problem()
    x, y, z = problem.add_variables("xyz", range(3)).values()
    rule = problem.add_constraint(Expression(call("not", call("eq", A, B))), [x // y, z])
    assert as_tuples(problem, csp.solutions(problem)) == brute_force(problem)
    rule.weight = 1
    assert_priced_exactly(problem)


def test_summands_take_out_only_the_factors_asked_for():
    half = constant(0.5)
    tree = call("sub", call("mul", 3, call("add", A, 2), half), call("neg", call("mul", B, 2, C)))
    product = call("mul", B, C)
    assert list(summands_of(tree)) == [(Fraction(3, 2), A), (Fraction(3, 2), 2), (2, product)]
    whole = [(3, call("mul", call("add", A, 2), half)), (2, product)]
    assert list(summands_of(tree, kinds=(int,))) == whole


@pytest.mark.parametrize("seed", range(20))
def test_a_determinised_automaton_accepts_the_same_words(seed):
    arcs = random.Random(seed).sample(list(itertools.product(range(4), "ab", range(4))), 9)
    automaton = csp.Regular(arcs, 0, [3])
    steps, accepts = determinised(automaton, lambda *_: None)
    for word in (it for size in range(6) for it in itertools.product("ab", repeat=size)):
        state = 0
        for letter in word:
            state = None if state is None else steps[state].get(letter)
        assert (state is not None and accepts[state]) == automaton.holds(word)


def test_no_hash_decides_the_numbers_of_states():
    def steps(name):
        arcs = random.Random(1).sample(list(itertools.product(range(6), "abc", range(6))), 20)
        named = [(name(state), value, name(target)) for state, value, target in arcs]
        return determinised(csp.Regular(named, name(0), [name(3)]), None)

    assert steps(int) == steps(str) == steps(lambda state: 5 - state)


@pytest.mark.parametrize("seed", range(10))
def test_the_remainders_of_a_table_accept_its_rows(seed):
    rng = random.Random(seed)
    table = csp.Table([rng.choices([0, 1, 2, csp.ANY], k=4) for _ in range(seed)])
    automaton = Remainders(table.tuples)
    for word in itertools.product(range(4), repeat=4):
        state = 0
        for letter in word:
            step = automaton.step(state)
            state = step.get(letter, step[csp.ANY])
        assert automaton.accepts(state) == table.holds(word)
