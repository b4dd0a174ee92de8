"""The annealer on evaluators, against brute force and against a recount."""

import itertools
import random
from contextlib import suppress

import numpy as np
import pytest

from deap_csp import AllDifferent, Circuit, Problem, distinct, maximum
from deap_csp.evaluation.evaluators import violation_and_cost
from deap_csp.model.sequences import Subcircuit
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance, Stop
from deap_csp.search.annealing.nary.engines import NaryAnnealer
from deap_csp.search.annealing.nary.slack import without_slack
from deap_csp.search.local.move_tables import NO_ROW, move_tables_of
from tests.constraints.samples import SAMPLES, sample
from tests.oracle import backtrack, brute_force

SHIFTS = ["off", "early", "late"]


def roster(rng, nurses=2, days=4, by_day=False):
    problem = Problem()
    cells = list(itertools.product(range(nurses), range(days)))
    shift = problem.add_variables(sorted(cells, key=lambda it: it[by_day]), SHIFTS)
    for nurse in range(nurses):
        row = [shift[nurse, day] for day in range(days)]
        problem.add_constraint(sum(it != "off" for it in row).between(days // 2, days - 1))
        for today, tomorrow in itertools.pairwise(row):
            problem.add_constraint((today == "late").implies(tomorrow != "early"))
        problem.add_constraint(rng.choice(row) == rng.choice(SHIFTS), weight=rng.randint(1, 3))
    problem.add_constraint(shift[0, 1] != "early")  # so that domains differ
    short = [
        maximum([0, rng.randint(1, nurses) - sum(shift[it, day] == duty for it in range(nurses))])
        for day, duty in itertools.product(range(days), SHIFTS[1:])
    ]
    problem.minimize(10 * sum(short))
    return problem


def tour(rng, places=5, relation=Circuit):
    problem = Problem()
    after = [problem.add_variable(place, range(places)) for place in range(places)]
    problem.add_constraint(relation(), range(places))
    problem.minimize(sum(it.map([rng.randint(1, 99) for _ in after]) for it in after))
    return problem


def round_trip(rng):
    return tour(rng, relation=Subcircuit)


def ranking(rng, count=5):
    problem = Problem()
    rank = [problem.add_variable(number, range(count)) for number in range(count)]
    problem.add_constraint(AllDifferent(), range(count))
    problem.maximize(sum(rng.randint(-5, 9) * maximum(rng.sample(rank, 3)) for _ in rank))
    return problem


def balance(rng, jobs=4):
    """`span` and `spare` are slack variables with a cost, and `room` is one without."""
    problem = Problem()
    machine = [problem.add_variable(job, range(2)) for job in range(jobs)]
    span, spare, room = (problem.add_variable(it, range(12)) for it in ("span", "spare", "room"))
    for number in range(2):
        load = sum(rng.randint(1, 4) * (it == number) for it in machine)
        problem.add_constraint(load <= span)
        problem.add_constraint(load + spare <= rng.randint(9, 14))
    problem.add_constraint(sum(rng.randint(1, 6) * it for it in machine) <= room)
    problem.minimize(3 * span - spare)
    return problem


def depots(rng, shops=3):
    """Each depot has a flag that the shops imply: an open one, or the opposite of a shut one."""
    problem = Problem()
    depot = [problem.add_variable(shop, range(4)) for shop in range(shops)]
    flags = [problem.add_variable(f"flag {number}", range(2)) for number in range(4)]
    for it, (number, flag) in itertools.product(depot, enumerate(flags)):
        problem.add_constraint((it == number).implies(flag == number % 2))
    rent = sum(rng.randint(1, 9) * (flag == number % 2) for number, flag in enumerate(flags))
    problem.add_constraint(sum(it == 0 for it in depot) <= 1)
    problem.minimize(rent + sum(it.map([rng.randint(1, 9) for _ in flags]) for it in depot))
    return problem


def packing(rng, items=6):
    problem = Problem()
    box = [problem.add_variable(item, range(4)) for item in range(items)]
    sizes = [rng.randint(2, 7) for _ in box]
    for number in range(4):
        problem.add_constraint(sum(size * (it == number) for it, size in zip(box, sizes)) <= 12)
    problem.minimize(distinct(box))
    return problem


MODELS = [roster, tour, round_trip, ranking, balance, depots, packing]


def random_values(network, rng):
    return np.array([rng.randrange(size) for size in network.sizes], dtype=np.int32)


def annealer_for(problem, seed, **limits):
    random.seed(seed)
    budget = Budget(problem.network, Allowance(**limits), optimises=True)
    return budget, NaryAnnealer(budget)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(2))
def test_it_finds_the_optimum_of_brute_force(model, seed):
    problem = model(rng := random.Random(seed))
    budget, annealer = annealer_for(problem, seed)
    with suppress(Stop):
        annealer.improve(random_values(problem.network, rng), 3_000_000)
    found = problem.network.decode(budget.incumbent.values)
    solutions = (dict(zip(problem.variables, values)) for values in backtrack(problem))
    best = (max if model is ranking else min)(map(problem.objective_of, solutions))
    assert not problem.violated(found)
    assert (
        problem.objective_of(found) == budget.incumbent.objective_at(budget.incumbent.cost) == best
    )


@pytest.mark.parametrize(
    "model",
    [
        lambda rng: roster(rng, nurses=6, days=14),
        lambda rng: tour(rng, places=25),
        lambda rng: tour(rng, places=25, relation=Subcircuit),
        lambda rng: ranking(rng, count=20),
    ],
)
def test_its_tallies_are_those_of_a_recount_and_it_loses_nothing(model):
    problem = model(rng := random.Random(1))
    network, (budget, annealer) = problem.network, annealer_for(problem, 1)
    budget.incumbent.lower_bound = None  # so that no cost ends the run
    values, evaluator = random_values(network, rng), annealer._search.mover.evaluator
    for _ in range(12):
        before = violation_and_cost(network.goal.priced, values)
        values = annealer.improve(values, 600_000)
        assert violation_and_cost(network.goal.priced, values) <= before
        current, cost = evaluator.trail.cells[: network.n_variables], len(evaluator.leader) - 1
        recounted = violation_and_cost(network.goal.priced, current)
        assert recounted == (evaluator.state.total, evaluator.trail.cells[cost])
    assert violation_and_cost(network.goal.priced, values) == (0, budget.incumbent.cost)


def test_a_seed_repeats_within_a_limit_on_evaluations():
    problem, ends = roster(rng := random.Random(2), nurses=6, days=14), []
    start = random_values(problem.network, rng)
    for _ in range(2):
        budget, annealer = annealer_for(problem, 5, max_evaluations=5000)
        with pytest.raises(Stop, match="max_evaluations"):
            annealer.improve(start, 10**9)
        ends.append((budget.evaluations, budget.incumbent.values.tolist()))
    assert ends[0] == ends[1]
    assert ends[0][0] == 5000


@pytest.mark.parametrize("by_day", [False, True])
def test_the_rows_of_a_roster_are_its_nurses_and_its_days(by_day):
    network = roster(random.Random(0), nurses=5, days=9, by_day=by_day).network
    tables = move_tables_of(network.goal.priced)
    found = [
        {frozenset(np.flatnonzero(rows == row).tolist()) for row in {*rows} - {NO_ROW}}
        for rows in tables.rows
    ]
    for axis, count in enumerate([5, 9]):
        assert {
            frozenset(number for number, name in enumerate(network.names) if name[axis] == key)
            for key in range(count)
        } in found


@pytest.mark.parametrize(("model", "choices"), [(balance, 4), (depots, 3)])
def test_slack_variables_follow(model, choices):
    network = model(random.Random(0)).network
    assert move_tables_of(without_slack(network.goal.priced)).free.tolist() == [*range(choices)]


def inequalities(rng):
    problem = Problem()
    terms = [problem.add_variable(it, range(rng.choice([2, 2, 3, 5]))) for it in range(5)]
    for _ in range(rng.randint(1, 4)):
        chosen = rng.sample(terms, rng.randint(2, 4))
        total = sum(rng.choice([-2, -1, -1, 1, 1]) * it for it in chosen)
        problem.add_constraint(total <= rng.randint(0, 3))
    problem.minimize(sum(rng.choice([-3, -1, 1, 2]) * it for it in rng.sample(terms, 3)))
    return problem


@pytest.mark.filterwarnings("ignore")
def test_taking_up_slack_adds_no_solution_and_keeps_an_optimum():
    rewritten = 0
    for seed in range(40):
        priced = inequalities(random.Random(seed)).network.goal.priced
        if priced is None or (tight := without_slack(priced)) is priced:
            continue
        rewritten += 1
        grid = [*itertools.product(*map(range, priced.sizes))]
        before, after = (
            {it: cost for it in grid for off, cost in [violation_and_cost(each, it)] if not off}
            for each in (priced, tight)
        )
        assert after.items() <= before.items(), seed
        assert min(after.values(), default=None) == min(before.values(), default=None), seed
    assert rewritten > 20


def test_a_total_of_many_followers_follows():
    problem = Problem()
    choices = [problem.add_variable(it, range(3)) for it in range(1200)]
    total = problem.add_variable("total", range(1200))
    problem.add_constraint(total == sum(a == b for a, b in itertools.pairwise(choices)))
    problem.minimize(total)
    assert len(move_tables_of(problem.network.goal.priced).free) == len(choices)


@pytest.mark.filterwarnings("ignore")
# A function of a whole route can leave no path of small moves. Routes have a search of their own.
@pytest.mark.parametrize("kind", [kind for kind in SAMPLES if kind != "route_callback"])
def test_it_finds_the_optimum_under_each_kind_of_constraint(kind):
    for seed in range(3):
        problem, rng = sample(kind, seed), random.Random(seed)
        prices = [{it: rng.randint(0, 9) for it in own} for own in problem.domains.values()]
        solutions = [dict(zip(problem.variables, values)) for values in brute_force(problem)]
        problem.minimize(sum(problem[it].map(own) for it, own in zip(problem.variables, prices)))
        if costs := list(map(problem.objective_of, solutions)):  # a sample may have a wish
            budget, annealer = annealer_for(problem, seed)
            with suppress(Stop):
                annealer.improve(random_values(problem.network, rng), 3_000_000)
            assert budget.incumbent.objective_at(budget.incumbent.cost) == min(costs), seed
