"""Kernels are compiled when their turn comes, and ahead of that on an idle core."""

import subprocess
import sys

import pytest

import deap_csp
from deap_csp.algorithms.default.auto import _later_parts
from deap_csp.jit import ahead
from deap_csp.jit.cache import MISSING_KERNEL
from deap_csp.run.budget import Budget
from deap_csp.warmup import problems
from deap_csp.warmup.parts import PARTS
from tests.conftest import ROOT
from tests.jit.test_kernels import python

README = """
import re
from deap_csp.constraints import relaxation
from deap_csp.jit.decorators import standalone
from deap_csp.search.annealing.nary.metropolis import anneal
from deap_csp.search.mac.parts import _step_down

blocks = re.findall(r"```python\\n(.*?)```", open("README.md").read(), re.S)
for block in (block for block in blocks if "ward" in block):
    exec(block)
    kernels = anneal, standalone(relaxation.propagate), _step_down
    print("loaded:", *(len(kernel.overloads) for kernel in kernels))
"""


def test_the_readmes_roster_ends_before_the_large_engines_are_needed():
    lines = python(README, cwd=ROOT).splitlines()
    roster, toolbox = (line.split()[1:] for line in lines if "loaded" in line)
    assert (roster, toolbox[:2]) == (["0", "0", "0"], ["1", "0"])  # a crossover may search parts


@pytest.fixture
def shapes(monkeypatch):
    """Those for which a process would have been started, on a machine with cores to spare."""
    monkeypatch.setattr(ahead, "_started", {})
    monkeypatch.setattr(ahead, "_start", lambda *_: subprocess.Popen([sys.executable, "-c", ""]))
    monkeypatch.setattr(ahead, "usable_cores", lambda: 4)
    monkeypatch.delenv(ahead.SWITCH, raising=False)
    yield ahead._started
    for process in ahead._started.values():
        process.wait()


def miss_a_kernel():
    from numba.core import event

    with ahead.compiling_ahead(["a", "b"]):
        for _ in range(2):
            with event.trigger_event(MISSING_KERNEL, deap_csp.load):
                pass


def test_one_process_starts_at_the_first_miss_and_none_without_one(shapes):
    with ahead.compiling_ahead(["c"]):
        pass
    assert not shapes
    miss_a_kernel()
    miss_a_kernel()
    assert list(shapes) == ["a\nb"]


def test_none_starts_on_one_core_or_when_switched_off(shapes, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv(ahead.SWITCH, "0")
        miss_a_kernel()
    monkeypatch.setattr(ahead, "usable_cores", lambda: 1)
    miss_a_kernel()
    assert not shapes


@pytest.mark.parametrize("make", [problems.nary, problems.linear_costs, problems.cost_tables])
def test_auto_asks_for_parts_that_there_are(make):
    assert set() < {*_later_parts(Budget(make().network, optimises=True))} <= PARTS.keys()


def test_the_process_fills_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with ahead._start("ahead", "the errors of partial assignments") as process:
        assert process.wait() == 0 and any(tmp_path.rglob("*.nbc"))


def test_the_process_ends_with_its_parent(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with ahead._start("ahead", "the tree search") as process:
        process.stdin.close()
    assert process.returncode == 0 and not any(tmp_path.rglob("advance.*"))
