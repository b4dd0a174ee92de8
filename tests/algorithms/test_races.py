"""Threads that share a problem, and a swallowed Ctrl-C, each at the worst moment."""

import signal
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest

from deap_csp import Problem, count, explain, generators, make_toolbox, solutions, solve
from deap_csp.algorithms.calls import solving
from deap_csp.algorithms.evolution import Evolution
from deap_csp.run.budget import Budget
from deap_csp.run.incumbent import Incumbent
from deap_csp.run.limits import Allowance, Stop
from deap_csp.study.folder import Journal
from deap_csp.study.running import single_run
from tests.study.support import QUEENS, small_study

SHORT = {"seed": 5, "population_size": 9, "max_generations": 3}


def on_another_thread(function, *arguments):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def with_a_sum():
    problem = generators.queens(12)
    problem.add_constraint(sum(problem[name] for name in list(problem.domains)[:6]) == 39)
    return problem


each_problem = pytest.mark.parametrize("make", [lambda: generators.queens(12), with_a_sum])


@each_problem
def test_a_run_is_not_charged_for_the_one_whose_turn_comes_next(make, monkeypatch):
    problem, seeded = make(), solving.seeded
    alone = solve(problem, "ga", **SHORT)

    @contextmanager
    def followed_at_once(seed):
        monkeypatch.undo()
        try:
            with seeded(seed):
                yield
        finally:
            on_another_thread(lambda: solve(problem, "ga", **SHORT))

    monkeypatch.setattr(solving, "seeded", followed_at_once)
    assert solve(problem, "ga", **SHORT).checks == alone.checks > 0


@each_problem
def test_a_run_is_not_charged_for_a_search_that_takes_no_turn(make):
    problem, found = make(), []

    def search():
        found.append(next(solutions(problem)))
        with suppress(TimeoutError):
            count(problem, time_limit=0.01)

    def beside(progress):
        if progress.generations and not found:
            on_another_thread(search)

    alone = solve(problem, "ga", **SHORT)
    assert solve(problem, "ga", callback=beside, **SHORT).checks == alone.checks
    assert found


def test_an_evaluation_is_not_booked_past_the_limit_that_another_thread_has_reached():
    problem = generators.queens(12)
    budget, toolbox = Budget(problem.network, Allowance(max_evaluations=9)), make_toolbox(problem)
    evaluate = toolbox.evaluate
    toolbox.register("evaluate", lambda it: budget.reserve_evaluations(99) and evaluate(it))
    with pytest.raises(Stop, match="max_evaluations"):
        Evolution(budget, toolbox).populate(2)
    assert budget.evaluations == 9


def ascending(pending):
    """The first call of its predicate calls what is `pending`."""
    problem = Problem()
    problem.add_variables("xyz", range(4))
    problem.add_constraint(lambda x, y, z: (pending and pending.pop()() and 0) or x < y < z, "xyz")
    return problem


def test_threads_that_compile_at_once_get_one_network():
    pending, theirs = [], []
    problem = ascending(pending)
    pending.append(lambda: theirs.append(on_another_thread(lambda: problem.network)))
    assert problem.network is theirs[0]


def test_the_network_stays_while_another_thread_refreshes_it(monkeypatch):
    problem, theirs = generators.queens(5), []
    network = problem.network

    def ask(_):
        monkeypatch.undo()
        theirs.append(on_another_thread(lambda: problem.network))

    monkeypatch.setattr(Problem, "_check_edits", ask)
    assert problem.refresh() is network is theirs[0]


def test_threads_that_encode_at_once_get_one_binary_form():
    network, theirs = with_a_sum().network, []
    encode = network.encode

    def encode_second():
        network.encode = encode
        theirs.append(on_another_thread(lambda: network.binary))
        return encode()

    network.encode = encode_second
    assert network.binary is theirs[0]


def test_a_study_changes_the_filters_of_warnings_only_within_a_turn(tmp_path, monkeypatch):
    levels, ignore = [], warnings.filterwarnings

    def noting(*arguments):
        levels.append(sys.modules["deap_csp.randomness"]._thread.level)
        ignore(*arguments)

    problem = ascending([])
    problem.minimize(problem["x"])
    small_study(tmp_path / "imports", [problem], ["mac"], runs=1)
    monkeypatch.setattr(single_run.warnings, "filterwarnings", noting)
    small_study(tmp_path / "study", [problem], ["mac"], runs=1)
    assert levels and all(levels)


def press():
    assert threading.current_thread() is threading.main_thread()
    signal.raise_signal(signal.SIGINT)


def press_unheard():
    with suppress(KeyboardInterrupt):
        press()


def press_in_a_finaliser():
    type("Doomed", (), {"__del__": lambda _: press()})()


swallowing = pytest.mark.parametrize("swallow", [press_unheard, press_in_a_finaliser])


@swallowing
def test_a_call_that_ends_soon_after_a_swallowed_ctrl_c_tells_of_it(swallow, monkeypatch):
    lost = []
    monkeypatch.setattr(sys, "unraisablehook", lost.append)

    def problem():
        made = ascending(pending := [])
        pending.append(swallow)
        return made

    assert solve(problem()).stop_reason == "interrupted"
    assert explain(problem()).interrupted
    with pytest.raises(KeyboardInterrupt):
        count(problem())
    assert (lost, sys.unraisablehook) == ([], lost.append)


def test_ctrl_c_at_the_moment_of_a_solution_keeps_both(monkeypatch):
    keep = Incumbent.keep
    monkeypatch.setattr(Incumbent, "keep", lambda *given: (keep(*given), press()))
    result = solve(generators.queens(6), "mac")
    assert (result.status, result.stop_reason) == ("SAT", "interrupted")


@swallowing
def test_a_study_hears_a_ctrl_c_that_is_swallowed_between_runs(tmp_path, monkeypatch, swallow):
    append = Journal.append
    monkeypatch.setattr(Journal, "append", lambda *given: append(*given) or swallow())
    with pytest.raises(KeyboardInterrupt):
        small_study(tmp_path, [QUEENS], ["mac"])
    assert (tmp_path / "runs.jsonl").read_text().count("\n") == 1


def test_a_ctrl_c_that_became_an_error_is_no_failure_of_the_run(tmp_path):
    def factory(problem):
        try:
            press()
        except KeyboardInterrupt:
            raise ImportError from None
        return make_toolbox(problem)

    with pytest.raises(KeyboardInterrupt):
        small_study(tmp_path, [QUEENS], [factory])
    assert not (tmp_path / "failures.jsonl").exists()
