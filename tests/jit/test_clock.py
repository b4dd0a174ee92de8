import threading
import time
from contextlib import contextmanager

import numba
import pytest
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

import deap_csp
from deap_csp import generators
from deap_csp.jit import clock
from deap_csp.pulse import listening


@contextmanager
def another_thread_compiling():
    """As numba does for the length of a compilation."""
    has_begun, may_end = threading.Event(), threading.Event()

    def hold():
        with global_compiler_lock:
            has_begun.set()
            may_end.wait(60)

    thread = threading.Thread(target=hold)
    thread.start()
    has_begun.wait()
    try:
        yield thread
    finally:
        may_end.set()
        thread.join()


def test_it_stands_for_our_kernels_and_goes_on_from_there():
    started = time.perf_counter() - clock.solving_time()
    with clock.compiling():
        before = clock.solving_time()
        with clock.compiling():
            time.sleep(0.02)
        assert clock.is_compiling() and clock.solving_time() == before
    assert not clock.is_compiling()
    solving = clock.solving_time()  # first, so that a pause between the readings does no harm
    assert time.perf_counter() - started - solving >= 0.019


@pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")
def test_it_runs_while_a_function_of_the_users_compiles():
    readings = []

    class Reader(event.Listener):
        def on_start(self, _):
            readings.append(clock.solving_time())

        on_end = on_start

    with event.install_listener("numba:compile", Reader()):
        numba.njit(lambda: 1)()
    assert readings[0] < readings[-1]


def test_a_time_limit_holds_while_another_thread_compiles():
    problem = generators.model_b(40, 20, 0.5, 0.5, seed=1)
    with another_thread_compiling() as thread:
        result = deap_csp.solve(problem, "mchc", seed=1, time_limit=0.05)
        assert thread.is_alive()
    assert result.stop_reason == "time_limit"


def test_a_wait_for_the_compiler_can_be_stopped():
    def stop():
        raise KeyboardInterrupt

    with another_thread_compiling(), listening(stop), pytest.raises(KeyboardInterrupt):
        clock.compiling().__enter__()
    assert not clock.is_compiling()
