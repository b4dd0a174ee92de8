"""`element` with two indices and `NoOverlap` on rectangles, against brute force."""

import itertools
import random
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

from deap_csp import InputError, NoOverlap, Problem, count, element, load, save, solutions, solve
from tests.oracle import seeds


def assignments(problem):
    for values in itertools.product(*problem.domains.values()):
        yield dict(zip(problem.domains, values))


def assert_solutions(problem, holds, path):
    expected = {tuple(it.values()) for it in assignments(problem) if holds(it)}
    save(problem, path)
    for each in (problem, load(path)):
        assert {tuple(it[name] for name in problem.domains) for it in solutions(each)} == expected


def at(item, assignment):
    return assignment[item] if isinstance(item, str) else item


@settings(max_examples=60)
@given(seed=seeds)
def test_a_cell_is_that_of_its_row_and_its_column(seed, tmp_path_factory):
    rng, problem = random.Random(seed), Problem()
    height, width = rng.randint(1, 3), rng.randint(1, 3)
    terms = problem.add_variables("ab", range(3))
    for name, size in zip("ij", (height, width)):
        terms[name] = problem.add_variable(name, rng.choice([range(size), range(-1, 5), [0, 0.5]]))
    matrix = [rng.choices([0, 1, 2, 3, "a", "b"], k=width) for _ in range(height)]
    row, column = (rng.choice([name, name, name, "a", rng.randint(-1, 3)]) for name in "ij")
    cells = [[at(cell, terms) for cell in line] for line in matrix]
    cells = np.array(cells, dtype=object) if rng.random() < 0.5 else cells
    problem.add_constraint(element(cells, at(row, terms), at(column, terms)) >= terms["b"])

    def holds(it):
        i, j = at(row, it), at(column, it)
        return i in range(height) and j in range(width) and at(matrix[i][j], it) >= it["b"]

    assert_solutions(problem, holds, tmp_path_factory.getbasetemp() / "cell.xml")


KM = {"Ayr": {"Elm": 4, "Oak": 9}, "Bath": {"Oak": 1, "Elm": 6}}
BY_PAIRS = {(row, column): it for row in KM for column, it in KM[row].items()}


@pytest.mark.parametrize("matrix", [KM, BY_PAIRS, pd.DataFrame(KM).T, pd.Series(BY_PAIRS)])
def test_a_matrix_with_labels_goes_by_them(matrix):
    problem = Problem()
    town, street = problem.add_variable("town", KM), problem.add_variable("at", ["Oak", "Elm"])
    problem.minimize(10 * element(matrix, town, street) + element(matrix, "Bath", street))
    for it in assignments(problem):
        assert problem.objective_of(it) == 10 * KM[it["town"]][it["at"]] + KM["Bath"][it["at"]]
    assert solve(problem, "mac").objective == 11


@pytest.mark.parametrize(
    ("matrix", "row", "cause"),
    [
        ([[1, 2], [3]], 0, "row 1 of the matrix has 1 items, but row 0 has 2"),
        ([1, 2], 0, "takes rows, and 1 is not one"),
        ([[]], 0, "at least one item"),
        ([[1, 2]], "Ayr", "'Ayr' is not a number; give the matrix as a frame"),
        ({(0, 0): 1, (1, 1): 2}, 0, r"no entry for \(0, 1\)"),
        ({(0, 0): 1, (0, 1): 2}, 7, "no row 7"),
        ({(0, 0): 1}, 0, "j can be 1"),
        ({0: [1, 2]}, 0, "maps pairs to cells"),
    ],
)
def test_a_bad_matrix_is_refused(matrix, row, cause):
    with pytest.raises(InputError, match=cause):
        element(matrix, row, Problem().add_variable("j", range(2)))


def are_apart(corners, sizes, assignment):
    """No unit square is covered twice."""
    covered = []
    for corner, size in zip(corners, sizes):
        sides = [(at(low, assignment), at(side, assignment)) for low, side in zip(corner, size)]
        covered += itertools.product(*(range(low, low + side) for low, side in sides))
    return len(covered) == len(set(covered))


