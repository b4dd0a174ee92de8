import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_csp.run.bandit import Bandit, Turns, fading_after


@given(st.lists(st.tuples(st.integers(1, 20), st.integers(1, 50)), min_size=1, max_size=5))
def test_each_arm_gets_its_share_of_the_work_however_long_its_turns(arms):
    weights = {arm: weight for arm, (weight, _) in enumerate(arms)}
    turns, done = Turns(weights), Counter()
    for _ in range(300):
        arm = turns.choose()
        done[arm] += arms[arm][1]
        turns.charge(arm, arms[arm][1], weights)
    for arm, weight in weights.items():
        due = done.total() * weight / sum(weights.values())
        assert -50 * len(arms) <= done[arm] - due <= 50


def work_by_arm(bandit, rates, lengths, turns=4000):
    done = Counter()
    for _ in range(turns):
        arm = bandit.choose()
        bandit.learn(arm, rates[arm] * lengths[arm], lengths[arm])
        done[arm] += lengths[arm]
    return [done[arm] / done.total() for arm in rates]


def test_work_goes_by_gain_for_work_and_no_arm_starves():
    bandit = Bandit("abc", evenly=0.3)
    shares = work_by_arm(bandit, {"a": 3, "b": 1, "c": 0}, {"a": 5, "b": 70, "c": 20})
    assert shares == pytest.approx([0.1 + 0.7 * 3 / 4, 0.1 + 0.7 / 4, 0.1], abs=0.01)


def test_it_turns_to_the_arm_that_gains_now():
    bandit, lengths = Bandit("ab", evenly=0.2), {"a": 10, "b": 10}
    work_by_arm(bandit, {"a": 1, "b": 0}, lengths)
    assert work_by_arm(bandit, {"a": 0, "b": 1}, lengths)[1] > 0.85


def test_without_gains_all_share_alike():
    shares = work_by_arm(Bandit("ab"), {"a": 0, "b": 0}, {"a": 1, "b": 9})
    assert shares == pytest.approx([0.5, 0.5], abs=0.01)


@pytest.mark.parametrize(("greed", "expected"), [(1, 2 / 3), (2, 4 / 5)])
def test_draws_follow_the_shares(greed, expected):
    bandit = Bandit("ab", evenly=0, fading=0, greed=greed)
    bandit.observe("a", 2, 9)
    bandit.observe("b", 1, 9)
    random.seed(1)
    draws = Counter(bandit.draw() for _ in range(4000))
    assert draws["a"] / 4000 == pytest.approx(expected, abs=0.03)


def test_a_prior_keeps_one_lucky_gain_from_taking_all():
    hasty, patient = (Bandit("ab", evenly=0, fading=0, prior=prior) for prior in (0, 0.5))
    for bandit in (hasty, patient):
        bandit.observe("a", 1, 1)
        bandit.observe("b", 0, 1)
    assert (hasty.shares()["b"], patient.shares()["b"]) == (0, pytest.approx(0.25))


def test_two_short_turns_fade_as_much_as_one_long_one():
    assert (1 - fading_after(10, 999)) ** 2 == pytest.approx(1 - fading_after(20, 999))
