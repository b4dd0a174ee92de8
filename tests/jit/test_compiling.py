import numba
import numpy as np
import pytest
from numba.core.types.functions import BaseFunction

from deap_csp import generators
from deap_csp.analysis import cliques, structure
from deap_csp.jit import surveys
from deap_csp.jit.decorators import inline
from deap_csp.jit.pipelines import KernelCompiler
from deap_csp.search.mac import propagation
from tests.jit.test_kernels import python

QUEENS = """
import deap_csp
from deap_csp.analysis.cliques import _cover_edges
for size in (8, 30):
    deap_csp.solve(deap_csp.generators.queens(size), seed=1)
    print(len(_cover_edges.overloads))
"""


@inline
def halved(number):
    if number < 0:
        raise ValueError("negative")
    return number / 2


def test_a_helper_returns_and_raises_through_its_kernel_and_numba_is_left_as_it_was():
    before = BaseFunction.get_call_type
    half = numba.njit(lambda number: halved(number), pipeline_class=KernelCompiler)
    assert (half(3), half(0.5)) == (1.5, 0.25)
    with pytest.raises(ValueError, match="negative"):
        half(-1)
    with pytest.raises(numba.TypingError):
        half((1, 2))
    assert BaseFunction.get_call_type is before


def test_only_a_toy_is_surveyed_in_python():
    assert python(QUEENS).split() == ["0", "1"]


@pytest.mark.parametrize("seed", range(3))
def test_a_survey_in_python_finds_what_the_kernel_does(seed, monkeypatch):
    def findings(network, form):
        for module in (structure, cliques, propagation):
            monkeypatch.setattr(module, "survey", lambda kernel, *given: form(kernel)(*given))
        free = np.arange(network.n_variables) % 5 != seed
        found = [*structure.differences_of(network), propagation.wake_sizes(network)]
        found += cliques.find_cliques(network, free)
        return [part.tolist() for part in found]

    for make in (
        lambda: generators.colorable(14, 50, 4, seed=seed).network,
        lambda: generators.model_b(8, 70, 0.3, 0.4, seed=seed).network,
    ):
        assert findings(make(), surveys.interpreted) == findings(make(), lambda kernel: kernel)
