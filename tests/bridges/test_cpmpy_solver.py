"""The solver behaves as CPMpy's guide for new solvers asks."""

import pickle
import random
import subprocess
import sys
from itertools import permutations

import pytest

import deap_csp
from tests.conftest import ROOT

cp = pytest.importorskip("cpmpy")

from cpmpy.exceptions import NotSupportedError  # noqa: E402
from cpmpy.expressions.globalconstraints import GlobalConstraint  # noqa: E402
from cpmpy.expressions.globalfunctions import FloatSum  # noqa: E402
from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402

from deap_csp.cpmpy import Solver, to_problem  # noqa: E402


def exit_of(solver):
    return solver.status().exitstatus


def test_values_and_statuses_follow_the_constraints_that_are_added():
    x, y, unused = cp.intvar(0, 3, shape=3)
    is_odd = cp.boolvar()
    solver = Solver(cp.Model(x > y, is_odd == (x % 2 == 1)))
    assert exit_of(solver) == ExitStatus.NOT_RUN
    solver += [y == 2, [True]]
    assert solver.solve() is True
    assert (x.value(), y.value(), unused.value()) == (3, 2, None)
    assert is_odd.value() is True and type(x.value()) is int
    assert exit_of(solver) == ExitStatus.FEASIBLE and solver.status().runtime > 0
    assert not solver.has_objective() and solver.objective_value() is None

    solver.add(~is_odd)
    assert solver.solve() is False
    assert exit_of(solver) == ExitStatus.UNSATISFIABLE
    assert (x.value(), is_odd.value()) == (None, None)
    assert solver.solveAll() == 0 and exit_of(solver) == ExitStatus.UNSATISFIABLE


def test_models_without_variables():
    assert Solver().solve() and Solver(cp.Model(True)).solveAll() == 1
    assert not Solver(cp.Model(False)).solve()


def test_a_later_objective_replaces_the_earlier():
    x, y, free = cp.intvar(-3, 5, shape=3)
    model = cp.Model(x + y <= 4, maximize=2 * x + y - free)
    solver = Solver(model)
    assert solver.solve(time_limit=60) and exit_of(solver) == ExitStatus.OPTIMAL
    assert solver.objective_value() == model.objective_value() == 12
    assert free.value() == -3
    solver.minimize(x * y)
    assert solver.solve() and solver.objective_value() == -15
    solver += x > 5
    assert not solver.solve() and solver.objective_value() is None


def test_an_objective_with_floats():
    take = cp.boolvar(shape=3)
    solver = Solver(cp.Model(cp.sum(take) == 1))
    solver.minimize(FloatSum([0.1, 0.1, -0.2], [take[0], take[1], ~take[2]], 0.5))
    assert solver.solveAll() == 2
    assert solver.objective_value() == 0.4 and not take[2].value()


def tour(draw):
    following = cp.intvar(0, 7, shape=8)
    legs = cp.cpm_array([[draw(1, 50) for _ in range(8)] for _ in range(8)])
    return cp.Model(cp.Circuit(following), minimize=sum(legs[i][following[i]] for i in range(8)))


def project(draw):
    starts, is_done = cp.intvar(0, 99, shape=6), cp.boolvar(shape=6)
    lengths, heights = [draw(5, 20) for _ in range(6)], [draw(1, 3) for _ in range(6)]
    return cp.Model(
        cp.CumulativeOptional(starts, lengths, None, heights, 4, is_done),
        cp.NoOverlapOptional(starts[:3], lengths[:3], None, is_done[:3]),
        minimize=cp.max(starts + lengths) + 9 * cp.sum(~is_done),
    )


