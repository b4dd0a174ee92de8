"""One suite for every kind in the registry, against brute force."""

import math
import os
import random
from collections import Counter
from functools import cache

import numpy as np
import pytest

import deap_csp
from deap_csp.compiler import callbacks
from deap_csp.compiler.flattening import cardinalities, flattener, lookups, posting, statements
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.constraints.registry import KINDS
from deap_csp.evaluation import moves
from deap_csp.evaluation.evaluators import new_evaluator, total_violation
from deap_csp.jit.decorators import kernel
from deap_csp.jit.references import by_reference
from deap_csp.search.mac import fusing
from tests.constraints.samples import sample
from tests.oracle import brute_force

# A relaxation only repeats what others say, and has tests of its own.
STATED_KINDS = [kind for kind in KINDS if kind != "relaxation"]
pytestmark = [pytest.mark.parametrize("kind", STATED_KINDS), pytest.mark.filterwarnings("ignore")]
SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 12)))


@cache
def solved(kind, seed):
    return brute_force(sample(kind, seed))


@pytest.fixture
def untabulated(kind, monkeypatch):
    """Problems small enough for brute force would otherwise become tables."""
    for module, name in [
        (callbacks, "_ALL_CALLS"),
        (callbacks, "_FEW_CALLS"),
        (cardinalities, "_FEWEST_TERMS"),
        (flattener, "_SMALL_GRID"),
        (lookups, "_FEW_CELLS"),
        (lookups, "_MANY_CELLS"),
        (statements, "_SMALL_GRID"),
        (posting, "SMALL_EDGE"),
        (posting, "LARGE_EDGE"),
    ]:
        monkeypatch.setattr(module, name, 0)
    monkeypatch.setattr(fusing, "_FEWEST", 0 if kind == "precedences" else math.inf)


def networks(kind):
    """The samples that have this kind; most must."""
    found = 0
    for seed in SEEDS:
        problem = sample(kind, seed)
        network = NativeCompiler(problem.domains).compile(problem.constraints)
        network = problem.network if problem.sense else network
        network = network.goal.priced if problem.wishes else network
        if isinstance(network, NaryNetwork) and not network.has_empty_domain:
            kinds = {
                each.kind
                for each in (*network.primitives, fusing.fused(network.primitives)[0])
                if each
            }
            found += network.core.n_edges > 0 if kind == "edge" else kind in kinds
            yield seed, problem, network
    assert found >= len(SEEDS) // 2


def test_counts_are_those_of_brute_force(kind):
    for seed in SEEDS:
        assert deap_csp.count(sample(kind, seed)) == len(solved(kind, seed)), seed


def test_a_propagator_loses_no_solution_and_lets_nothing_else_pass(kind, untabulated):
    for seed, problem, _ in networks(kind):
        found = (tuple(map(it.get, problem.variables)) for it in deap_csp.solutions(problem))
        assert Counter(found) == Counter(solved(kind, seed)), seed


def test_the_violation_is_0_just_for_a_solution(kind, untabulated):
    for seed, _, network in networks(kind):
        rng, solutions = random.Random(seed), set(solved(kind, seed))
        for values in solved(kind, seed)[:30]:
            genes = [domain.index[value] for domain, value in zip(network.domains, values)]
            assert total_violation(network, genes) == 0, seed
        for _ in range(50):
            genes = [rng.randrange(size) for size in network.sizes]
            is_solution = tuple(network.decode(genes).values()) in solutions
            assert (total_violation(network, genes) == 0) == is_solution, seed


@kernel
def move(state, variable, index, other, other_index, keeps):
    evaluator = by_reference(state)
    change = moves.make_move(evaluator, variable, index, other, other_index)
    if keeps:
        moves.keep_move(evaluator)
    else:
        moves.take_back(evaluator)
    return change


def counted(evaluator):
    """The weighted violations, and the total."""
    violations = evaluator.trail.cells[len(evaluator.leader) :][: len(evaluator.weights)]
    assert (
        sorted(evaluator.violated[: evaluator.state.n_violated])
        == np.flatnonzero(violations).tolist()
    )
    return violations @ evaluator.weights, evaluator.state.total


@pytest.mark.parametrize("users_follow", [False, True])
def test_the_predicted_change_of_a_move_is_that_of_a_recount(kind, users_follow, untabulated):
    for seed, _, network in networks(kind):
        rng, count = random.Random(seed), network.n_variables
        evaluator, fresh = (
            new_evaluator(network, users_follow),
            new_evaluator(network, users_follow=False),
        )
        moves.count_afresh(evaluator, np.zeros(count, dtype=np.int32))
        free = np.flatnonzero(evaluator.leader[:count] < 0).tolist()
        for _ in range(40):
            before, keeps = counted(evaluator)[0], rng.random() < 0.6
            one, other = rng.choice(free), rng.choice([moves.NO_VARIABLE, *free])
            indices = [rng.randrange(network.sizes[each]) for each in (one, other)]
            change = move(evaluator, one, indices[0], other, indices[1], keeps)
            moves.count_afresh(fresh, evaluator.trail.cells[:count].astype(np.int32))
            assert counted(evaluator) == pytest.approx(counted(fresh)), seed
            assert counted(fresh)[0] == pytest.approx(before + change * keeps), seed


@pytest.mark.parametrize("algorithm", ["local-search", "ihc"])
def test_a_walk_finds_a_solution(kind, algorithm, untabulated):
    for seed, problem, _ in networks(kind):
        result = deap_csp.solve(problem, algorithm, seed=seed, max_evaluations=20_000)
        assert result.status == ("SAT" if solved(kind, seed) else "UNKNOWN"), seed
