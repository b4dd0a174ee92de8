"""The portfolio, on members that only count their turns."""

import threading
import time
from collections import Counter

import pytest

import deap_csp
from deap_csp.algorithms.default import auto
from deap_csp.run import registry
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.run.portfolio import Portfolio
from deap_csp.run.tuning import Tuning

TURN = 3_000_000


def member(name, log, turns=2000, gains=False, **members):
    class Counting(Member):
        def run_for(self, work):
            log.append((name, work))
            if len(log) >= turns:
                raise Stop("finished")
            if gains:
                self.budget.offer([0], 0, self.budget.incumbent.cost - 1)
            return TURN

    return type(name, (Counting,), members)


def run(*kinds, **settings):
    problem = deap_csp.Problem()
    problem.minimize(
        10**6 * problem.add_variable("x", range(3)) + problem.add_variable("y", [0, 1])
    )
    budget = Budget(problem.network, optimises=True)
    budget.offer([1], 0, 10**6)
    with pytest.raises(Stop, match="finished"):
        Portfolio(budget, iter(kinds), None).run(**settings)


def shares(log):
    return {name: count / len(log) for name, count in Counter(name for name, _ in log).items()}


def test_members_share_the_work_by_their_claims():
    log = []
    run(member("a", log, claim=6), member("b", log), member("c", log, claim=1 / 2))
    assert shares(log) == pytest.approx({"a": 12 / 15, "b": 2 / 15, "c": 1 / 15}, abs=0.002)
    assert [name for name, _ in log[:2]] == ["a", "b"] and log[0][1] == Tuning.HEAD_START


def test_gains_earn_more_than_a_small_claim():
    log = []
    run(member("a", log, claim=0.05, gains=True), member("b", log))
    assert shares(log)["a"] == pytest.approx(1.5 / 2.5, abs=0.01)


def test_a_member_may_let_others_go_first():
    log = []
    run(member("a", log), member("b", log, begins_at=10 * TURN))
    assert 9 <= [name for name, _ in log].index("b") <= 12


@pytest.mark.parametrize(("alone", "work"), [(False, Tuning.HEAD_START), (True, UNLIMITED)])
def test_no_other_member_is_made_for_a_problem_that_the_first_ends(alone, work):
    log = []
    run(member("a", log, turns=1), None, leader_alone=alone)
    assert log == [("a", work)]


def test_on_threads_no_member_is_in_two_turns_at_once():
    seen, clashes, working = {}, [], set()

    class Slow(Member):
        def run_for(self, work):
            lock = seen.setdefault(self, threading.Lock())
            clashes.append(not lock.acquire(blocking=False))
            working.add(threading.get_ident())
            time.sleep(0.001)
            lock.release()
            # A thread may be slow to start, but not by a minute.
            if len(clashes) > (200 if len(working) == 3 else 60_000):
                raise Stop("finished")
            return TURN

    run(Slow, type("Parallel", (Slow,), {"is_parallel": True}), jobs=3)
    assert len(seen) == 4 and not any(clashes)
    assert len(working) == 3


class Guess(Member):
    """As `docs/architecture.md` adds an engine."""

    @staticmethod
    def suits(budget):
        return budget.network.n_variables == 60

    def run_for(self, work):
        raise Stop("guessed")


def test_an_engine_joins_by_a_line_and_only_where_it_suits(monkeypatch):
    monkeypatch.setattr(registry, "Guess", Guess, raising=False)
    monkeypatch.setattr(auto, "SATISFYING", (*registry.SATISFYING, "run.registry:Guess"))
    for size, reason in [(60, "guessed"), (61, "max_evaluations")]:
        problem = deap_csp.generators.model_b(size, 20, 0.5, 0.2, seed=1)
        assert deap_csp.solve(problem, seed=1, max_evaluations=200_000).stop_reason == reason
