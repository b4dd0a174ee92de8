import random
from contextlib import suppress

from hypothesis import given

from deap_csp.evaluation import conflicts as books
from deap_csp.evaluation.conflicts import add_weight, move, recount
from deap_csp.jit.decorators import kernel
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance, Stop
from deap_csp.search.local.climbing import Climber
from tests.oracle import seeds
from tests.twins import random_plain, tables


@kernel
def change(arcs, conflicts, is_new, variable, value, arc):
    if is_new:
        recount(arcs, conflicts)
    move(arcs, conflicts, variable, value)
    if len(arcs.target):
        add_weight(arcs, conflicts, arc % len(arcs.target), 2)


@given(seeds)
def test_the_books_stay_true_through_moves_and_weight_changes(seed):
    plain = random_plain(seed)
    conflicts = books.new_conflicts(plain.network)
    conflicts.values[:] = plain.random_values()
    for step in range(12):
        x = random.randrange(len(plain.sizes))
        value, arc = random.randrange(plain.sizes[x]), random.randrange(1000)
        change(plain.network.arcs, conflicts, step == 0, x, value, arc)
    values, weights = conflicts.values.tolist(), dict(zip(plain.edges, conflicts.weights.tolist()))
    assert conflicts.costs.tolist() == [
        sum(weights[min(x, y), max(x, y)] for y in plain.clashes(values, x, value))
        for x, size in enumerate(plain.sizes)
        for value in range(size)
    ]
    violated = plain.violated(values)
    assert conflicts.counts[books.VIOLATIONS] == len(violated)
    listed = conflicts.conflicted[: conflicts.counts[books.CONFLICTED]]
    assert sorted(listed) == sorted({x for edge in violated for x in edge})


def climb(network, start, patience, steps):
    climber, budget = Climber(network), Budget(network, Allowance(max_evaluations=steps))
    with suppress(Stop):
        climber.climb(start, patience, budget)
    return climber.values.tolist(), budget


@given(seeds)
def test_a_step_gives_a_variable_in_conflict_a_least_conflicting_value(seed):
    plain = random_plain(seed)
    start = list(plain.random_values())
    expected = [] if plain.violated(start) else [start]
    for x in {x for edge in plain.violated(start) for x in edge}:
        costs = [len(plain.clashes(start, x, value)) for value in range(plain.sizes[x])]
        best = [value for value, cost in enumerate(costs) if cost == min(costs)]
        expected += [[*start[:x], value, *start[x + 1 :]] for value in best]
    assert climb(plain.network, start, 50, steps=1)[0] in expected


def test_a_climb_is_stuck_after_its_patience():
    network = tables([3, 3], {(0, 1): []}).network
    _, budget = climb(network, [0, 0], patience=17, steps=1000)
    assert (budget.evaluations, budget.incumbent.violations) == (17, 1)