@settings(max_examples=50)
@given(seed=seeds)
def test_no_two_rectangles_share_a_square(seed, tmp_path_factory):
    rng, problem = random.Random(seed), Problem()
    dimensions, boxes = rng.choice([2, 2, 3]), range(rng.randint(2, 3))
    terms = problem.add_variables("abcdw", range(3))
    corners = [rng.choices(["a", "b", "c", "d", 1], k=dimensions) for _ in boxes]
    corners[0][0] = "a"
    sizes = [rng.choices([0, 1, 1, 1, 2, 2, 3, "w", "w"], k=dimensions) for _ in boxes]
    relation = NoOverlap([tuple(at(side, terms) for side in size) for size in sizes])
    pairs = [tuple(at(it, terms) for it in corner) for corner in corners]
    scope = rng.choice([pairs, sum(pairs, ()), dict(enumerate(pairs)), np.array(pairs)])
    rule, path = problem.add_constraint(relation, scope), tmp_path_factory.getbasetemp() / "r.xml"
    assert_solutions(problem, lambda it: are_apart(corners, sizes, it), path)

    rule.weight, prices = 5, [rng.randint(-2, 3) for _ in terms]
    problem.minimize(sum(by * term for by, term in zip(prices, terms.values())))
    least = min(
        np.dot(prices, [*it.values()]) + 5 * (not are_apart(corners, sizes, it))
        for it in assignments(problem)
    )
    save(problem, path)
    for each in (problem, load(path)):
        result = solve(each, "mac", seed=0)
        assert (result.objective, result.optimal) == (least, True)


def test_a_quay_has_days_on_one_axis_and_berths_on_the_other(tmp_path):
    problem, days = Problem(), [date(2030, 5, day) for day in range(1, 6)]
    problem.add_variables([(ship, "day") for ship in range(3)], days)
    problem.add_variables([(ship, "berth") for ship in range(3)], range(3))
    names = [(ship, axis) for ship in range(3) for axis in ("day", "berth")]
    sizes = [(2, 2), (3, 1), (1, 2)]
    problem.add_constraint(NoOverlap([(timedelta(stay), size) for stay, size in sizes]), names)

    def holds(it):
        return are_apart([(it[ship, "day"].day, it[ship, "berth"]) for ship in range(3)], sizes, {})

    assert_solutions(problem, holds, tmp_path / "quay.xml")
    assert "<noOverlap>" in (tmp_path / "quay.xml").read_text()


def test_corners_can_be_names_and_sizes_an_array_or_a_frame():
    for sizes in (np.array([[2, 1], [1, 2]]), pd.DataFrame({"w": [2, 1], "h": [1, 2]})):
        problem = Problem()
        problem.add_variables("abcd", range(2))
        problem.add_constraint(NoOverlap(sizes), [("a", "b"), ["c", "d"]])
        found = (are_apart(["ab", "cd"], [(2, 1), (1, 2)], it) for it in assignments(problem))
        assert count(problem) == sum(found) == 7


@pytest.mark.parametrize(
    ("sizes", "scope", "cause"),
    [
        ([(1, 2), 3], "abcd", r"but \(1, 2\) and 3 are among them"),
        ([(1, 2), (1, 2, 3)], "abcd", "all lengths, or all"),
        ([(1, 2), (1, -2)], "abcd", "cannot be negative"),
        ([(1, 2), (1, 2)], "abc", "2 sizes in 2 dimensions, but its scope has 3 coordinates"),
        ([(1, 2), (1, 2)], "ab", "a corner has 2 coordinates, unlike 'a'"),
        ([(1, 2), (1, timedelta(1))], "abcd", "use numbers for both"),
    ],
)
def test_bad_rectangles_are_refused(sizes, scope, cause):
    problem = Problem()
    problem.add_variables("abcd", range(2))
    with pytest.raises(InputError, match=cause):
        problem.add_constraint(NoOverlap(sizes), list(scope))
