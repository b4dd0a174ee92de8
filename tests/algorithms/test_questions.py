"""`assume`, `possible` and `relax`, against brute force."""

import random
import weakref
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import combinations, product

import pytest
from hypothesis import given, settings

import deap_csp
from deap_csp import AllDifferent, InputError, InputWarning, Problem, possible, relax
from deap_csp.algorithms.calls import oracle, relaxing
from deap_csp.algorithms.calls.checking import Checker
from deap_csp.collector import resting_collector
from deap_csp.compiler.native import NativeCompiler
from tests.constraints import samples as kinds
from tests.oracle import brute_force, random_problem, seeds
from tests.routes import samples as routes
from tests.schedules import samples as schedules

pytestmark = pytest.mark.filterwarnings("ignore::deap_csp.InputWarning")
KINDS = sorted(kinds.SAMPLES.keys() - {"paths", "loads", "travel", "mileage", "route_callback"})


def all_solutions(problem):
    return [dict(zip(problem.variables, values)) for values in brute_force(problem)]


def some_assumptions(problem, chance):
    """As they are given, and as a plain function."""
    names = chance.sample(problem.variables, min(len(problem.variables), chance.randint(0, 3)))
    pairs = [(name, chance.choice(problem.domains[name].values)) for name in names]
    fixed, barred = (dict(pairs[:2]), pairs[2:]) if chance.random() < 0.5 else ({}, pairs)

    def meets(solution):
        is_barred = any(solution[name] == value for name, value in barred)
        return fixed.items() <= solution.items() and not is_barred

    return [fixed, *(problem[name] != value for name, value in barred)], meets


def check_questions(problem, solutions, seed, rounds=3):
    """Several on one problem, so that each meets what the others have left behind."""
    chance = random.Random(seed)
    for _ in range(rounds):
        assume, meets = some_assumptions(problem, chance)
        left = list(filter(meets, solutions))
        found = possible(problem, assume, seed=seed)
        assert found.complete and found.status == ("SAT" if left else "UNSAT")
        assert found == {
            name: [value for value in domain if any(it[name] == value for it in left)]
            for name, domain in problem.domains.items()
        }
        assert deap_csp.count(problem, assume=assume) == len(left)
        result = deap_csp.solve(problem, assume=assume, seed=chance.choice([None, seed]))
        assert result.status == found.status and (not left or result.assignment in left)


@settings(max_examples=20)
@given(seeds)
def test_questions_on_binary_problems(seed):
    problem = random_problem(seed, tightness=0.2)
    check_questions(problem, all_solutions(problem), seed)


@pytest.mark.parametrize("kind", KINDS)
def test_questions_on_each_kind_of_constraint(kind):
    problem = kinds.sample(kind, seed := len(kind))
    check_questions(problem, all_solutions(problem), seed, rounds=2)


@pytest.mark.parametrize("seed", range(6))
def test_questions_when_clause_learning_gives_up_at_once(seed, monkeypatch):
    monkeypatch.setattr(oracle, "_FIRST_PATIENCE", 0)
    monkeypatch.setattr(oracle, "_LEAST_PATIENCE", 0)
    problem = kinds.sample(KINDS[3 * seed], seed)
    check_questions(problem, all_solutions(problem), seed)


@pytest.mark.parametrize("seed", range(6))
def test_questions_on_tasks(seed):
    problem = schedules.sample(seed).problem
    check_questions(problem, all_solutions(problem), seed, rounds=2)


@pytest.mark.parametrize("seed", range(4))
def test_questions_on_routes(seed):
    made = routes.sample(seed, stops=3, vehicles=2)
    check_questions(made.problem, list(map(made.assignment_of, made.solutions())), seed, rounds=2)


