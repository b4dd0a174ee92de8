"""`order-ga`, alone and in `auto`, against brute force and known optima."""

import itertools
import random

import pytest

import deap_csp
from deap_csp import Cumulative, NoOverlap, Problem, maximum, solve
from deap_csp.search.scheduling.instance import Instance
from tests.schedules.samples import sample


def shop(jobs=8, machines=4, seed=1, form="tasks", horizon=2000):
    """A random job shop without an objective, and each job's (start, end)s."""
    rng, problem = random.Random(seed), Problem()
    steps = [
        [(it, rng.randint(1, 30)) for it in rng.sample(range(machines), machines)]
        for _ in range(jobs)
    ]
    for machine in range(machines * (form == "tasks")):
        problem.add_resource(machine)
    spans, queues = [], {machine: [] for machine in range(machines)}
    for job, route in enumerate(steps):
        spans.append([])
        for machine, length in route:
            if form == "tasks":
                start = problem.add_task((job, machine), range(horizon), {machine: length}).start
            else:
                start = problem.add_variable((job, machine), range(horizon))
            end = start + length
            if form == "ends":
                end = problem.add_variable(("end", job, machine), range(horizon + 30))
                problem.add_constraint(start + length == end)
            spans[-1].append((start, end))
            queues[machine].append((start, length))
        for (_, end), (start, _) in itertools.pairwise(spans[-1]):
            problem.add_constraint(end <= start)
    for queue in queues.values() if form != "tasks" else ():
        starts, lengths = zip(*queue)
        if form == "pairs":
            for (one, first), (other, second) in itertools.combinations(queue, 2):
                problem.add_constraint((one + first <= other) | (other + second <= one))
        else:
            relation = Cumulative(lengths, [1] * jobs, 1) if form == "load" else NoOverlap(lengths)
            problem.add_constraint(relation, starts)
    return problem, spans


def with_makespan(form="tasks", **sizes):
    problem, spans = shop(form=form, **sizes)
    ends = [job[-1][1] for job in spans]
    if form == "bound":
        makespan = problem.add_variable("makespan", range(3000))
        problem.add_constraint([end <= makespan for end in ends])
    problem.minimize(makespan if form == "bound" else maximum(ends))
    return problem


@pytest.fixture(scope="module")
def least_makespan():
    result = solve(with_makespan(), "mac", seed=1)
    assert result.optimal
    return result.objective


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_the_optimum_of_brute_force(seed):
    made = sample(seed)
    plans = made.solutions()
    result = solve(made.problem, "order-ga", seed=seed, max_evaluations=30_000)
    assert (result.status == "SAT") == bool(plans)
    if plans:
        assert made.plan_of(result.assignment) in plans
        assert result.objective == (made.best(plans) if made.problem.sense else None)


@pytest.mark.parametrize("form", ["tasks", "starts", "load", "pairs", "ends", "bound"])
def test_every_way_to_state_a_shop_gets_tabu_search(form, least_makespan):
    problem = with_makespan(form)
    instance = problem.network.derived(Instance)
    assert instance.is_shop and instance.has_one_aim
    assert instance.schedule.rest.n_constraints == 0
    assert solve(problem, "order-ga", seed=1, max_evaluations=20_000).objective == least_makespan


def test_a_saved_shop_and_one_from_cpmpy_get_it_too(tmp_path):
    deap_csp.save(with_makespan("starts"), tmp_path / "shop.xml")
    problems = [deap_csp.load(tmp_path / "shop.xml")]
    cp = pytest.importorskip("cpmpy")
    from deap_csp.cpmpy import to_problem

    starts, ends = cp.intvar(0, 500, shape=(3, 9)), cp.intvar(0, 500, shape=(3, 9))
    model = cp.Model(ends[:-1] <= starts[1:], minimize=cp.max(ends[-1]))
    model += [cp.NoOverlap(starts[row], [*range(1 + row, 10 + row)], ends[row]) for row in range(3)]
    problems.append(to_problem(model))
    for problem in problems:
        instance = problem.network.derived(Instance)
        assert instance.is_shop and instance.schedule.rest.n_constraints == 0


