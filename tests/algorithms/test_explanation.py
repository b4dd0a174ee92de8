import operator

from hypothesis import given

from deap_csp import AllDifferent, Problem, explain, generators
from deap_csp.algorithms.calls import explanation
from deap_csp.run.limits import Stop
from tests.model.test_encodings import wide_problem
from tests.oracle import brute_force, random_problem, seeds


@given(seeds)
def test_an_explanation_conflicts_and_is_minimal(seed):
    problem = random_problem(seed, 5, 4, 0.9, 0.5) if seed % 2 else wide_problem(seed)
    found = explain(problem)
    if brute_force(problem):
        assert (found, found.status) == ([], "SAT")
        return
    assert (found.status, found.minimal) == ("UNSAT", True)
    assert not brute_force(problem, found)
    for dropped in found:
        assert brute_force(problem, [each for each in found if each is not dropped])


def cycle_among_bystanders():
    problem = Problem()
    problem.add_variables(range(40), range(50))
    problem.add_constraint(AllDifferent())
    for first in range(39):
        problem.add_constraint(operator.lt, [first, first + 1], name=f"{first} first")
    problem.add_constraint(operator.lt, [22, 20], name="back")
    return problem


def test_it_names_the_users_constraints():
    assert [each.name for each in explain(cycle_among_bystanders())] == [
        "20 first",
        "21 first",
        "back",
    ]


def test_a_limit_leaves_a_conflict_that_may_not_be_minimal(monkeypatch):
    def out_of_time(*_):
        raise Stop("time_limit")

    monkeypatch.setattr(explanation.Shrinker, "_find_core", out_of_time)
    found = explain(cycle_among_bystanders(), time_limit=60)
    assert (len(found), found.status, found.minimal) == (41, "UNSAT", False)


def test_an_undecided_problem_has_no_explanation():
    found = explain(generators.model_b(60, 20, 0.5, 0.2, seed=1), time_limit=0.01)
    assert (found, found.status, found.minimal) == ([], "UNKNOWN", False)


def test_a_guard_stays_with_the_predicate_that_needs_it():
    problem = Problem()
    problem.add_variables("xy", range(5))
    problem.add_constraint(lambda x: x != 0, ["x"], name="guard")
    problem.add_constraint(lambda x, y: y % x == 0, ["x", "y"], name="divides")
    problem.add_constraint(lambda x, y: x + y < 8, ["x", "y"], name="bystander")
    problem.add_constraint(lambda x, y: 0 < y < x, ["x", "y"], name="smaller")
    assert [each.name for each in explain(problem)] == ["guard", "divides", "smaller"]