@pytest.mark.parametrize("encodes", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_questions_on_long_ranges(seed, encodes, monkeypatch):
    if not encodes:
        monkeypatch.setattr(oracle._Kept, "solver", None)
    chance, problem = random.Random(seed), Problem()
    weights = [chance.randrange(1, 10**11) for _ in range(3)]
    takes = problem.add_variables("abc", range(2))
    total = problem.add_variable("total", range(10**12))
    rest = problem.add_variable("rest", range(10**12, -1, -1))
    problem.add_constraint(total == sum(w * it for w, it in zip(weights, takes.values())))
    problem.add_constraint((rest + total).between(10**12 - 1, 10**12))
    most = chance.randrange(sum(weights))
    rows = [(*it, sum(w * on for w, on in zip(weights, it))) for it in product(range(2), repeat=3)]
    rows = [(*row, 10**12 - row[3] - less) for row in rows for less in range(2) if row[3] <= most]
    found = possible(problem, total <= most)
    assert found.complete and list(found.values()) == [
        sorted(set(column), reverse=place == 4) for place, column in enumerate(zip(*rows))
    ]
    assert deap_csp.count(problem, assume=total <= most) == len(rows)
    assert deap_csp.solve(problem, assume={total: weights[0] + 1}).status == "UNSAT"


def test_a_long_range_with_many_values_gets_its_ends():
    problem, opening = Problem(), datetime(2030, 1, 1)
    minutes = [opening + timedelta(minutes=it) for it in range(40_000)]
    first, second = problem.add_variables(["first", "second"], minutes).values()
    problem.add_variable("size", "SML")
    problem.add_constraint(first + timedelta(hours=1) <= second)
    with pytest.warns(InputWarning, match="2 long ranges"):
        found = possible(problem, first >= minutes[7])
    assert (found.undecided, found.complete, found["size"]) == (
        ["first", "second"],
        False,
        [*"SML"],
    )
    assert (found["first"][0], found["first"][-1]) == (minutes[7], minutes[-61])
    assert (found["second"][0], found["second"][-1]) == (minutes[67], minutes[-1])
    assert possible(problem, {second: minutes[62]}, variables=[first]) == {"first": minutes[:3]}


def test_the_terms_of_tasks_and_routes_can_be_assumed():
    problem = Problem()
    problem.add_resource("lathe"), problem.add_resource("mill")
    cut = problem.add_task("cut", range(6), {"lathe": 2, "mill": 4})
    fit = problem.add_task("fit", range(6), 1, optional=True)
    problem.add_constraint(cut.end <= fit.start)
    found = possible(problem, {cut.resource: "mill", fit.present: True}, variables=cut.start)
    assert found == {cut.start.name: [0, 1]}
    made = problem.add_routes("round", [*"abc"], ["van"], start="depot")
    result = deap_csp.solve(problem, assume={made.stops("van"): ("c", "a", "b"), cut.end: 5})
    assert result.value(made.position("a")) == 1 and result.value(cut.end) == 5


def car():
    problem = Problem()
    engine = problem.add_variable("engine", ["electric", "v4", "v8"])
    seats, doors = problem.add_variables(["seats", "doors"], range(2, 8)).values()
    problem.add_constraint((engine == "v8").implies(seats <= 4), name="bonnet")
    problem.add_constraint(doors <= seats, name="doors")
    return problem, engine, seats, doors


def test_the_network_and_the_clauses_are_kept_until_the_problem_changes(monkeypatch):
    problem, engine, seats, doors = car()
    built, made, compile, solver = [], [], NativeCompiler.compile, oracle.Solver

    def counting(compiler, constraints):
        built.extend(it for it in constraints if it.name == "bonnet")
        return compile(compiler, constraints)

    monkeypatch.setattr(NativeCompiler, "compile", counting)
    monkeypatch.setattr(oracle, "Solver", lambda network: made.append(1) or solver(network))
    assert possible(problem, {"engine": "v8"})["doors"] == [2, 3, 4]
    assert possible(problem, [doors > 4, engine != "electric"])["engine"] == ["v4"]
    assert deap_csp.solve(problem, assume={"doors": 7}).assignment["seats"] == 7
    assert len(built) == len(made) == 1
    for least in (3, 4):
        assert possible(problem, [seats != doors, doors >= least])["seats"][0] == least + 1
    assert len(built) == len(made) == 2
    problem.remove_constraint("doors")
    assert possible(problem, [seats != doors, doors >= 4])["seats"][0] == 2


@pytest.mark.parametrize("ask", [possible, deap_csp.solve])
@resting_collector()
def test_what_is_kept_goes_at_once_with_the_problem(ask):
    problem = car()[0]
    possible(car()[0])  # loading kernels leaves cycles that hold the caller's frames
    ask(problem, assume={"seats": 3})
    solver = weakref.ref(problem.network.derived_for_thread(oracle._Kept).solver)
    del problem
    assert solver() is None


def test_an_assumption_holds_for_one_call_and_is_named_in_a_conflict():
    problem, engine, seats, doors = car()
    conflict = deap_csp.explain(problem, assume=[{engine: "v8", seats: 4}, doors >= 5])
    assert conflict.minimal and conflict[0] in problem.constraints
    assert conflict[-1].name == "assumed: doors >= 5"
    problem.maximize(doors)
    assert deap_csp.solve(problem, assume={"engine": "v8"}).objective == 4
    assert deap_csp.solve(problem).objective == 7 and len(problem.constraints) == 2
    assert len(list(deap_csp.solutions(problem, assume={"seats": 2}))) == 3
    assert possible(problem, variables=["doors"]) == {"doors": [2, 3, 4, 5, 6, 7]}


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"wall_limit": 0}, {"callback": bool}])
def test_a_limit_leaves_the_answer_unproved(limit):
    problem = car()[0]
    found = possible(problem, **limit)
    assert (found.status, found.complete, found.undecided) == ("UNKNOWN", False, problem.variables)
    dropped = relax(deap_csp.generators.queens(3), **limit)
    assert (dropped.optimal, dropped.bound) == (False, 0) and dropped.status != "UNSAT"
    assert possible(problem).complete


