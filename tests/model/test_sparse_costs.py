"""Costs that are given by a few rows and a default take work that follows the rows."""

import itertools
import random
import tracemalloc
from fractions import Fraction

import pytest
from hypothesis import given

from deap_csp import Problem, Table, apply, count, solve
from deap_csp.compiler.flattening import flattener, lookups, statements
from deap_csp.compiler.objective import addends
from deap_csp.pulse import listening
from tests.formats.samples import load_text
from tests.formats.test_wcsp import random_network
from tests.oracle import seeds

SHAPES = [(4, 70), (3, 2000), (2, 50_000), (40, 3)]


def peak_of_building(problem):
    tracemalloc.start()
    try:
        assert problem.network.goal.priced is not None
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("upper_bound", [100, 6])
@pytest.mark.parametrize(("arity", "size"), SHAPES)
def test_a_function_of_two_rows_gets_its_optimum_at_once(tmp_path, arity, size, upper_bound):
    best = [size - 1 - place % 2 for place in range(arity)]
    words = ["t", arity, size, 1, upper_bound, *[size] * arity]
    words += [arity, *range(arity), 5, 2, *[0] * arity, 9, *best, 1]
    problem = load_text(tmp_path, " ".join(map(str, words)))
    assert peak_of_building(problem) < 30e6
    result = solve(problem, seed=0)
    assert (result.objective, result.optimal) == (1, True)
    assert list(result.assignment.values()) == best
    assert result.nodes < 1000


def test_many_functions_of_a_middling_size_are_not_all_listed(tmp_path):
    pairs = list(itertools.pairwise(range(30)))
    functions = [f"2 {one} {other} 3 1  {one} {other} 1" for one, other in pairs]
    problem = load_text(tmp_path, f"t 30 1100 29 999 {'1100 ' * 30} {' '.join(functions)}")
    assert peak_of_building(problem) < 8 * 1100**2 * len(pairs) / 2
    result = solve(problem, seed=0)
    assert (result.objective, result.optimal) == (len(pairs), True)


@pytest.mark.parametrize(("arity", "size"), SHAPES)
def test_a_wish_of_two_rows_is_granted_at_once(arity, size):
    problem = Problem()
    terms = list(problem.add_variables(range(arity), range(size)).values())
    problem.add_constraint(Table([[1] * arity, [2] * arity]), terms, weight=3)
    problem.add_constraint(Table([[1] * arity], allowed=False), terms, weight=2)
    assert peak_of_building(problem) < 30e6
    result = solve(problem, seed=0)
    assert (result.objective, result.optimal) == (0, True)
    assert set(result.assignment.values()) == {2}


def test_many_forbidden_rows_take_less_memory_than_one_number_for_each_value(tmp_path):
    rng, count = random.Random(0), 3000
    rows = [f"{' '.join(map(str, rng.choices(range(2000), k=4)))} 9" for _ in range(count)]
    problem = load_text(
        tmp_path, f"t 4 2000 1 9 {'2000 ' * 4} 4 0 1 2 3 1 {count} {' '.join(rows)}"
    )
    assert peak_of_building(problem) < count * 2000
    assert solve(problem, seed=0).objective == 1


def test_a_table_of_costs_is_worked_out_between_pulses():
    problem, calls = Problem(), [0]

    def cost(one, other):
        calls[-1] += 1
        return Fraction(one * other % 7, 1 + one // 200)

    x, y = problem.add_variables("xy", range(300)).values()
    problem.minimize(apply(cost, x, y))
    with listening(lambda: calls.append(0)):
        goal = problem.network.goal
    assert sum(calls) >= 300**2 and max(calls) <= 2**14
    [matrix], [factor] = goal.tables.matrices, goal.tables.factors
    for cell in [(3, 4), (199, 5), (200, 1), (299, 299)]:
        assert goal.objective_at(factor * int(matrix[cell])) == cost(*cell)


@pytest.fixture(params=[0, 2**14], ids=["by rows", "by rows of matrices"])
def never_listed(request, monkeypatch):
    for module, name in [
        (lookups, "_FEW_CELLS"),
        (lookups, "_MANY_CELLS"),
        (flattener, "_SMALL_GRID"),
        (statements, "_LARGE_DIAGRAM"),
    ]:
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(addends, "_LARGE_TABLE", request.param)
    monkeypatch.setattr(addends, "_SLAB", 2)


@pytest.mark.filterwarnings("ignore:the objective")
@given(seed=seeds)
def test_a_file_has_the_optimum_of_brute_force(tmp_path, never_listed, seed):
    text, costs = random_network(random.Random(seed))
    problem = load_text(tmp_path, text)
    assert count(problem) == len(costs), text
    result = solve(problem, seed=1)
    assert (result.objective, result.optimal) == (min(costs.values(), default=None), bool(costs))


@pytest.mark.filterwarnings("ignore")
@given(seed=seeds)
def test_wishes_on_terms_have_the_optimum_of_brute_force(never_listed, seed):
    rng, problem = random.Random(seed), Problem()
    x, y, z = (problem.add_variable(it, rng.sample(range(3), rng.randint(1, 3))) for it in "xyz")
    terms = [x, y, z, x, x + y, z // 2, 2 // y, x.map([1, 1.0, 2])]
    for _ in range(6):
        scope = rng.choices(terms, k=rng.randint(2, 4))
        rows = [rng.choices(range(3), k=len(scope)) for _ in range(rng.choice([1, 8, 40]))]
        problem.add_constraint(Table(rows, rng.random() < 0.5), scope, weight=rng.randint(1, 9))
    cells = itertools.product(*problem.domains.values())
    least = min(problem.objective_of(dict(zip("xyz", cell))) for cell in cells)
    result = solve(problem, seed=1)
    assert (result.objective, result.optimal) == (least, True)
