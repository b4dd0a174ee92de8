"""Every encoding and every reason, against brute force."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from deap_csp.compiler.nary import as_nary
from deap_csp.constraints.registry import KINDS
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.learning.checking import CheckedSolver
from deap_csp.search.learning.encoding.network import ENCODERS, Guards
from deap_csp.search.learning.solver import Solver
from tests.constraints.samples import sample
from tests.constraints.test_kinds import SEEDS, networks, solved, untabulated  # noqa: F401

ENCODED = [kind for kind in KINDS if kind in {*ENCODERS, "edge", "matching", "precedences"}]
pytestmark = [pytest.mark.parametrize("kind", ENCODED), pytest.mark.filterwarnings("ignore")]


def every_solution(solver, network, prefix=()):
    """By assumptions on ever more variables. Each is a row of all the bounds."""
    solver.assume(solver.equal(range(len(prefix)), prefix))
    if solver.go_on(Budget(network), UNLIMITED).values is None:
        return
    if len(prefix) == network.n_variables:
        yield solver.engine.bounds.low.copy()
        return
    for index in range(network.sizes[len(prefix)]):
        yield from every_solution(solver, network, (*prefix, index))


def check(kind, seed, network):
    rows = list(every_solution(Solver(network), network))
    found = [tuple(network.decode(row[2::2]).values()) for row in rows]
    assert Counter(found) == Counter(solved(kind, seed)), seed
    solver, chance = CheckedSolver(network), random.Random(seed)
    solver.witnesses = np.array(rows).reshape(len(rows), len(solver.engine.roots))
    for _ in range(12):
        variables = chance.sample(range(network.n_variables), chance.randint(0, 2))
        bounds = [chance.randrange(network.sizes[it]) for it in variables]
        assumed = chance.choice([solver.at_least, solver.at_most])(variables, bounds)
        solver.assume(assumed)
        order = solver.engine.order.variable
        order[:] = chance.sample([*order], len(order))
        solver.engine.phases[:] = [chance.randint(0, -it) for it in solver.engine.roots[1::2]]
        values, core = solver.go_on(Budget(network), UNLIMITED)
        blamed = assumed if core is None else assumed[core]
        is_possible = (solver.witnesses[:, blamed[:, 0]] >= blamed[:, 1]).all(axis=1).any()
        assert is_possible == (values is not None), seed


def test_the_native_kind_keeps_just_the_solutions(kind, untabulated):  # noqa: F811
    for seed, _, network in networks(kind):
        check(kind, seed, network)


def test_so_do_the_tables_that_small_problems_become(kind):
    for seed in SEEDS:
        if not (network := sample(kind, seed).network).has_empty_domain:
            check(kind, seed, network)


def test_a_guard_that_is_off_frees_its_constraint(kind, untabulated):  # noqa: F811
    for seed, _, network in itertools.islice(networks(kind), 5):
        chance, primitives = random.Random(seed), as_nary(network).primitives
        numbers = [-1 if it.defines or it.kind == "paths" else it.origin for it in primitives]
        solver = Solver(network, Guards(numbers, [-1] * network.core.n_edges))
        on = [it for it in sorted({*numbers} - {-1}) if chance.random() < 0.5]
        kept = [it for it, number in zip(primitives, numbers) if number in (-1, *on)]
        part = replace(network, primitives=kept, _derived={})
        guards = solver.engine.literals[solver._guards[on]]
        for _ in range(30):
            indices = [chance.randrange(size) for size in network.sizes]
            fixed = solver.equal(range(len(indices)), indices)
            solver.assume(np.vstack([fixed, np.column_stack([guards.variable, guards.bound])]))
            values, _ = solver.go_on(Budget(network), UNLIMITED)
            assert (values is None) == (total_violation(part, indices) > 0), seed
