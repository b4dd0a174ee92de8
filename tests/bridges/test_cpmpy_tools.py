"""CPMpy finds the solver by name, and its tools for conflicts work with it."""

import random
from itertools import combinations, product

import pytest

import deap_csp
from deap_csp.algorithms.calls import oracle
from deap_csp.compiler.native import NativeCompiler

cp = pytest.importorskip("cpmpy")

from cpmpy import tools  # noqa: E402
from cpmpy.exceptions import NotSupportedError  # noqa: E402
from cpmpy.expressions.globalconstraints import GlobalConstraint  # noqa: E402
from cpmpy.solvers.solver_interface import ExitStatus  # noqa: E402

from deap_csp.cpmpy import Solver, register  # noqa: E402

US = "deap-csp"


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(cp.SolverLookup, "base_solvers", vars(cp.SolverLookup)["base_solvers"])
    register()


@pytest.fixture(params=["clauses", "auto"])
def either_search(request, monkeypatch):
    if request.param == "auto":
        monkeypatch.setattr(oracle._Kept, "solver", None)


def test_it_is_found_by_name_once_and_is_not_the_default():
    register()
    assert [name for name, _ in cp.SolverLookup.base_solvers()].count(US) == 1
    assert cp.SolverLookup.lookup() is not Solver and US in cp.SolverLookup.supported()
    order = cp.intvar(0, 2, shape=3)
    model = cp.Model(cp.AllDifferent(order))
    assert model.solveAll(solver=US) == 6
    model.maximize(order[0] - order[1])
    assert model.solve(solver=US, seed=1) and model.objective_value() == 2
    solver = cp.SolverLookup.get(f"{US}:mac", model)
    assert solver.solve() and solver.result.algorithm == "mac"


