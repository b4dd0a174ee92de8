import json
import pickle

import pytest

import deap_csp


@pytest.fixture
def problem():
    problem = deap_csp.Problem()
    a, b = problem.add_variables("ab", range(3)).values()
    problem.add_constraint(a - b == 2)
    return problem


def test_a_variable_stands_for_its_name_in_every_assignment(problem):
    a, b = problem["a"], problem["b"]
    decoded = deap_csp.make_toolbox(problem).decode([2, 0])
    solved = pickle.loads(pickle.dumps(deap_csp.solve(problem))).assignment
    for assignment in solved, solved.copy(), decoded, next(deap_csp.solutions(problem)):
        assert (assignment[a], assignment.get(b), a in assignment) == (2, 0, True)
        assert json.dumps(assignment) == '{"a": 2, "b": 0}' and repr(assignment)[0] == "{"
        with pytest.raises(KeyError, match="'c'"):
            assignment["c"]
        with pytest.raises(KeyError, match=r"a \+ b is not a variable"):
            assignment[a + b]


def test_an_objective_and_a_check_take_variables_as_keys(problem):
    a, b = problem["a"], problem["b"]
    problem.minimize(lambda values: 5 * values[a])
    assert deap_csp.solve(problem, start={a: 2, b: 0}, max_evaluations=5).objective == 10
    assert problem.objective_of({a: 1, "b": 0}) == 5
    assert len(problem.violated({a: 1, b: 0})) == 1


def test_a_history_entry_shows_the_objective_if_there_is_one(problem):
    assert repr(deap_csp.solve(problem).history[-1]).endswith("violations=0)")
    problem.minimize(problem["a"] + 40)
    assert "violations=0, objective=42" in repr(deap_csp.solve(problem).history[-1])


def test_yaml_writes_it_as_the_dict_that_it_is():
    yaml = pytest.importorskip("yaml")
    problem = deap_csp.Problem()
    problem.add_variable("a", [7])
    assignment = deap_csp.solve(problem).assignment
    assert yaml.safe_dump(assignment) == yaml.dump(assignment) == "a: 7\n"