def test_what_was_found_before_ctrl_c_is_kept(monkeypatch):
    problem, ask, answers = car()[0], oracle.Oracle.ask, iter(range(2))

    def interrupted(*arguments):
        if next(answers, None) is None:
            raise KeyboardInterrupt
        return ask(*arguments)

    monkeypatch.setattr(oracle.Oracle, "ask", interrupted)
    found = possible(problem)
    assert found.interrupted and found.status == "SAT" and len(found["engine"]) == 2
    assert found.undecided == problem.variables and "perhaps more" in repr(found)


def test_nothing_is_ruled_out_where_a_reader_chose_the_bounds():
    problem, _, seats, _ = car()
    problem._annotations = replace(problem._annotations, unbounded=("seats",))
    assert possible(problem, {"seats": 3}).undecided == ["seats", "doors"]
    assert possible(problem, seats > 7).status == "UNKNOWN"
    assert not relax(problem, assume={"seats": 2, "doors": 3}).optimal


def test_a_wrong_solution_is_caught_however_many_were_right():
    problem = car()[0]
    checker = Checker(problem.network)
    for _ in range(2):
        assert checker.checked(problem, [2, 1, 0]) == {"engine": "v8", "seats": 3, "doors": 2}
        with pytest.raises(InputError, match="bonnet"):
            checker.checked(problem, [2, 5, 0])


