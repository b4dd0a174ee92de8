"""What the search on routes keeps up to date or predicts, against a recount."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_csp.search.routing import tours
from deap_csp.search.routing.annealing import anneal
from deap_csp.search.routing.genomes import Decoder, genome_with, routes_of
from deap_csp.search.routing.recreate import FAST
from deap_csp.search.routing.tables import REST, SLOW
from tests.routes.samples import FEATURES, SHAPES, USUAL_RULES, sample

NO_CHOICES = np.zeros(0, np.int64)


def decoder_of(made):
    if made.problem.network.has_empty_domain:
        pytest.skip("it is refuted as it is compiled")
    return Decoder(made.problem.network)


def with_feature(seed, feature):
    others = random.Random(seed).sample(FEATURES, 3)
    return sample(seed, {feature, *others}, stops=12, vehicles=3)


@pytest.mark.parametrize(("seed", "feature"), [*enumerate(FEATURES)])
def test_a_walk_knows_after_each_trial_what_plain_python_says(seed, feature):
    made = with_feature(seed, feature)
    decoder, fresh, goal = decoder_of(made), decoder_of(made), made.problem.network.goal
    walker, plans, offsets = decoder.walker, set(), set()
    decoder.judge(genome_with(made.hidden, NO_CHOICES, 12), seed=seed)
    walker.state.temperature = 1e9
    for _ in range(60):
        walker.weights[1:] = 0.5  # so that it also goes where rules are broken
        anneal(walker, 10**9, 1)
        genome = decoder.genome_at(walker.plan.nexts)
        plans.add(plan := tuple(map(tuple, routes_of(genome))))
        assert fresh.judge(genome)[1] == pytest.approx(walker.state.cost)
        assert [*fresh.walker.plan.totals] == [*walker.plan.totals]
        assert made.is_sound(plan) == (not walker.plan.totals.any())
        if goal is not None and made.is_sound(plan):
            offsets.add(goal.objective_at(round(walker.state.cost)) - made.cost(plan))
    assert len(plans) > 1 and len(offsets) <= 1


@pytest.mark.parametrize(
    ("seed", "feature"), [*enumerate([*SHAPES, *USUAL_RULES, "durations"] * 2)]
)
def test_each_insertion_is_priced_as_a_recount_prices_it(seed, feature):
    made, chance = with_feature(seed + 50, feature), random.Random(seed)
    decoder, fresh = decoder_of(made), decoder_of(made)
    instance, weights = decoder.instance, decoder.walker.first_weights
    decoder.walker = walker = decoder.walker._replace(
        targets=instance.targets._replace(is_guided=np.ones(12, np.bool_))  # it then lists them all
    )

    def recount(plan):
        fresh.judge(genome_with(plan, NO_CHOICES, 12))
        plan, state = fresh.walker.plan, fresh.walker.state
        excess = np.delete(weights * plan.totals, [SLOW, REST]).sum()
        return plan.prices.sum() + excess + state.guidance * plan.state.distance

    fresh.judge(genome_with(made.random_plan(chance), NO_CHOICES, 12))
    whole = routes_of(fresh.best())
    for stop in [it for it in made.stops if not instance.tables.allowed[it, -1]][:4]:
        plan = [[it for it in route if it != stop] for route in whole]
        decoder.judge(genome_with(plan, NO_CHOICES, 12))
        count, errors = walker.state.n_positions, []
        for node, loss in zip(walker.positions[:count], walker.losses[FAST]):
            tried = [
                [it for own in [12 + 2 * van, *route] for it in [own, *[stop] * int(own == node)]]
                for van, route in enumerate(plan)
            ]
            errors.append(recount([route[1:] for route in tried]) - loss)
        assert errors and max(errors) == pytest.approx(min(errors))


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(6, 40), st.integers(0, 999))
def test_a_tour_knows_its_length_after_each_kick(count, seed):
    chance = np.random.default_rng(seed)
    matrix = np.triu(chance.integers(100, size=(count + 2, count + 2)), 1)
    closed = tours.closed_matrix(matrix + matrix.T, np.arange(count + 2))
    tour = tours.new_tour(closed, tours.neighbours_in(closed))
    tours.begin_at(tour, chance.permutation(count))
    tour.generator[0], tour.state.temperature = seed, 20.0
    for _ in range(20):
        tours.improve_tour(tour, 10**9, 1)
        stops = tours.best_stops(tour).tolist()
        legs = itertools.pairwise([count, *stops, count + 1])
        assert sorted(stops) == [*range(count)]
        assert tour.state.least == sum((matrix + matrix.T)[leg] for leg in legs)
