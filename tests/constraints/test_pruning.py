"""Each propagator prunes as much as its kind states, by brute force along random dives."""

import itertools
import random

import numpy as np
import pytest

from deap_csp.constraints.registry import KINDS
from deap_csp.jit.decorators import kernel
from deap_csp.search.mac import descent
from deap_csp.search.mac.tree import Mac
from deap_csp.state.domains import remove_value, values_left
from deap_csp.state.system import ON_FIXING
from tests.constraints.levels import BOUNDS, DOMAIN, LEVELS, Builder

CASES, DIVES = 12, 4


@kernel
def remove(domains, variable, value):
    remove_value(domains, variable, value)


def values_in(search):
    """Pairs of a variable and an index."""
    variables = range(search.whole.n_variables)
    return {(it, index) for it in variables for index in values_left(search.tree.domains, it)}


def supported(solutions, values):
    return {pair for solution in solutions if solution <= values for pair in solution}


def propagated(search):
    outcome = descent.advance(search.network.arcs, search.tree, search.store, 2**62, 0)
    return set() if outcome == descent.EXHAUSTED else values_in(search)


def dive(case, rng, weaken):
    """Remove one value after another. Yields what is left without propagation, and with it.

    The removals do not depend on the propagator, so a weaker one can never score higher.
    """
    search = Mac(case.network)
    weaken(search)
    if case.upper_bound is not None:
        search.store.state.upper_bound = case.upper_bound
    plain, sizes = values_in(search), case.network.sizes.copy()
    left = propagated(search)
    yield plain, left
    for variable, index in rng.sample(sorted(plain), len(plain)):
        if sizes[variable] > 1:
            sizes[variable] -= 1
            plain = plain - {(variable, index)}
            if (variable, index) in left and search.tree.domains.sizes[variable] == 1:
                left = set()
            elif (variable, index) in left:
                remove(search.tree.domains, variable, index)
                left = propagated(search)
            yield plain, left


def check_bounds(solutions, values):
    within, bounds = set(), set()
    for variable, pairs in itertools.groupby(sorted(values), lambda pair: pair[0]):
        indices = [index for _, index in pairs]
        within |= {(variable, index) for index in range(indices[0], indices[-1] + 1)}
        bounds |= {(variable, indices[0]), (variable, indices[-1])}
    assert bounds <= supported(solutions, within), f"not {BOUNDS}"


def pruned_share(level, weaken=lambda search: None):
    """Of the values that are in no solution. It checks the level's consistency on the way."""
    removed = removable = 0
    for seed in range(CASES):
        case, rng = level.make(Builder(seed)), random.Random(seed)
        every = itertools.product(*map(range, case.network.sizes))
        solutions = [set(enumerate(indices)) for indices in every if case.holds(indices)]
        for _ in range(DIVES):
            for before, after in dive(case, rng, weaken):
                needed = supported(solutions, before)
                assert needed <= after, "it lost a solution"
                assert level.consistency != DOMAIN or after == needed, f"not {DOMAIN}"
                if level.consistency == BOUNDS:
                    check_bounds(solutions, after)
                removed += len(before - after)
                removable += len(before - needed)
                if not needed:
                    break
    assert removable >= 2 * CASES, "the cases leave too little to prune"
    return removed / removable


def test_each_kind_states_its_level():
    assert {level.kind for level in LEVELS.values()} == set(KINDS)


@pytest.mark.parametrize("name", LEVELS)
def test_a_propagator_prunes_what_it_states(name):
    """A share that has grown must be stated anew, or the gain could be lost unnoticed."""
    assert LEVELS[name].share <= pruned_share(LEVELS[name]) < LEVELS[name].share + 0.02


def wake_only_on_fixing(search):
    watches = search.store.system.watches.copy()
    watches.event = np.maximum(watches.event, ON_FIXING)
    search.store = search.store._replace(system=search.store.system._replace(watches=watches))


@pytest.mark.parametrize("name", ["table", "matching", "maximum"])
def test_a_weakened_propagator_misses_its_consistency(name):
    with pytest.raises(AssertionError, match=f"not {LEVELS[name].consistency}"):
        pruned_share(LEVELS[name], wake_only_on_fixing)


@pytest.mark.parametrize("name", ["cumulative", "nvalues"])
def test_a_weakened_propagator_misses_its_share(name):
    assert pruned_share(LEVELS[name], wake_only_on_fixing) < LEVELS[name].share