def rules_of(seed):
    """The variables, some rules, and for each assignment the places of the rules that it meets."""
    chance, cells = random.Random(seed), cp.intvar(0, 2, shape=4)
    makers = [
        lambda x, y, z: x < y,
        lambda x, y, z: x + y == z + 1,
        lambda x, y, z: cp.AllDifferent(x, y, z),
        lambda x, y, z: cp.AllDifferent(x // (2 * y - 1), z),
        lambda x, y, z: cp.NoOverlap([x, y], [2, 1]),
        lambda x, y, z: cp.Table([x, y], [[0, 0], [1, 2], [2, 2]]),
        lambda x, y, z: cp.Circuit(x, y, z),
    ]
    rules = [make(*chance.sample(list(cells), 3)) for make in chance.sample(makers, 6)]
    rules += [cells[0] == cells[1], cells[0] + cells[1] == 3]
    met = []
    for values in product(range(3), repeat=4):
        for cell, value in zip(cells, values):
            cell._value = value
        met.append({place for place, rule in enumerate(rules) if rule.value()})
    return cells, rules, met


@pytest.mark.parametrize("seed", range(4))
def test_answers_and_cores_agree_with_brute_force(seed, either_search):
    cells, rules, met = rules_of(seed)
    flags, chance = cp.boolvar(shape=len(rules)), random.Random(seed)
    literals = [~flag if place % 2 else flag for place, flag in enumerate(flags)]
    solver = Solver(cp.Model([it.implies(rule) for it, rule in zip(literals, rules)]))
    for _ in range(15):
        chosen = set(chance.sample(range(len(rules)), chance.randint(0, 4)))
        is_solved = solver.solve(assumptions={literals[place] for place in chosen})
        assert is_solved is any(chosen <= it for it in met)
        if is_solved:
            assert all(rules[place].value() and literals[place].value() for place in chosen)
        else:
            names = [it.name for it in literals]
            core = {names.index(it.name) for it in solver.get_core()}
            assert core <= chosen and not any(core <= it for it in met)
            assert solver.status().exitstatus == ExitStatus.UNSATISFIABLE
            assert cells[0].value() is None


@pytest.mark.parametrize("seed", range(2))
def test_the_tools_find_the_minimal_conflicts(seed):
    _, rules, met = rules_of(seed)
    subsets = [set(it) for size in range(9) for it in combinations(range(8), size)]
    conflicts = [subset for subset in subsets if not any(subset <= it for it in met)]
    minimal = [subset for subset in conflicts if not any(it < subset for it in conflicts)]

    def places(found):
        return {place for place, rule in enumerate(rules) if any(rule is it for it in found)}

    assert places(tools.mus(rules, solver=US)) in minimal
    assert places(tools.quickxplain(rules, solver=US)) in minimal
    assert len(tools.smus(rules, solver=US, hs_solver=US)) == len(minimal[0])
    assert len(tools.mss(rules, solver=US)) == max(map(len, met))
    listed = tools.marco(rules, solver=US, map_solver=US, return_mcs=False)
    assert sorted(sorted(places(it)) for _, it in listed) == sorted(map(sorted, minimal))


def test_nothing_is_built_again_until_the_model_changes(monkeypatch):
    built, compile = [], NativeCompiler.compile
    monkeypatch.setattr(NativeCompiler, "compile", lambda *it: built.append(1) or compile(*it))
    first, second, third = cp.boolvar(shape=3)
    solver = Solver(cp.Model(~first | ~second, second | third))
    assert solver.solve(assumptions=[first]) and third.value()
    assert not solver.solve(assumptions=[third, second, first])
    assert [it.name for it in solver.get_core()] == [second.name, first.name]
    assert len(built) == 1
    solver += ~third
    assert not solver.solve(assumptions=first) and len(built) == 2


def test_a_conflict_that_takes_counting_goes_to_auto(monkeypatch):
    monkeypatch.setattr(oracle, "_FIRST_PATIENCE", 1_000_000)
    holes = cp.intvar(0, 13, shape=15)
    rules = [holes[0] < holes[1], cp.AllDifferent(holes), holes[2] != 3]
    assert [it.name for it in tools.mus(rules, solver=US)] == ["alldifferent"]


def test_assumptions_beside_an_objective_a_hint_and_a_count():
    amount, is_small, stranger = cp.intvar(0, 9), cp.boolvar(), cp.boolvar()
    solver = Solver(cp.Model(is_small.implies(amount <= 4)))
    solver.solution_hint([amount], [3])
    assert solver.solve(assumptions=[is_small, ~stranger])
    assert (amount.value(), stranger.value()) == (3, False)
    assert not solver.solve(assumptions=[stranger, is_small, ~stranger])
    assert [it.name for it in solver.get_core()] == [stranger.name, (~stranger).name]
    assert (solver.solveAll(assumptions=[is_small]), solver.solveAll()) == (5, 15)
    solver.maximize(amount)
    for options in ({}, {"algorithm": "mac"}):
        assert solver.solve(assumptions=[is_small], **options) and solver.objective_value() == 4
        assert solver.status().exitstatus == ExitStatus.OPTIMAL
        assert not solver.solve(assumptions=[is_small, ~is_small], **options)
        assert len(solver.get_core()) == 2 and solver.objective_value() is None
    assert solver.solveAll(assumptions=[is_small]) == 1
    assert solver.solve() and solver.objective_value() == 9
    with pytest.raises(deap_csp.InputError, match="get_core"):
        solver.get_core()


def test_a_limit_leaves_no_core():
    flag = cp.boolvar()
    solver = Solver(cp.Model(flag.implies(cp.intvar(0, 3) > 5)))
    assert not solver.solve(time_limit=0, assumptions=[flag])
    assert solver.status().exitstatus == ExitStatus.UNKNOWN
    with pytest.raises(deap_csp.InputError, match="get_core"):
        solver.get_core()


def test_each_improving_solution_is_shown_once():
    marks = cp.intvar(0, 49, shape=6)
    gaps = [later - earlier for earlier, later in combinations(marks, 2)]
    model = cp.Model(cp.IncreasingStrict(marks), cp.AllDifferent(gaps), minimize=marks[-1])
    solver, shown, heard = Solver(model), [], []

    def show():
        assert all(rule.value() for rule in model.constraints)
        shown.append(solver.objective_value())
        assert shown[-1] == marks[-1].value()

    assert solver.solve(display=show, seed=0, callback=heard.append) and heard
    assert shown == [it.objective for it in solver.result.history if it.objective is not None]
    assert len(shown) > 1 and shown[-1] == 17


class Opaque(GlobalConstraint):
    pass


X, HUGE = cp.intvar(0, 3, name="x"), cp.intvar(0, 2**59, shape=3, name="huge")


@pytest.mark.parametrize(
    "lack",
    [
        lambda: Solver(cp.Model(cp.DirectConstraint("AddAllDifferent", [X]))),
        lambda: Solver(cp.Model(Opaque("opaque", (X,)))),
        lambda: Solver(cp.Model(cp.intvar(0, 2**61) > X)),
        lambda: Solver(cp.Model(HUGE[0] * HUGE[1] == HUGE[2] + 1)).solve(),
        lambda: Solver(cp.Model(HUGE[0] * HUGE[1] == HUGE[2] + 1)).solve(assumptions=[]),
        lambda: Solver(cp.Model(HUGE[0] * HUGE[1] == HUGE[2] + 1)).solveAll(),
        lambda: Solver().solve(num_workers=8),
        lambda: Solver().solve(assumptions=[X > 1]),
    ],
)
def test_what_we_lack_is_cpmpys_error_and_ours(lack):
    with pytest.raises(NotSupportedError) as caught:
        lack()
    assert isinstance(caught.value, deap_csp.InputError)