def arithmetic(draw):
    """Too many values to tabulate, and an objective that is not always defined."""
    x, y, z = cp.intvar(-90, 90, shape=3)
    return cp.Model(
        (x % y == -draw(2, 9)) | (z // y > 95),
        z // x == -draw(2, 5),
        maximize=z // (y - 1) + abs(x) % 7,
    )


def matching(draw):
    seat, guest = cp.intvar(0, 6, shape=(2, 7))
    return cp.Model(
        cp.Inverse(seat, guest),
        cp.LexLess(seat[:3], guest[:3]),
        maximize=sum(draw(-5, 9) * seat[i] for i in range(7)) + 5 * cp.Increasing(guest[:3]),
    )


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("make", [tour, project, arithmetic, matching])
def test_the_optimum_is_that_of_cp_sat(make, seed):
    model = make(random.Random(seed).randint)
    assert model.solve("ortools", num_workers=1)
    optimum, solver = model.objective_value(), Solver(model)
    assert solver.solve(seed=seed) and exit_of(solver) == ExitStatus.OPTIMAL
    assert solver.objective_value() == model.objective_value() == optimum
    assert all(constraint.value() for constraint in model.constraints)


def test_a_search_that_is_cut_short_claims_nothing():
    holes = cp.intvar(0, 10, shape=12)
    solver = Solver(cp.Model([a - b != 0 for a, b in permutations(holes, 2)]), "local-search")
    assert not solver.solve(max_evaluations=50, seed=0)
    assert exit_of(solver) == ExitStatus.UNKNOWN and holes[0].value() is None
    assert solver.result.algorithm == "local-search"

    solver = Solver(tour(random.Random(0).randint))
    assert solver.solve(seed=0, callback=lambda progress: progress.objective is not None)
    assert exit_of(solver) == ExitStatus.FEASIBLE
    assert solver.solveAll(seed=0, callback=lambda progress: progress.objective is not None) == 0
    assert exit_of(solver) == ExitStatus.UNKNOWN


def test_solve_all_shows_and_counts_and_leaves_the_solver_usable(capsys):
    order = cp.intvar(0, 2, shape=3)
    solver = Solver(cp.Model(cp.AllDifferent(order)))
    assert solver.solveAll(display=order) == 6 and exit_of(solver) == ExitStatus.OPTIMAL
    shown = capsys.readouterr().out.splitlines()
    assert sorted(shown) == [str(list(each)) for each in permutations(range(3))]
    assert solver.solveAll(solution_limit=4) == 4 and exit_of(solver) == ExitStatus.FEASIBLE

    solver.maximize(order[0])
    assert solver.solveAll(display=order[0]) == 2 and exit_of(solver) == ExitStatus.OPTIMAL
    assert solver.objective_value() == 2
    solver.minimize(order[0])
    assert solver.solve(display=order[0])
    assert capsys.readouterr().out.split() == ["2", "2", "0"]


def test_a_time_limit_ends_an_endless_enumeration():
    solver = Solver(cp.Model(cp.intvar(0, 9, shape=40) >= 0))
    found = solver.solveAll(time_limit=0.2)
    assert exit_of(solver) == (ExitStatus.FEASIBLE if found else ExitStatus.UNKNOWN)


def test_a_constraint_of_the_user_is_decomposed_and_its_helpers_are_not_counted():
    class Composite(GlobalConstraint):
        def decompose(self):
            one, other = cp.intvar(2, 6, shape=2)
            return [one * other == self.args[0]], []

    number = cp.intvar(1, 12)
    assert Solver(cp.Model(Composite("composite", (number,)))).solveAll() == 6


@pytest.fixture
def count_anew(monkeypatch):
    """Puts CPMpy's counters where a new process has them."""

    def restart():
        for kind in (_BoolVarImpl, _IntVarImpl):
            monkeypatch.setattr(kind, "counter", 0)

    restart()
    return restart


def test_a_model_of_unnamed_variables_is_solved_in_another_process(count_anew):
    flag, (x, y) = cp.boolvar(), cp.intvar(0, 1, shape=(2, 2))
    script = (
        "import pickle, sys; from deap_csp.cpmpy import Solver; "
        "print(Solver(pickle.load(sys.stdin.buffer)).solveAll())"
    )
    model = pickle.dumps(cp.Model(flag | cp.LexLess(x, y), ~flag))
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, input=model, capture_output=True)
    assert run.stdout.split() == [b"6"], run.stderr


