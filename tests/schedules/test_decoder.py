"""The typed schedule, its decoder and its graph, against plain Python."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from deap_csp import operators
from deap_csp.run.budget import Budget
from deap_csp.run.spans import Span
from deap_csp.search.scheduling.engine import ScheduleSearch
from deap_csp.search.scheduling.genomes import decoder_for
from deap_csp.search.scheduling.instance import Instance
from tests.schedules.samples import Slot, sample

seeds = st.integers(0, 10**6)


def serial_plan(made, names, resources, precedences):
    """Each task in turn, tick by tick, at the first start at which it breaks nothing."""
    plan = {}
    for name in names:
        ready = max((plan[one].end for one, other in precedences if other == name), default=0)
        for start in sorted(it for it in made.jobs[name].starts if it >= ready):
            plan[name] = Slot(
                start, made.jobs[name].lengths[resources[name]], resources[name], True
            )
            placed = type(made)(made.features, made.machines, {it: made.jobs[it] for it in plan})
            if not placed.overused(plan):
                break
    return plan


@settings(max_examples=60)
@given(seeds, st.sets(st.sampled_from(["choices", "capacities", "setups", "breaks", "dates"])))
def test_the_decoder_agrees_with_a_plain_twin(seed, features):
    made, rng = sample(seed, features, tasks=7, horizon=60), random.Random(seed)
    problem, names = made.problem, list(made.jobs)
    precedences = [sorted(rng.sample(names, 2)) for _ in range(4)]
    for one, other in precedences:
        problem.add_constraint(problem.tasks[one].end <= problem.tasks[other].start)
    network = problem.refresh()
    instance = network.derived(Instance)
    numbers = {
        name: instance.layout.numbers[anchor.task]
        for name in names
        if (anchor := instance.schedule.anchors.get(network.names.index(f"{name}.start")))
    }
    genes = {
        name: list(instance.movable).index(it)
        for name, it in numbers.items()
        if it in instance.movable
    }
    assume(len(genes) == len(names))  # one that has no rival is no task
    graph = nx.DiGraph(precedences)
    graph.add_nodes_from(names)
    ranks = {name: rng.random() for name in names}
    order = list(nx.lexicographical_topological_sort(graph, ranks.get))
    individual = operators.Individual(genes[name] for name in order)
    individual.choices = [rng.randrange(size) for size in network.sizes]

    plan = made.plan_of(operators.decode(operators.expressSchedule(individual, network), network))

    chosen = made.plan_of(network.decode(individual.choices))
    resources = {name: slot.resource for name, slot in chosen.items()}
    assert plan == serial_plan(made, order, resources, precedences)


@settings(max_examples=150)
@given(seeds)
def test_the_kernels_judge_a_plan_as_its_plain_meaning_does(seed):
    made = sample(seed, tasks=5, horizon=24)
    network = made.problem.network
    if network.has_empty_domain:
        return
    random.seed(seed)
    decoder, offsets = decoder_for(network), set()
    genome = decoder.dispatched(1.0)
    for _ in range(25):
        violation, cost = decoder.judge(genome := decoder.mutated(genome))
        plan = made.plan_of(network.decode(decoder.values(decoder.walker.trial).tolist()))
        if not violation:
            assert made.is_sound(plan)
            if network.goal is not None and network.goal.priced is not None:
                offsets.add(round(network.goal.cost_at(made.cost(plan)) - cost, 6))
    assert len(offsets) <= 1


@pytest.mark.parametrize("objective", ["makespan", "lateness"])
@pytest.mark.parametrize("more", ["choices", "setups", "breaks", "lags"])
@pytest.mark.parametrize("seed", range(3))
def test_heads_that_were_kept_up_move_by_move_are_the_longest_paths(objective, more, seed):
    made = sample(seed, {"precedences", objective, more}, tasks=30, horizon=5000)
    random.seed(seed)
    network = made.problem.network
    search = ScheduleSearch(Budget(network, optimises=True))
    search.budget.incumbent.lower_bound = None  # so that a cost of 0 does not end the walk
    on_graph = search._walk_tabu if objective == "makespan" else search._anneal_graph
    search._stages = lambda: [(on_graph, 1.0)]  # the other stages may leave it nothing to gain
    genome = decoder_for(network).dispatched(1.0)
    for _ in search.walk(genome._replace(order=genome.order[::-1].copy()), Span(search, 500_000)):
        pass
    graph, layout = search.graph, search.instance.layout
    assert graph.state.work > 0
    modes = graph.modes[:-1] - search.instance.tables.tasks.first_mode[:-1]
    ways = [task.modes[mode] for task, mode in zip(layout.tasks, modes)]
    starts, last = {}, {}
    for task in graph.order.tolist():
        start = max(ways[task].earliest, graph.waits[task])
        for before, after, lags, leads in layout.precedences:
            if after == task:
                start = max(start, starts[before] + lags[modes[before]] + leads[modes[task]])
        for demand in ways[task].demands:
            _, setups, breaks = layout.resources[demand.resource]
            if demand.resource in last:
                end, family = last[demand.resource]
                start = max(start, end + (0 if setups is None else setups[family, demand.family]))
            for begins, ends in breaks:
                start = ends if begins - demand.length < start < ends else start
            last[demand.resource] = start + demand.length, demand.family
        starts[task] = start
    ends = [starts[task] + way.length for task, way in enumerate(ways)]
    np.testing.assert_array_equal(graph.ends[:-2:2], ends)