def test_auto_still_proves(least_makespan):
    result = solve(with_makespan(), seed=1)
    assert (result.objective, result.optimal) == (least_makespan, True)
    problem, spans = shop()
    problem.add_constraint([job[-1][1] < least_makespan for job in spans])
    assert solve(problem, seed=1).status == "UNSAT"


def test_deadlines_without_an_objective_are_met(least_makespan):
    problem, spans = shop()
    problem.add_constraint([job[-1][1] <= least_makespan for job in spans])
    assert solve(problem, "order-ga", seed=1, max_evaluations=20_000).status == "SAT"


def test_an_odd_rule_is_kept_near_the_optimum():
    problem, spans = shop()
    problem.add_constraint(abs(spans[0][0][0] - spans[1][1][0]) >= 40)
    problem.add_constraint((spans[2][0][0] >= 60) | (spans[3][-1][1] <= 90))
    problem.minimize(maximum(job[-1][1] for job in spans))
    proved = solve(problem, "mac", seed=1)
    assert proved.optimal
    assert (
        solve(problem, "order-ga", seed=1, max_evaluations=300_000).objective
        <= 1.01 * proved.objective
    )


def test_a_python_function_as_the_objective_orders_one_machine_by_smiths_rule():
    rng, problem, calls = random.Random(1), Problem(), []
    jobs = {name: (rng.randint(1, 20), rng.randint(1, 9)) for name in range(25)}
    problem.add_resource("press")
    for name, (length, _) in jobs.items():
        problem.add_task(f"t{name}", range(600), {"press": length})

    def cost(assignment):
        calls.append(None)
        return sum(weight * assignment[f"t{name}.start"] for name, (_, weight) in jobs.items())

    problem.minimize(cost)
    result = solve(problem, seed=1, max_evaluations=15_000)
    assert len(calls) <= 15_000
    lengths, weights = zip(*sorted(jobs.values(), key=lambda job: job[0] / job[1]))
    starts = itertools.accumulate(lengths, initial=0)
    assert result.objective <= 1.01 * sum(start * weight for start, weight in zip(starts, weights))


def test_a_start_is_improved_and_a_seed_repeats():
    problem = with_makespan(jobs=15, machines=10)
    first = solve(problem, seed=1, max_evaluations=10)
    runs = [solve(problem, seed=2, max_evaluations=9000, start=first) for _ in range(2)]
    assert runs[0].objective < first.objective
    assert runs[0].assignment == runs[1].assignment


def test_a_start_that_a_change_has_broken_is_kept_where_it_can_be():
    problem, spans = shop(jobs=10)
    start = {
        step.name: 150 * job + 35 * at
        for job, own in enumerate(spans)
        for at, (step, _) in enumerate(own)
    }
    problem.add_constraint(spans[9][3][0] >= 1900)
    result = solve(problem, seed=1, start=start)
    assert [name for name in start if result.assignment[name] != start[name]] == [
        spans[9][3][0].name
    ]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_horizon_too_long_to_list_is_searched(jobs, least_makespan):
    problem = with_makespan(horizon=50_000_000)
    start = {problem.tasks[0, 0].start: 7}
    result = solve(problem, seed=1, max_evaluations=20_000, start=start, jobs=jobs)
    assert result.objective == least_makespan


def test_a_start_may_be_bounded_by_a_variable_with_one_value():
    problem = Problem()
    starts = list(problem.add_variables("abc", range(20)).values())
    problem.add_constraint(NoOverlap([2, 3, 4]), starts)
    problem.add_constraint(starts[0] >= problem.add_variable("release", [2]))
    problem.minimize(maximum(starts))
    assert solve(problem, "order-ga", seed=1, max_generations=3).objective == 5
