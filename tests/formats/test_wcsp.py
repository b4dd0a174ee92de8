import itertools
import random

import pytest
from hypothesis import given

from deap_csp import InputError, count, solve
from tests.formats.samples import WCSP, load_text
from tests.oracle import seeds


def random_network(rng):
    """The text of a file, and the cost of each of its solutions."""
    sizes, unit = rng.choices([1, 2, 3, 3], k=4), rng.choice([1, 1, 1, 2**53 + 1, 10**20])
    upper_bound, lines, shared = unit * rng.choice([6, 12, 99]), [], []
    totals = dict.fromkeys(itertools.product(*map(range, sizes)), 0)
    for _ in range(rng.randint(0, 6)):
        scope = rng.sample(range(4), rng.choice([0, 1, 2, 2, 2, 3, 4]))
        shape = [sizes[variable] for variable in scope]
        default = rng.choice([0, 0, unit, 2, upper_bound] if scope else [0, 3])
        old = [number for number, known in enumerate(shared, 1) if known[0] == shape]
        if old:
            _, rows, first_default = shared[old[-1] - 1]
            is_full = len(scope) <= 3  # then the default is part of the table, and a minus is idle
            sign = rng.choice([1, -1]) if is_full else 1
            words = [sign * len(scope), *scope, default, -old[-1]]
            default = first_default if is_full else default
        else:
            costs = [0, 1, unit, 3 * unit, *[upper_bound + 1] * bool(scope)]
            rows = [
                (*map(rng.randrange, shape), rng.choice(costs))
                for _ in range(rng.randrange(6 if scope else 2))
            ]
            is_shared = bool(scope) and rng.random() < 0.5
            shared += [(shape, rows, default)] * (
                is_shared and bool(len(scope) < 4 or default or rows)
            )
            arity = -len(scope) if is_shared else len(scope)
            words = [arity, *scope, default, len(rows), *itertools.chain(*rows)]
        lines.append(" ".join(map(str, words)))
        cost_of = {row[:-1]: row[-1] for row in rows}
        for values in totals:
            totals[values] += cost_of.get(tuple(values[variable] for variable in scope), default)
    header = f"random 4 {max(sizes)} {len(lines)} {upper_bound}", " ".join(map(str, sizes))
    costs = {values: total for values, total in totals.items() if total < upper_bound}
    return "\n".join([*header, *lines]), costs


@pytest.mark.filterwarnings("ignore:the objective")
@given(seeds)
def test_solutions_costs_and_optimum_are_those_of_brute_force(tmp_path, seed):
    text, costs = random_network(random.Random(seed))
    problem = load_text(tmp_path, text)
    assert problem.variables == ["x0", "x1", "x2", "x3"]
    for values in itertools.product(*problem.domains.values()):
        assignment = dict(zip(problem.variables, values))
        cost = None if problem.violated(assignment) else problem.objective_of(assignment)
        assert cost == costs.get(values), text
    assert count(problem) == len(costs), text
    result = solve(problem, seed=1)
    assert result.status == ("SAT" if costs else "UNSAT"), text
    assert (result.objective, result.optimal) == (min(costs.values(), default=None), bool(costs))


@pytest.mark.parametrize(
    ("functions", "optimum"),
    [
        ("-2 0 1 5 1  0 0 9 / 2 1 2 0 -1", 10),
        ("-1 0 5 1  0 9 / 1 1 0 -1", 10),
        ("-3 0 1 2 5 1  0 0 0 9 / 3 1 2 3 0 -1", 10),
        ("-2 0 1 0 1  0 0 9 / 2 1 2 100 -1", 0),
        ("-4 0 1 2 3 5 1  0 0 0 0 9 / 4 3 2 1 0 1 -1", 6),
        ("-2 0 1 5 0 / -2 1 2 0 -1 / -2 2 3 1 0 / 2 0 3 0 -2", 12),
        ("-4 0 1 2 3 0 0 / -2 0 1 5 0 / 2 1 2 0 -1", 10),
    ],
)
def test_shared_tables_give_the_optimum_that_toulbar2_gives(tmp_path, functions, optimum):
    lines = functions.split("/")
    problem = load_text(tmp_path, "\n".join([f"t 4 2 {len(lines)} 100", "2 2 2 2", *lines]))
    result = solve(problem, seed=1)
    assert (result.objective, result.optimal) == (optimum, True)


@pytest.mark.parametrize("name", ["c", "p", "404", "e", "a.wcsp", "%"])
def test_any_word_can_be_the_name(tmp_path, name):
    assert len(load_text(tmp_path, WCSP.replace("café", name)).variables) == 4


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4 3 6 20", "4 3 6 -20", "1: no number of the header can be negative"),
        ("4 3 6 20", "4 3 5 20", "14: the header declares 5 functions, but '2' follows"),
        ("4 3 6 20", "4 3 7 20", "17: the file ends within function 7; it may be truncated"),
        ("3 3 2 3", "3 3 -2 3", "2: x2 is an interval variable, which is not supported"),
        ("1 2 7", "1 3 7", "5: function 1 gives x1 the value 3, but its values are 0 to 2"),
        ("1 2 7", "1 2 -7", "5: function 1 has the negative cost -7"),
        ("1 2 7", "1 2 7.5", "5: expected an integer in function 1, not '7.5'"),
        ("-2 0 1 1 3", "-2 0 1 1 9999999999999", "17: the file ends within function 1"),
        ("2 1 3 4 -1", "2 1 4 4 -1", "7: function 2 is on variable 4"),
        ("2 1 3 4 -1", "2 1 2 4 -1", "7: function 2 gives x2 the value 2"),
        ("2 1 3 4 -1", "2 1 3 4 -2", "7: function 2 uses shared table 2, but 1 come"),
        ("2 1 3 4 -1", "1 1 4 -1", "7: function 2 is on 1 variables, but shared table 1 is on 2"),
        (
            "2 1 3 4 -1",
            "2 1 3 -1 salldiff var 9",
            "7: .*keyword 'salldiff', which is not supported",
        ),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=f"problem, line {cause}"):
        load_text(tmp_path, WCSP.replace(old, new))
