"""The network with guards, and each verdict on a subset of it, against brute force."""

import os
import random
from collections import Counter

import numpy as np
import pytest

from deap_csp import Problem, explain
from deap_csp.algorithms.calls import explanation
from deap_csp.algorithms.calls.subsets import Subsets
from deap_csp.compiler.guarded import ALWAYS, guarded
from deap_csp.compiler.rest import rest_of
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.run.budget import Budget
from tests.counting.samples import rules, truths

pytestmark = pytest.mark.filterwarnings("ignore")
SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 40)))


def guarded_samples():
    for seed in SEEDS:
        problem = rules(seed)
        if (made := guarded(problem.domains, problem.constraints)) is not None:
            yield seed, problem, made


def test_what_one_guard_switches_on_says_just_what_its_constraint_does(either_form):
    checked = 0
    for seed, problem, (network, of_primitives, of_edges) in guarded_samples():
        assert network.domains == list(problem.domains.values())
        number = seed % len(problem.constraints)
        own = [it for it, by in zip(network.primitives, of_primitives) if by in (ALWAYS, number)]
        alone = rest_of(network, own, np.flatnonzero(of_edges != number))
        for values, holding in truths(problem).items() if alone.n_constraints else ():
            genes = [domain.index[value] for domain, value in zip(network.domains, values)]
            assert (total_violation(alone, genes) == 0) == (number in holding), seed
        checked += 1
    assert checked > len(SEEDS) // 3


@pytest.mark.parametrize("left_out", [["_learn"], ["_count", "_seek"]])
def test_each_verdict_on_a_subset_is_right(either_form, left_out, monkeypatch):
    monkeypatch.setattr("deap_csp.algorithms.calls.subsets._BEFORE_LEARNING", 0)
    for search in left_out:
        monkeypatch.setattr(Subsets, search, lambda *_: iter(()))
    verdicts = Counter()
    for seed, problem, made in guarded_samples():
        rng, numbers = random.Random(seed), range(len(problem.constraints))
        subsets, held = Subsets(made, numbers, Budget(made.network)), truths(problem).values()
        for _ in range(6):
            chosen = [it for it in numbers if rng.random() < 0.8]
            verdict = subsets.test(chosen, 2_000_000)
            if verdict is True:
                assert any(it >= {*chosen} for it in held), seed
            elif verdict is not None:
                assert {*verdict} <= {*chosen} and not any(it >= {*verdict} for it in held), seed
            verdicts[type(verdict)] += 1
    assert min(verdicts[list], verdicts[bool]) > len(SEEDS) // 4


def test_an_explanation_by_cores_conflicts_and_is_minimal(either_form, monkeypatch):
    monkeypatch.setattr(explanation, "_FEW", 0)
    monkeypatch.setattr(explanation, "_WORK_ON_A_SUBSET", 2_000_000)
    monkeypatch.setattr(explanation, "_WORK_ON_A_STRETCH", 1_000_000)
    for seed in SEEDS:
        problem = rules(seed, 10)
        found, held = explain(problem), truths(problem).values()
        numbers = {*map(problem.constraints.index, found)}
        if any(len(it) == 10 for it in held):
            assert found.status == "SAT", seed
            continue
        assert found.minimal and not any(it >= numbers for it in held), seed
        assert all(any(it >= numbers - {dropped} for it in held) for dropped in numbers), seed


def test_among_many_a_guard_stays_with_the_predicate_that_needs_it():
    problem = Problem()
    x, y, *others = problem.add_variables(range(50), range(5)).values()
    problem.add_constraint(x != 0, name="guard")
    problem.add_constraint(lambda x, y: y % x == 0, [x, y], name="divides")
    for other in others:
        problem.add_constraint(other + x + y >= 2)
    problem.add_constraint((y > 0) & (y < x), name="smaller")
    assert guarded(problem.domains, problem.constraints) is None
    assert [it.name for it in explain(problem)] == ["guard", "divides", "smaller"]
