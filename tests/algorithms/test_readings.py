"""The algorithms of Kanoh et al., Riff, and Cebrián and Dotú follow their papers."""

from statistics import mean

import pytest

from deap_csp import generators, make_toolbox, solve
from deap_csp.algorithms.papers.grasp import reactive_weights
from deap_csp.generators import colorable, kanoh, model_b, model_e
from tests.twins import tables


@pytest.fixture(scope="module")
def unsolvable():
    return model_b(20, 5, 0.8, 0.4, seed=1)


def spied(toolbox, alias):
    """The arguments and the result of each later call."""
    operator, calls = getattr(toolbox, alias), []

    def spy(*arguments, **keywords):
        calls.append((arguments, operator(*arguments, **keywords)))
        return calls[-1][1]

    toolbox.register(alias, spy)
    return calls


@pytest.mark.parametrize("selection", ["tournament", "roulette"])
@pytest.mark.parametrize("elites", [0, 1])
def test_only_an_elite_keeps_the_best(unsolvable, selection, elites):
    settings = {"population_size": 10, "gene_mutation_rate": 0.5, "max_generations": 30}
    result = solve(unsolvable, "ga", seed=1, selection=selection, elites=elites, **settings)
    best = result.logbook.select("min")
    assert (best == sorted(best, reverse=True)) == bool(elites)


@pytest.mark.parametrize("threshold, climbs", [(0, 4), (1, 0)])
def test_the_elite_climbs_above_the_threshold_and_then_leaves(unsolvable, threshold, climbs):
    toolbox = make_toolbox(unsolvable, "gahc")
    improved, selected, cloned = (spied(toolbox, alias) for alias in ("improve", "select", "clone"))
    settings = {"population_size": 20, "max_generations": 4, "climb_threshold": threshold}
    solve(unsolvable, "gahc", seed=1, toolbox=toolbox, **settings)
    assert len(improved) == climbs
    assert [len(chosen) for _, chosen in selected] == [10 + bool(climbs)] * 4
    for (_, (stuck,)), (_, chosen) in zip(improved, selected):
        assert chosen[0] is stuck
        assert not any(parent is stuck for (parent,), _ in cloned)


@pytest.mark.parametrize("kind", [1, 2, 3, 4])
def test_gahc_solves_each_of_kanohs_types(kind):
    assert solve(kanoh(kind, seed=1), "gahc", seed=1).status == "SAT"


def test_ihc_restarts_where_mchc_ends():
    never = tables([3, 3], {(0, 1): []})
    once, often = solve(never, "mchc", patience=9), solve(never, "ihc", patience=9, climbs=7)
    assert (once.stop_reason, once.evaluations) == ("finished", 1 + 9)
    assert (often.stop_reason, often.evaluations) == ("finished", 7 * (1 + 9))


def test_arc_needs_fewer_generations_and_checks_than_asexual():
    graphs = [colorable(30, 90, 3, seed=seed) for seed in range(25)]
    arc, asexual = ([solve(graph, name, seed=1) for graph in graphs] for name in ("arc", "asexual"))
    assert mean(run.generations for run in arc) < mean(run.generations for run in asexual)
    assert mean(run.checks for run in arc) < mean(run.checks for run in asexual)


@pytest.mark.parametrize("twice, evaluations", [(True, 40), (False, 20)])
def test_ga_grasp_evaluates_after_crossover_and_after_mutation(unsolvable, twice, evaluations):
    settings = {"population_size": 20, "max_generations": 2, "evaluate_after_crossover": twice}
    logbook = solve(unsolvable, "ga-grasp", seed=1, **settings).logbook
    assert logbook.select("nevals") == [20, evaluations, evaluations]


@pytest.mark.parametrize("ties", ["children", "parents"])
def test_ga_grasp_breaks_ties_and_restarts(ties):
    flat = tables([2] * 6, {(0, 1): []})
    toolbox = make_toolbox(flat, "ga-grasp")
    made, selected = spied(toolbox, "population"), spied(toolbox, "select")
    settings = {"population_size": 4, "max_generations": 6, "restart_after": 2, "ties": ties}
    logbook = solve(flat, "ga-grasp", seed=1, toolbox=toolbox, **settings).logbook
    assert logbook.select("nevals") == [4, 8, 8, 4, 8, 8, 4]
    (second_generation, _), _ = selected[1]
    assert (second_generation[0] is made[0][1][0]) == (ties == "parents")


def test_the_least_constraining_value_helps_ga_grasp():
    problems = [model_e(20, 20, 0.26, seed=seed) for seed in range(5)]
    runs = [solve(one, "ga-grasp", seed=1, value_order="least-constraining") for one in problems]
    plain = [solve(one, "ga-grasp", seed=1, max_evaluations=5000) for one in problems]
    assert all(run.status == "SAT" for run in runs)
    assert sum(run.evaluations for run in runs) < sum(run.evaluations for run in plain) / 2


def test_saw_adapts_once_a_period(unsolvable):
    toolbox = make_toolbox(unsolvable, "saw")
    adapted = spied(toolbox, "adapt")
    solve(unsolvable, "saw", seed=1, toolbox=toolbox, max_evaluations=260, children=1)
    assert len(adapted) == 260 // 25


def test_grasp_with_one_candidate_and_no_climb_is_the_greedy_decoder(unsolvable):
    greedy = make_toolbox(unsolvable, "ga-grasp").decode([0] * 20)
    result = solve(unsolvable, "grasp", candidates=1, patience=0, max_evaluations=20)
    assert result.assignment == greedy


def test_reactive_grasp_favours_the_lower_mean_error():
    assert reactive_weights([6, 4, 0], [3, 1, 0], amplification=2) == [1, 0.25, 1]


def test_a_weight_step_that_would_overflow_is_refused():
    with pytest.raises(ValueError, match="weight_step must be"):
        solve(generators.queens(3), "saw", weight_step=10**30)


def test_gahc_books_the_steps_of_its_climbs():
    never = tables([3, 3, 3], {(0, 1): [], (1, 2): [(a, b) for a in range(3) for b in range(3)]})
    settings = {"population_size": 4, "climb_threshold": 0.0, "patience": 9, "max_generations": 5}
    assert solve(never, "gahc", **settings).phases["climbing"]["evaluations"] == 5 * 9
