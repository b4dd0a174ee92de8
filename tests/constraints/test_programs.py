"""Whatever takes a problem takes every kind of constraint, and numbers never wrap round."""

import itertools
import math
import random

import pytest

import deap_csp
from deap_csp import InputError, Problem, count, maximum, solve
from deap_csp.operators import initSolutions, mutRepair
from tests.conftest import ROOT
from tests.constraints.test_kinds import STATED_KINDS, networks, solved, untabulated  # noqa: F401
from tests.jit.test_kernels import python

pytestmark = pytest.mark.filterwarnings("ignore")


def solvable(kind):
    """Two samples with few solutions, so that chance alone is unlikely to find one."""
    found = [(seed, problem) for seed, problem, _ in networks(kind) if solved(kind, seed)]
    assert found
    return sorted(found, key=lambda pair: len(solved(kind, pair[0])))[:2]


@pytest.mark.usefixtures("untabulated")
@pytest.mark.parametrize("kind", STATED_KINDS)
def test_algorithms_repair_and_explain_take_each_kind(kind):
    for seed, problem in solvable(kind):
        for algorithm in ("auto", "mac", "memetic", "ga", "gahc"):
            result = solve(problem, algorithm, seed=1, max_evaluations=200_000)
            assert tuple(result.assignment.values()) in solved(kind, seed), (seed, algorithm)

        random.seed(seed)
        network = problem.network
        [repaired] = mutRepair([random.randrange(size) for size in network.sizes], problem)
        for genes in repaired, *initSolutions(problem, 2):
            assert tuple(network.decode(genes).values()) in solved(kind, seed), seed

        own = list(problem.constraints)
        ban = problem.add_constraint(deap_csp.Table(solved(kind, seed), allowed=False))
        conflict = deap_csp.explain(problem)
        assert (conflict.status, conflict.minimal) == ("UNSAT", True)
        # The ban alone is a conflict just where the sample's own constraints rule nothing out.
        rules_out = len(solved(kind, seed)) < math.prod(map(len, problem.domains.values()))
        assert ban in conflict and bool(set(conflict) & set(own)) == rules_out, seed


HUGE = {
    "sum": lambda big, a, b, c, d: big * a + big * b - big * c + d == big + 1,
    "wrapping sum": lambda big, a, b, c, d: 2 * big * (a + b + c) + d <= 0,
    "product": lambda big, a, b, c, d: (big * a) * (4 * b) * c == d,
    "power": lambda big, a, b, c, d: (a + b + c) ** 40 > big * d,
    "quotient": lambda big, a, b, c, d: (big * a + b) // (c + 1) % 3 == d,
}


@pytest.mark.usefixtures("untabulated")
@pytest.mark.parametrize("big", [2**53 + 1, 2**58, 2**60, 2**62, 2**64])
@pytest.mark.parametrize("kind", HUGE)
def test_huge_numbers_on_few_values_are_exact(kind, big):
    problem = Problem()
    problem.add_constraint(HUGE[kind](big, *problem.add_variables("abcd", range(4)).values()))
    expected = sum(HUGE[kind](big, *row) for row in itertools.product(range(4), repeat=4))
    assert count(problem) == expected > 0
    assert solve(problem, "local-search", seed=1).status == "SAT"


@pytest.mark.parametrize("total", [sum, lambda terms: maximum(terms) * maximum(terms[1:])])
def test_huge_numbers_on_many_values_are_refused_by_name(total, monkeypatch):
    monkeypatch.setattr(deap_csp.limits, "network_bytes", 2**22)
    problem = Problem()
    terms = problem.add_variables(range(30), range(1000)).values()
    weighted = [(2**55 + place**9) * term for place, term in enumerate(terms)]
    problem.add_constraint(total(weighted) == 2**66, name="budget")
    with pytest.raises(InputError, match=r"constraint budget .* overflow 64 bits"):
        solve(problem)


def test_a_run_compiles_only_the_kinds_that_its_problem_has():
    script = """
import sys, deap_csp
from deap_csp.constraints.registry import KINDS, find_kind
from deap_csp.jit.decorators import standalone
problem = deap_csp.generators.queens(8)
deap_csp.solve(problem, seed=1)
print([kind for kind in KINDS if f"deap_csp.constraints.{kind}" in sys.modules])
problem.add_constraint(sum(problem[name] for name in problem.variables[:5]) >= 18)
deap_csp.solve(problem, seed=1)
hooks = {kind: find_kind(kind).propagate for kind in KINDS}
print([kind for kind, hook in hooks.items() if hook and standalone(hook).overloads])
"""
    assert python(script, cwd=ROOT).splitlines() == ["[]", "['sum']"]
