"""A long range is never listed. Short ones are made to go the same way, for brute force."""

import itertools
import math
import os
import pickle
import random
import tracemalloc
from contextlib import nullcontext, suppress
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from deap import algorithms
from hypothesis import given, settings

import deap_csp
from deap_csp import AllDifferent, InputError, Linear, Problem, Table, count, solutions, solve
from deap_csp.compiler import native, ranges
from deap_csp.compiler.relaxing.cycles import has_contradictory_sums
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.run.budget import Budget
from deap_csp.search.learning.solver import Solver
from tests.constraints import samples
from tests.formats import random_terms
from tests.oracle import as_tuples, brute_force, seeds

SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 6)))
KINDS = ["sum", "nvalues", "element", "maximum", "product", "quotient", "order", "precedences"]
KINDS += ["boxes", "cumulative", "machine", "breaks", "lex"]
LONG = [10**7, 10**12]


@pytest.fixture
def all_wide(monkeypatch):
    def variable(self, low=0, high=4, most=4):
        size = self.rng.randint(2, min(most, high - low + 1))
        first = self.rng.randint(low, high + 1 - size)
        values = range(first, first + size)[:: self.rng.choice([1, 1, -1])]
        return self.problem.add_variable(f"v{len(self.problem.variables)}", values)

    monkeypatch.setattr(native, "WIDE_FROM", 1)
    monkeypatch.setattr(native, "WIDE_HORIZON", 1)
    monkeypatch.setattr(samples.Maker, "variable", variable)
    numbers = [range(4), range(-2, 2), range(7, -6, -3), range(2)]
    monkeypatch.setitem(random_terms.DOMAINS, "number", numbers)


def agrees_with_brute_force(problem):
    """Says whether any variable was wide."""
    expected, network = brute_force(problem), problem.network
    assert count(problem) == len(expected)
    assert as_tuples(problem, solutions(problem)) == sorted(expected)
    if network.core.wide and not network.has_empty_domain:
        chance = random.Random(0)
        for _ in range(30):
            vector = [chance.randrange(size) for size in network.sizes]
            is_solution = not problem.violated(network.decode(vector))
            assert (total_violation(network, vector) == 0) == is_solution
    return bool(network.core.wide)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_takes_wide_variables(all_wide, kind):
    assert sum(agrees_with_brute_force(samples.sample(kind, seed)) for seed in SEEDS)


@pytest.mark.filterwarnings("ignore")
def test_any_term_takes_wide_variables(all_wide):
    problems = map(random_terms.problem_of_terms, range(15 * len(SEEDS)))
    assert sum(map(agrees_with_brute_force, problems)) > 3 * len(SEEDS)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("algorithm", ["mac", "auto"])
def test_optima_are_those_of_brute_force(all_wide, algorithm):
    for seed in range(8 * len(SEEDS)):
        problem, objectives = random_terms.problem_with_wishes(seed, [1, 3, 0.5]), []
        for values in brute_force(problem):
            with suppress(InputError):  # it has no value
                objectives.append(problem.objective_of(dict(zip(problem.variables, values))))
        if objectives:
            best = (max if problem.sense == "max" else min)(objectives)
            result = solve(problem, algorithm, seed=seed)
            assert (result.objective, result.optimal) == (best, True), seed


