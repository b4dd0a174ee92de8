import os
import subprocess
import sys

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from deap_csp.jit.bits import bit, lowest_bit, popcount
from deap_csp.jit.chance import below, local_generator
from deap_csp.jit.decorators import kernel
from tests.conftest import ROOT


@kernel
def bit_facts(word, index):
    return popcount(word), lowest_bit(word), bit(index)


@kernel
def draw(seed, bound, draws):
    generator = local_generator(seed)
    for index in range(len(draws)):
        draws[index] = below(generator, bound)


def python(script, **settings):
    environment = {**os.environ, **settings.pop("env", {})}
    command = [sys.executable, "-W", "ignore", "-c", script]
    run = subprocess.run(command, capture_output=True, text=True, env=environment, **settings)
    assert run.returncode == 0, run.stderr
    return run.stdout


@given(st.integers(-(2**63), 2**63 - 1), st.integers(0, 1000))
def test_bit_operations(word, index):
    digits = format(word % 2**64, "064b")[::-1]
    ones, lowest, single = bit_facts(word, index)
    assert (ones, lowest) == (digits.count("1"), digits.find("1") if word else 64)
    assert int(single) % 2**64 == 2 ** (index % 64)


def test_random_numbers_are_even_and_are_splitmix64():
    draws = np.zeros(70_000, dtype=np.int64)
    draw(1, 7, draws)
    assert stats.chisquare(np.bincount(draws, minlength=7)).pvalue > 0.01
    draw(0, 2**30, draws)
    assert draws[:2].tolist() == [0xE220A8397B1DCDAF >> 34, 0x6E789E6AA1B965F4 >> 34]


def test_runs_are_the_same_without_compilation():
    """Each vector primitive then runs as plain numpy, and every index is checked."""
    script = """
from deap_csp import generators as g, solve
problems = [g.model_b(20, 6, 0.7, 0.25, seed=1), g.qwh(8, 40, seed=1)]
for problem in *problems, g.queens(66), g.colorable(60, 1500, 18, seed=1):
    for name in "mac", "auto", "memetic":
        result = solve(problem, name, seed=1, max_evaluations=60, max_nodes=5)
        print(result.assignment, result.nodes, result.evaluations, result.checks)
"""
    assert python(script, cwd=ROOT, env={"NUMBA_DISABLE_JIT": "1"}) == python(script, cwd=ROOT)
