"""A call that runs out of memory says so, and holds none afterwards."""

import weakref

import numpy as np
import pytest

import deap_csp as csp

BUILDING = "deap_csp.compiler.builder.NetworkBuilder.build"
SEARCHING = "deap_csp.run.budget.Budget.__init__"
CALLS = {
    "solve": lambda problem, _: csp.solve(problem),
    "count": lambda problem, _: csp.count(problem),
    "explain": lambda problem, _: csp.explain(problem),
    "solutions": lambda problem, _: list(csp.solutions(problem)),
}
CASES = {
    **{f"{name}, building": (BUILDING, call) for name, call in CALLS.items()},
    **{f"{name}, searching": (SEARCHING, call) for name, call in CALLS.items()},
    "network": (BUILDING, lambda problem, _: problem.network),
    "load": ("deap_csp.formats.loading._parse", lambda _, path: csp.load(path)),
    "save": ("deap_csp.formats.writing.saving.outline_of", csp.save),
}


@pytest.mark.parametrize("case", CASES)
def test_too_little_memory_is_a_clear_error(case, monkeypatch, tmp_path):
    problem, (step, call), held = csp.Problem(), CASES[case], []
    problem.add_variables("abc", range(2))
    problem.add_constraint(csp.AllDifferent())
    csp.save(problem, path := tmp_path / "problem.xml")

    def allocate(*_, **__):
        held.append(weakref.ref(array := np.zeros(8)))
        return array, np.empty(2**62, dtype=np.uint8)

    monkeypatch.setattr(step, allocate)
    with pytest.raises(csp.InputError, match="not enough memory") as caught:
        call(problem, path)
    assert isinstance(caught.value, MemoryError)  # which is what programs caught before
    assert caught.value.__suppress_context__
    assert [it() for it in held] == [None]