def change(size, objective=True):
    problem = Problem()
    x, y, z = problem.add_variables("xyz", range(size)).values()
    total = problem.add_variable("total", range(-size, 20 * size))
    problem.add_constraint(x + y + z == size + 5)
    problem.add_constraint(Linear([1, -2], "<=", 1), [y, z])
    problem.add_constraint((x % 7 == 3) & (x != 3) & (x <= size // 2))
    problem.add_constraint(total == x + 2 * y + 5 * z)
    if objective:
        problem.minimize(total)
    return problem


@pytest.mark.parametrize("size", LONG)
def test_a_long_range_takes_no_memory(size, tmp_path):
    def use(size):
        problem = change(size)
        assert len(problem.network.core.wide) == 4
        deap_csp.save(problem, tmp_path / "change.xml")
        assert np.int64(7) in problem.domains["x"]
        assert 7.5 not in problem.domains["x"]
        return deap_csp.load(tmp_path / "change.xml")

    with pytest.warns(match="past 32 bits"):
        use(10**15)  # for the imports
    tracemalloc.start()
    try:
        with pytest.warns(match="past 32 bits") if size > 2**31 else nullcontext():
            loaded = use(size)
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()
    assert [it.values for it in loaded.domains.values()] == [
        it.values for it in change(size).domains.values()
    ]
    assert not change(size).violated(solve(loaded, seed=1, max_evaluations=5000).assignment)


@pytest.mark.parametrize("size", LONG)
@pytest.mark.parametrize("algorithm", ["auto", "mac", "local-search", "memetic"])
def test_searches_meet_an_equation(size, algorithm):
    problem = pickle.loads(pickle.dumps(change(size, objective=False)))
    assert solve(problem, algorithm, seed=1, max_evaluations=100_000).status == "SAT"


def test_a_file_keeps_words_apart_from_a_range(tmp_path):
    problem = Problem()
    x, word = problem.add_variable("x", range(10**9)), problem.add_variable("word", ["a", "b", 7])
    problem.add_constraint((word == "a").implies(x == 3) & (word != "a").implies(x < 2))
    deap_csp.save(problem, tmp_path / "words.xml")
    assert count(deap_csp.load(tmp_path / "words.xml")) == 5


@pytest.mark.filterwarnings("ignore:.*past 32 bits")
@settings(max_examples=25)
@given(seed=seeds)
def test_a_long_range_with_a_step_is_saved_unlisted(seed, tmp_path_factory):
    rng, problem, path = random.Random(seed), Problem(), tmp_path_factory.getbasetemp() / "s.xml"
    first, step = rng.randint(-9, 3), rng.randint(2, 7)
    span = range(first, 10**8, step)[:: rng.choice([1, -1])]
    x, y = problem.add_variables("xy", span).values()
    z, near = problem.add_variable("z", range(4)), range(first, 20, step)
    problem.add_constraint([x < 20, y < 20])
    rules = [
        (x + 2 * y <= 15 + z,),
        (x // 3 != y % 4,),
        (AllDifferent(), [x, y]),
        (AllDifferent(), [x, y, z]),
        (Linear([1, -1, 3], ">", 2), [x, y, z]),
        (deap_csp.NoOverlap([3, 4]), [x, y]),
    ]
    for rule in rng.sample(rules, 2):
        problem.add_constraint(*rule)
    problem.maximize(3 * x - y)
    grid = (dict(zip("xyz", it)) for it in itertools.product(near, near, range(4)))
    expected = [it for it in grid if not problem.violated(it)]
    deap_csp.save(problem, path)
    loaded = deap_csp.load(path)
    assert path.stat().st_size < 3000 and loaded.domains["x"].values == span
    assert '"version":6' in path.read_text()
    assert count(loaded) == len(expected) and not any(map(loaded.violated, expected))
    assert [*map(loaded.objective_of, expected)] == [3 * it["x"] - it["y"] for it in expected]
    assert "floordiv" not in repr(loaded.constraints[0].relation)


def test_the_widest_ranges_are_exact():
    problem = Problem()
    x, y = problem.add_variables("xy", range(2**60)).values()
    problem.add_constraint(x + y == 2**61 - 5)
    assert sorted(it["x"] for it in solutions(problem)) == [2**60 - 4 + it for it in range(4)]
    problem.minimize(x)
    assert solve(problem, seed=1).objective == 2**60 - 4
    problem.add_constraint(3 * x <= y + 1, name="triple")
    with pytest.raises(InputError, match=r"triple.*overflow 64 bits"):
        solve(problem)
    with pytest.raises(InputError, match=r"variable 'z'.*2\*\*60"):
        problem.add_variable("z", range(2**60 + 2))


def test_free_ranges_are_counted_and_listed_at_once():
    problem = Problem()
    x, _, z = problem.add_variables("xyz", range(5, 10**15, 5)).values()
    problem.add_constraint(x <= 10**12)
    problem.add_constraint(z.isin([10, 10**14]))
    assert count(problem) == 2 * 10**11 * len(range(5, 10**15, 5)) * 2
    assert len({tuple(it.values()) for it in itertools.islice(solutions(problem), 9)}) == 9


def test_a_rounded_cost_on_a_long_range_is_proved():
    problem = Problem()
    w = problem.add_variable("w", range(10**9))
    a, b, d = problem.add_variables("abd", range(4)).values()
    problem.add_constraint([w == 1000 * a + 30001 * b, b < 2])
    problem.maximize(w + d - math.pi * b)
    result = solve(problem, seed=1, max_nodes=1000)
    assert result.optimal and result.objective == pytest.approx(33004 - math.pi)


def test_a_cycle_of_wide_variables_is_explained():
    problem = Problem()
    x, y, z = problem.add_variables("xyz", range(10**15)).values()
    for name, rule in {"a": x < y, "b": x + y + z >= 9, "c": y + 2 <= z, "d": z <= x}.items():
        problem.add_constraint(rule, name=name)
    assert [it.name for it in deap_csp.explain(problem)] == ["a", "c", "d"]


@pytest.mark.parametrize("size", [10**9, 2**56])
@pytest.mark.parametrize("slack", [2, 3])
def test_sums_that_contradict_each_other_are_not_crept_round(size, slack):
    problem = Problem()
    x, y, z, w = problem.add_variables("xyzw", range(size)).values()
    problem.add_constraint([2 * x < 3 * y + w, 3 * y < z, z + w < 2 * x + slack])
    assert has_contradictory_sums(problem.network) == (slack < 3)
    assert solve(problem, seed=1, time_limit=60).status == ("UNSAT" if slack < 3 else "SAT")


@pytest.mark.parametrize("size", LONG)
def test_a_start_is_kept_where_it_can_be(size):
    problem = change(size, objective=False)
    start = {"x": np.int64(7 * (size // 30) + 3), "y": size // 3}
    assert start.items() <= solve(problem, start=start, seed=1).assignment.items()


@pytest.mark.parametrize("size", LONG)
def test_a_toolbox_has_one_gene_for_a_range(size):
    problem = change(size)
    toolbox = deap_csp.make_toolbox(problem, "ga")
    random.seed(1)
    population, _ = algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.5, 0.5, 5, verbose=0)
    for individual in pickle.loads(pickle.dumps(population)):
        assert toolbox.decode(individual)["y"] == individual[1] < size
    assert max(individual[1] for individual in population) > size // 100


@pytest.mark.parametrize("size", LONG)
def test_a_function_of_ranges_is_minimised(size):
    problem = Problem()
    x, y = problem.add_variables("xy", range(size)).values()
    problem.add_constraint(x <= y)
    problem.minimize(lambda it: abs(it["x"] - size // 3) + abs(it["y"] - size // 2))
    assert solve(problem, seed=1, max_evaluations=600).objective < size // 100


@pytest.mark.parametrize("algorithm", ["mchc", "gahc", "saw", "breakout"])
def test_an_algorithm_that_lists_values_refuses_by_name(algorithm):
    with pytest.raises(InputError, match=rf"(?=.*{algorithm})(?=.*'x').*domain_size"):
        solve(change(10**7), algorithm)


@pytest.mark.parametrize(
    "state",
    [
        lambda x, y: (lambda a, b: a < b, [x, y]),
        lambda x, y: (x.map(hash) > y,),
        lambda x, y: (Table([(1, 2)], allowed=False), [x, y]),
    ],
)
def test_what_must_list_a_long_range_is_refused(state):
    problem = Problem()
    terms = problem.add_variable("x", range(10**9)), problem.add_variable("y", range(3))
    problem.add_constraint(*state(*terms), name="rule")
    with pytest.raises(InputError, match=r"rule.*(domain_size|predicate_calls)"):
        problem.refresh()


def test_tables_differences_and_indices_take_long_ranges():
    problem = Problem()
    a, b, c, index = problem.add_variables(["a", "b", "c", "index"], range(10**9)).values()
    problem.add_constraint(Table([(5, 10**8), (5, 5), (7, 8), (-1, 2)]), [a, b])
    problem.add_constraint(AllDifferent(), [a, b, c])
    problem.add_constraint(c == deap_csp.element([7, 10**8, 9], index))
    assert count(problem) == 4


def test_a_middling_range_is_listed_where_bounds_would_overflow():
    problem = Problem()
    x, y = problem.add_variables("xy", range(50_000)).values()
    problem.add_constraint(x**5 % 50_000 + 49_968 == y)
    assert count(problem) == sum(it**5 % 50_000 < 32 for it in range(50_000))


def test_times_and_fractions_are_wide_too():
    problem, monday, second = Problem(), datetime(2025, 1, 6), timedelta(seconds=1)
    moments = pd.date_range(monday, periods=10**6, freq="s")
    first, last = problem.add_variables(["first", "last"], moments).values()
    price = problem.add_variable("price", np.arange(10**6) / 100)
    problem.add_constraint(last - first >= 999_998 * second)
    problem.add_constraint(3 * price == problem.add_variable("cost", [0.5, 7.5, 9000.03]))
    assert len(problem.network.core.wide) == 3
    assert count(problem) == 3 * 2


def test_clause_learning_takes_the_whole_range():
    network = change(10**12).network.goal.priced
    solver, start = Solver(network), [7 * 10**10 + 3, 10**11]
    solver.assume(solver.equal(*(it[:2] for it in ranges.indices_of(network, start))))
    vector = ranges.vector_of(network, solver.go_on(Budget(network), 10**8).values)
    assert vector[:2].tolist() == start
    assert not change(10**12).violated(network.decode(vector.tolist()))


def test_an_algorithm_that_refuses_a_long_range_names_only_those_that_take_it():
    problem = change(10**9, objective=False)
    with pytest.raises(InputError, match="take it as it is: ") as refusal:
        solve(problem, "arc")
    for name in {*str(refusal.value).split(": ")[-1].split(", ")} - {"order-ga"}:
        assert solve(problem, name, max_evaluations=10, seed=1).assignment is not None