@pytest.mark.parametrize("how", ["at once", "one by one", "counting anew for each"])
def test_a_helper_is_never_taken_for_a_variable_of_the_user(count_anew, how):
    flag, (x, y) = cp.boolvar(), cp.intvar(0, 1, shape=(2, 2))
    later, number = cp.boolvar(shape=3), cp.intvar(0, 5)
    constraints = [flag | cp.LexLess(x, y), ~flag, cp.sum(later) == 1, flag | cp.LexLessEq(x, y)]
    constraints += [number == 4 // x[1], x[0] == 0]
    expected = cp.Model(constraints).solveAll()
    count_anew()
    solver = Solver(cp.Model(constraints if how == "at once" else []))
    for constraint in [] if how == "at once" else constraints:
        solver += constraint
        if how == "counting anew for each":
            count_anew()
    assert solver.solveAll() == expected == 6
    solver.solution_hint(later, [0, 1, 0])
    assert solver.solve(seed=0) and all(constraint.value() for constraint in constraints)
    assert later.value().tolist() == [False, True, False]


def test_the_variables_of_a_model_keep_their_names_beside_helpers(count_anew):
    flag, (x, y), prize = cp.boolvar(), cp.intvar(0, 1, shape=(2, 2)), cp.boolvar()
    count_anew()
    problem = to_problem(cp.Model(flag | cp.LexLess(x, y), ~flag, minimize=prize))
    assert {solution[prize.name] for solution in deap_csp.solutions(problem)} == {0, 1}


def test_a_hint_is_where_the_search_starts():
    order, flag, stranger = cp.intvar(0, 7, shape=8), cp.boolvar(), cp.boolvar()
    solver = Solver(cp.Model(cp.AllDifferent(order), flag | (order[0] > 0)))
    for seed in range(3):
        wanted = [7, *random.Random(seed).sample(range(7), 7)]
        solver.solution_hint([order, ~flag, stranger], [wanted, seed == 1, True])
        assert solver.solve(seed=0)
        assert (order.value().tolist(), flag.value()) == (wanted, seed != 1)
    solver.solution_hint(order[:4], [1, 1, 99, None])
    assert solver.solve() and len(set(order.value())) == 8


def test_the_problem_explains_in_the_words_of_the_model():
    x, y, z = (cp.intvar(0, 5, name=name) for name in "xyz")
    rising = cp.IncreasingStrict(x, y, z)
    rising.set_description("in order")
    problem = to_problem(cp.Model(rising, x + y != 7, z <= 1))
    assert problem.variables == ["x", "y", "z"]
    assert sorted(map(str, deap_csp.explain(problem))) == ["in order", "z <= 1"]


def test_the_problem_has_a_toolbox():
    toolbox = deap_csp.make_toolbox(to_problem(cp.Model(cp.AllDifferent(cp.intvar(0, 2, shape=3)))))
    for individual in toolbox.population(20):
        is_solution = len(set(toolbox.decode(individual).values())) == 3
        assert (toolbox.evaluate(individual)[0] == 0) == is_solution


def test_the_problem_can_be_saved_and_studied(tmp_path):
    x, y = cp.intvar(-3, 3, shape=2, name="v")
    model = cp.Model(x % y == -1, cp.BoolVal(True))
    problem = to_problem(model)
    deap_csp.save(problem, tmp_path / "model.xml")
    assert deap_csp.count(deap_csp.load(tmp_path / "model.xml")) == model.solveAll()
    study = deap_csp.study.compare([problem], ["mac"], runs=2, out=tmp_path / "study")
    assert [record["status"] for record in study.records()] == ["SAT", "SAT"]


X = cp.intvar(0, 3, name="x")


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: Solver("model.pickle"), "expected a cpmpy.Model"),
        (lambda: to_problem(None), "expected a cpmpy.Model"),
        (lambda: Solver().add(cp.intvar(0, 9, name="x") > X), "two variables are named 'x'"),
        (lambda: Solver().add(cp.intvar(0, 2**61, name="big") > X), "'big'.*a range of"),
        (lambda: Solver().minimize([X, X]), "one expression"),
        (lambda: Solver().solution_hint([X], [1, 2]), "1 variables, but 2 values"),
        (lambda: Solver().solution_hint([X + 1], [1]), "integers to variables"),
        (lambda: Solver().solve(time_limit=-1), "time_limit"),
        (lambda: Solver().solve(num_workers=8), "num_workers"),
        (lambda: Solver().solveAll(solution_limit=0), "solution_limit"),
        (lambda: Solver().solveAll(jobs=2), "jobs"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(deap_csp.InputError, match=message):
        misuse()


def test_a_call_meant_for_another_solver_is_refused():
    with pytest.raises(NotSupportedError, match="AddAllDifferent"):
        Solver(cp.Model(cp.DirectConstraint("AddAllDifferent", [X])))


def test_without_cpmpy_the_rest_works_and_the_extra_is_named():
    script = "import sys; sys.modules['cpmpy'] = None; import deap_csp; print(1); deap_csp.cpmpy"
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == "1\n" and "the extra [cpmpy]" in run.stderr