def check_relaxation(problem, assignments, chance):
    rules = [it for it in problem.constraints if type(it).__name__ != "RoutesConstraint"]
    among = chance.choice([None, chance.sample(rules, 2 * len(rules) // 3)])
    free = set(rules if among is None else among)
    breaches = (set(problem.violated(it)) for it in assignments)
    least = min((len(it) for it in breaches if it <= free), default=None)
    dropped = relax(problem, among, seed=0)
    if least is None:
        assert (dropped, dropped.status, dropped.optimal) == ([], "UNSAT", False)
    else:
        assert (len(dropped), dropped.optimal) == (least, True) and set(dropped) <= free
        assert problem.violated(dropped.assignment) == dropped


def every_assignment(problem):
    return [dict(zip(problem.variables, it)) for it in product(*problem.domains.values())]


@settings(max_examples=20)
@given(seeds)
def test_relax_drops_the_fewest(seed):
    problem = random_problem(seed, variables=5, density=0.9, tightness=0.6)
    problem.minimize(problem[0])
    problem.add_constraint(problem[1] == 0, weight=5)
    check_relaxation(problem, every_assignment(problem), random.Random(seed))


@pytest.mark.parametrize("seed", range(5))
def test_relax_on_tasks(seed):
    problem = schedules.sample(seed).problem
    for task in problem.tasks.values():
        problem.add_constraint(task.start == problem.domains[task.start.name][0])
    check_relaxation(problem, every_assignment(problem), random.Random(seed))


@pytest.mark.parametrize("seed", range(3))
def test_relax_on_routes(seed):
    chance, problem = random.Random(seed), Problem()
    made = problem.add_routes("round", [*"abc"], ["van", "bike"], start="depot")
    kilos = {stop: chance.randint(3, 6) for stop in "abc"}
    for vehicle in ("van", "bike"):
        problem.add_constraint(made.total(kilos, vehicle) <= chance.randint(1, 5))
    check_relaxation(problem, every_assignment(problem), chance)


def test_relax_on_long_ranges_by_names_and_under_assumptions():
    problem = Problem()
    x, y = problem.add_variables("xy", range(10**9)).values()
    problem.add_constraint(x + y >= 10**8, name="demand")
    for most in (10**6, 10**7):
        problem.add_constraint(x <= most, name="x is small")
    problem.add_constraint(y <= 2 * x, name="ratio")
    assert len(relax(problem)) == 1
    assert [it.name for it in relax(problem, assume={"y": 0})] == ["demand"]
    assert len(relax(problem, "x is small")) == 2
    assert relax(problem, "ratio", assume=y < 5).status == relax(problem, []).status == "UNSAT"


def test_conflicts_that_take_counting_are_proved_one_by_one():
    problem = Problem()
    for group in range(4):
        cells = problem.add_variables([(group, it) for it in range(12)], range(12))
        problem.add_constraint(AllDifferent(), cells)
        for cell in cells.values():
            problem.add_constraint(cell != 3)
    dropped = relax(problem)
    assert len(dropped) == dropped.bound == 4 and "no fewer" in dropped._repr_html_()


def test_relax_answers_by_wishes_alone_if_the_conflicts_take_too_long(monkeypatch):
    monkeypatch.setattr(relaxing, "_SECONDS_FOR_CORES", 0)
    problem = Problem()
    for one, other in combinations(problem.add_variables("abcde", range(2)).values(), 2):
        problem.add_constraint(one != other)
    assert (len(dropped := relax(problem)), dropped.optimal) == (4, True)
    assert relax(problem, []).status == "UNSAT"
    early = relax(problem, callback=lambda progress: progress.objective is not None)
    assert len(early) >= 4 and not early.optimal and "Fewer may do" in repr(early)


def test_a_problem_without_variables_or_without_values():
    problem = Problem()
    assert possible(problem).complete and relax(problem).optimal
    assert deap_csp.solve(problem, assume={}).status == "SAT"
    problem.add_variable("x", [])
    assert possible(problem) == {"x": []} and relax(problem).status == "UNSAT"


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda it: possible(it, {"engin": "v8"}), "assume: unknown variable 'engin'"),
        (lambda it: deap_csp.count(it, assume={"engine": "v9"}), "'v9' is not in the domain"),
        (lambda it: deap_csp.explain(it, assume="engine"), "assume: expected a mapping"),
        (lambda it: possible(it, it["seats"] + 1), "assume: .*condition"),
        (lambda it: possible(it, car()[2] > 3), "another problem"),
        (lambda it: possible(it, variables=["wheels"]), "variables: .*wheels"),
        (lambda it: possible(it, time_limit=-1), "time_limit"),
        (lambda it: relax(it, ["roof"]), "no hard constraint 'roof'"),
        (lambda it: relax(it, car()[0].constraints), "no hard constraint"),
        (lambda it: relax(it, [it["seats"] > 3]), "what add_constraint returned"),
        (lambda it: relax(it, wall_limit="soon"), "wall_limit"),
        (
            lambda it: deap_csp.solve(
                it, "ga", assume={"seats": 2}, toolbox=deap_csp.make_toolbox(it)
            ),
            "cannot go with assume",
        ),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(car()[0])
