"""Proofs by counting: their rows and their check, and rosters that need them."""

import itertools
import os
import random
from collections import Counter

import numpy as np
import pytest

import deap_csp
from deap_csp.algorithms.calls import explanation
from deap_csp.compiler.flattening.posting import Range
from deap_csp.compiler.guarded import guarded
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.relaxing.certificates import TracedRows, refutes
from deap_csp.compiler.views import Scales, View
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import count_afresh
from deap_csp.search.counting.descent import descent_on
from scripts.benchmarks.models.impossible_rosters import STYLES, Roster, model
from tests.counting.samples import rules
from tests.oracle import brute_force

pytestmark = pytest.mark.filterwarnings("ignore")
SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 100)))


def test_each_solution_meets_each_row_and_none_is_refuted(either_form):
    met = 0
    for seed in SEEDS:
        problem = rules(seed, 3)
        network = problem.network
        if not isinstance(network, NaryNetwork) or not (solutions := brute_force(problem)):
            continue
        ranges, evaluator = TracedRows(network).ranges, new_evaluator(network, users_follow=False)
        for values in solutions:
            genes = [domain.index[value] for domain, value in zip(network.domains, values)]
            count_afresh(evaluator, np.array(genes, dtype=np.int32))
            for views, low, high, _ in ranges:
                cells = (it if it >= 0 else network.core.n_variables + ~it for it, _ in views)
                indices = (int(evaluator.trail.cells[cell]) for cell in cells)
                assert low <= sum(map(value_at, views, indices)) <= high, seed
        met += len(ranges)
        if (descent := descent_on(network)) is not None:
            assert descent.advance(2_000_000) is None, seed
    assert met > len(SEEDS)


def value_at(view, index):
    scale = view.scale
    return scale.offset + scale.step * index if scale.table is None else int(scale.table[index])


def test_the_check_is_exact_beyond_floating_point():
    verdicts = Counter()
    for seed in SEEDS:
        rng, scales = random.Random(seed), Scales()
        size = rng.choice([3, 2**57])

        def view(variable, rng=rng, scales=scales, size=size):
            numbers = [rng.randint(-size, size) for _ in range(3)]
            linear = scales.linear(3, numbers[0], numbers[1])
            return View(variable, rng.choice([linear, scales.of(np.array(numbers))]))

        sums = [tuple(map(view, rng.choices(range(3), k=3))) for _ in range(3)]
        factors = [1, rng.randint(-5, 5), rng.randint(-5, 5)]
        least = min(
            sum(
                by * value_at(it, cell[it.variable]) for by, own in zip(factors, sums) for it in own
            )
            for cell in itertools.product(range(3), repeat=3)
        )
        lacking = rng.randint(0, 1)
        ranges = [Range(sums[0], -(2**62), least - lacking), *(Range(it, 0, 0) for it in sums[1:])]
        assert refutes(ranges, dict(enumerate(factors))) == lacking, seed
        verdicts[lacking] += 1
    assert len(verdicts) == 2


WARD = Roster(20, 12, (6, 5, 4), [72] * 20, [], [])  # it needs every contracted hour
ROSTERS = {
    "booked": (WARD._replace(booked=[(0, it) for it in range(3, 9)]), {"booked": 6, "run": 1}),
    "leave": (WARD._replace(leave=[(it, 7) for it in range(6)]), {"leave": 6, "cover": 3}),
    "hours": (WARD._replace(hours=[71] + [79] * 19), {"hours": 20, "cover": 36}),
    "rest": (WARD._replace(needed=(6, 6, 5), hours=[96] * 20), None),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", ROSTERS)
def test_an_impossible_roster_is_refuted_and_explained(name, style):
    roster, expected = ROSTERS[name]
    problem = model(roster, style)
    assert deap_csp.solve(problem, seed=1, max_evaluations=10**6).status == "UNSAT"
    found = deap_csp.explain(problem, time_limit=120)
    kinds = Counter(it.name.split()[0].replace("runs", "run") for it in found)
    del kinds["one"]  # shift a day, which Booleans must be told
    assert kinds == expected if expected else {*kinds} == {"cover", "run"}
    assert found.minimal


@pytest.mark.parametrize("style", STYLES)
def test_a_roster_with_no_hour_to_spare_is_not_refuted(style):
    problem = model(WARD, style)
    assert descent_on(problem.network).advance(50_000_000) is None
    assert deap_csp.solve(problem, seed=1, time_limit=120).status == "SAT"


def test_the_second_rule_on_a_pair_is_counted_too():
    problem = model(WARD._replace(needed=(7, 6, 4), hours=[96] * 20, days=2), "shifts")
    for person in range(20):
        problem.add_constraint((problem[person, 0] == "night").implies(problem[person, 1] == "off"))
    assert descent_on(guarded(problem.domains, problem.constraints).network).advance(50_000_000)


def test_counts_on_one_scope_fail_together_at_the_root():
    problem = model(Roster(17, 1, (7, 6, 5), [8] * 17, [], []), "shifts")
    result = deap_csp.solve(problem, "mac", max_nodes=0)
    assert (result.status, result.nodes) == ("UNSAT", 0)


def test_counts_that_leave_much_room_are_not_joined():
    problem = model(Roster(17, 1, (2, 2, 2), [8] * 17, [], []), "shifts")
    assert {it.kind for it in problem.network.primitives} == {"sum"}


def test_an_explanation_is_short_if_time_runs_out_just_after_the_proof(monkeypatch):
    is_refuted = explanation.Shrinker._is_refuted

    def at_the_last_moment(shrinker, *arguments):
        verdict = is_refuted(shrinker, *arguments)
        shrinker.budget.clock.limit = 0
        return verdict

    monkeypatch.setattr(explanation.Shrinker, "_is_refuted", at_the_last_moment)
    monkeypatch.setattr(explanation, "_SECONDS_FOR_A_CORE", 600)
    found = deap_csp.explain(model(ROSTERS["booked"][0], "shifts"))
    assert (len(found), found.status, found.minimal) == (7, "UNSAT", False)
