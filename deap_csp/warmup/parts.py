"""The parts of the warm-up. A new algorithm, kind or improver joins through its registry."""

from __future__ import annotations

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, Literal, get_args, get_origin, get_type_hints

from deap_csp import operators
from deap_csp.algorithms.calls.enumeration import count
from deap_csp.algorithms.calls.explanation import explain
from deap_csp.algorithms.calls.solving import solve
from deap_csp.algorithms.registry import ALGORITHMS, TAKE_NARY, find_algorithm
from deap_csp.constraints.registry import KINDS
from deap_csp.errors import InputWarning
from deap_csp.evaluation import evaluators
from deap_csp.generators import queens
from deap_csp.jit.cache import cache_folder
from deap_csp.jit.claims import claim_for_good
from deap_csp.model.problem import Problem
from deap_csp.randomness import seeded
from deap_csp.run.budget import Budget
from deap_csp.run.improvers import Improvers
from deap_csp.run.limits import Stop
from deap_csp.search.learning import assembly
from deap_csp.search.learning.checking import CheckedSolver
from deap_csp.search.learning.encoding.formula import PROPAGATORS
from deap_csp.search.local.engine import greedy_values
from deap_csp.search.mac import stores
from deap_csp.search.mac.descent import give_up_run
from deap_csp.search.mac.tree import Mac
from deap_csp.warmup import problems

_WORK = 3_000_000  # for an improver: enough to try each of its ways
_LIMITS: dict[str, Any] = {"max_generations": 2, "max_evaluations": 20_000, "max_nodes": 200}
# Variables and values: each width of a word and of a counter, and then too many values for either.
_WALKS = ((10, 4), (10, 40), (40, 4), (40, 40), (10, 70))


def warm_up(name: str) -> None:
    """Run one of `PARTS`."""
    with warnings.catch_warnings(), seeded(0):
        warnings.simplefilter("ignore", InputWarning)
        PARTS[name]()


def ahead() -> None:
    """The life of the process that `jit.ahead` starts. It ends with its parent at the latest."""
    threading.Thread(target=lambda: os.read(0, 1) or os._exit(0), daemon=True).start()
    for name in sys.argv[1].splitlines():
        warm_up(name)
    os._exit(0)


def behind() -> None:
    """The life of the process that finishes what a run had no time to compile. One is enough."""
    if claim_for_good(cache_folder() / "all"):
        for name in PARTS:
            warm_up(name)


def _run(algorithm: str, problem: Problem, **settings: Any) -> None:
    solve(problem, algorithm, seed=0, **_LIMITS | settings)


def _binary_tree() -> None:
    _run("auto", queens(30))
    _run("auto", problems.colouring(5, 6))


def _nary_tree() -> None:
    count(problems.nary(7, solvable=True))


def _explanations() -> None:
    explain(problems.binary())
    explain(problems.nary(7))
    explain(problems.overbooked())


def _walk(make: Callable[[], Problem]) -> None:
    _run("local-search", make())


def _kind(name: str) -> None:
    network: Any = problems.nary().network
    store: Any = Mac(network).store
    stores.link(store, [KINDS.index(name)])
    evaluators.link(evaluators.new_evaluator(network, users_follow=True), [KINDS.index(name)])


def _improvers(make: Callable[[], Problem]) -> None:
    network = make().network
    for improver in Improvers(Budget(network, optimises=True)).kinds.values():
        budget = Budget(network, optimises=True)
        with suppress(Stop):
            budget.shared(improver).improve(greedy_values(network), _WORK)
    parents = [greedy_values(network).tolist() for _ in range(2)]
    operators.cxPartition(*parents, network)


def _wide_variables() -> None:
    network = problems.quantities().network
    _run("mac", problems.quantities())
    search: Any = Mac(network)
    give_up_run(search.network.arcs, search.tree, search.store)
    _improvers(problems.quantities)


def _learning() -> None:
    network = problems.nary().network
    solver = CheckedSolver(network)
    assembly.link(solver.engine, range(1, len(PROPAGATORS)))
    solver.solve(Budget(network), work=100_000)


def _shops() -> None:
    for is_late in (False, True):
        _run("order-ga", problem := problems.shop(is_late), max_evaluations=10**6)
        (individual,) = operators.mutSchedule(
            operators.initSchedule(problem.network), problem.network
        )
        operators.mutImproveSchedule(individual, problem.network, 5 * _WORK)


def _routes() -> None:
    for vehicles in (1, 2):
        _run("order-ga", problems.routes(vehicles), max_evaluations=10**6, population_size=2)


def _partial_errors() -> None:
    network = problems.binary().network
    operators.mff([0] * network.n_variables, network, 0)


def _black_boxes() -> None:
    for problem in (problems.colouring(6, 8), problems.nary(solvable=True)):
        for algorithm in ("auto", "memetic"):
            solve(problems.black_box(problem), algorithm, seed=0, max_evaluations=150)


def _algorithm(name: str) -> None:
    algorithm = find_algorithm(name)
    makers = [problems.colouring, problems.nary if name in TAKE_NARY else problems.encodable]
    for make in makers + [problems.cost_tables] * algorithm.optimises:
        _run(name, make())
    problem = problems.binary()
    for choice in _choices(algorithm.parameters):
        _run(name, problem, **choice)


def _choices(parameters: type) -> Iterator[dict[str, Any]]:
    """The defaults, and each other word that a parameter can be."""
    yield {}
    for name, hint in get_type_hints(parameters).items():
        if get_origin(hint) is Literal:
            yield from ({name: it} for it in get_args(hint) if it != getattr(parameters, name))


# The longest come first, and neighbours share few kernels, so that no process waits for long.
PARTS: dict[str, Callable[[], None]] = {
    "the tree search on n-ary constraints": _nary_tree,
    "the search that learns clauses": _learning,
    "the tree search": _binary_tree,
    "the local search on n-ary constraints": partial(_walk, problems.nary),
    **{f"the constraint '{name}'": partial(_kind, name) for name in reversed(KINDS)},
    "the search on shops": _shops,
    "the search on routes": _routes,
    "the annealer": partial(_improvers, problems.linear_costs),
    "the search on long ranges": _wide_variables,
    "the search on cost tables": partial(_improvers, problems.cost_tables),
    "the search on tables of great costs": partial(
        _improvers, partial(problems.cost_tables, 2**32)
    ),
    **{
        f"the local search, as for {variables} variables of {values} values": partial(
            _walk, partial(problems.binary, variables, values)
        )
        for variables, values in _WALKS
    },
    "the search on a function": _black_boxes,
    **{f"the algorithm '{name}'": partial(_algorithm, name) for name in ALGORITHMS},
    "the errors of partial assignments": _partial_errors,
    "explanations": _explanations,
}
