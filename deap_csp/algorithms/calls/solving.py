"""Run any algorithm on a problem, under one budget, to a checked result."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

from deap_csp.algorithms.calls.assumptions import assuming, assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.given_toolbox import carried_parameters, objections, remember
from deap_csp.algorithms.registry import (
    TAKE_NARY,
    TRY_EVERY_VALUE,
    Algorithm,
    Request,
    binary_form,
    find_algorithm,
)
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.ranges import check_listed, vector_of
from deap_csp.errors import InputError, InputWarning
from deap_csp.model.objective import NoValue, Number
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.parameters import Count, Positive, Seconds, build_parameters, checked
from deap_csp.randomness import draw_seed, seeded
from deap_csp.result import Progress, Result, Status
from deap_csp.run.budget import Budget
from deap_csp.run.incumbent import Incumbent
from deap_csp.run.limits import Allowance, Stop
from deap_csp.run.registry import SPECIALISTS, suiting
from deap_csp.run.sufficiency import checked_sufficiency

if TYPE_CHECKING:
    from deap.base import Toolbox

_SECONDS_TO_CHECK = 1.0  # past the wall limit: only a checked assignment is worth returning


def solve(
    problem: Problem,
    algorithm: str = "auto",
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    wall_limit: float | None = None,
    max_evaluations: int | None = None,
    max_generations: int | None = None,
    max_nodes: int | None = None,
    callback: Callable[[Progress], Any] | None = None,
    jobs: int = 1,
    toolbox: Toolbox | None = None,
    assume: Any = None,
    start: Mapping[Any, Any] | Result | None = None,
    change_cost: Number | None = None,
    gap: float | None = None,
    target: Number | tuple[Number, ...] | None = None,
    **parameters: Any,
) -> Result:
    """Search for a solution, and return it or the best assignment seen.

    `time_limit` bounds the search, and `wall_limit` the whole call. Any other keyword is a
    parameter of the algorithm. `callback` gets a `Progress` after each generation and about ten
    times a second, and stops the run by returning true. `toolbox` replaces the algorithm's own.
    `assume`, a mapping from names to values or some conditions, holds for this call alone.
    The search begins at `start`, a whole or partial assignment, and returns nothing worse than a
    start that is a solution. Each change to it adds `change_cost` to the objective. The run ends
    once the bound is within the share `gap` of the objective, or that is as good as `target`.
    Ctrl-C ends it with the stop reason "interrupted".
    """
    call = Call(wall_limit, callback)
    checked_problem(problem)
    chosen = find_algorithm(algorithm)
    jobs = checked("jobs", jobs, Positive)
    if any(field.name == "jobs" for field in fields(chosen.parameters)):
        parameters["jobs"] = jobs
    carried = carried_parameters(toolbox, algorithm)
    settings: Any = build_parameters(chosen.parameters, carried | parameters, algorithm)
    allowance = checked_allowance(time_limit, max_evaluations, max_generations, max_nodes)
    if wall_limit is None and not _ends(allowance, chosen):
        allowance = replace(
            chosen.default_allowance, max_nodes=allowance.max_nodes, is_endless=True
        )
    is_plain = algorithm == "auto" and jobs == 1 and not parameters.keys() - {"jobs"}
    is_plain &= all(it is None for it in (seed, start, max_evaluations, max_generations, max_nodes))
    # What earlier calls have learned changes the answer, so a given seed rules that out.
    takes_oracle = assume is not None and is_plain and problem.sense is None
    stated, assumed = problem, assumptions_in(problem, assume)
    if assumed and toolbox is not None:
        raise InputError("a toolbox is of the problem as it stands, and cannot go with assume")
    problem = assuming(problem, assumed)
    seed = draw_seed() if seed is None else checked("seed", seed, int)
    if toolbox is not None:
        _require_toolbox(chosen, algorithm)
    given = None
    if change_cost is not None and start is None:
        raise InputError("change_cost needs a start, whose changes it prices")
    if change_cost is not None and toolbox is not None:
        raise InputError("a toolbox is of the problem as it stands, and cannot go with change_cost")
    if start is None:
        start = problem._annotations.start or None
    if start is not None:
        from deap_csp.algorithms.calls.starting import GivenStart

        given = GivenStart(problem, start, change_cost)
        problem = given.problem
    sufficiency = checked_sufficiency(problem, gap, target)

    def search() -> None:
        with call.phase("building"):
            network = _network_for(problem, algorithm)
        if toolbox is not None:
            for objection in objections(network, algorithm, parameters, toolbox):
                warnings.warn(objection, InputWarning, stacklevel=4)
        if problem.sense is not None and not chosen.optimises:
            warnings.warn(
                f"{algorithm} does not optimise, and stops at its first solution; "
                "auto, memetic, order-ga, mac, ga and local-search go on to better ones",
                InputWarning,
                stacklevel=4,
            )
        turn.enter_context(seeded(seed))
        budget = call.begin_search(network, allowance, chosen.optimises)
        budget.hints.branching = problem._annotations.search_on(network.names)
        budget.incumbent.sufficiency = sufficiency
        with _unless_valueless(budget):
            if given is not None:
                given.hand_to(budget)
            _run(Request(algorithm, settings, toolbox, chosen.takes_specialists, problem), budget)

    def ask() -> None:
        from deap_csp.algorithms.calls.oracle import oracle_under

        with call.phase("building"):
            oracle, spans = oracle_under(stated, assumed)
        turn.enter_context(seeded(seed))
        budget = call.begin_search(oracle.network, allowance)
        if (values := oracle.ask(budget, spans).values) is None:
            raise Stop("unsatisfiable")
        budget.offer(vector_of(oracle.network, values), 0)

    with ExitStack() as turn:  # kept until the counters are read: the next run adds to them
        reason = call.run(ask if takes_oracle else search)
        if call.budget is None:
            result = Result.unstarted(algorithm, seed, reason, call.steps.phases)
        else:
            result = _checked_result(problem, algorithm, seed, reason, call, call.budget)
    if problem._annotations.unbounded and not _is_true_beyond_bounds(problem, result):
        result = _without_proof(result)
    return (result if given is None else given.concluded(result, allowance))._of(problem)


def _is_true_beyond_bounds(problem: Problem, result: Result) -> bool:
    """A cap on the objective hides only worse solutions, as long as that is all the cost."""
    is_capped = [*problem._objectives.values()] == [problem._annotations.capped]
    return is_capped and not problem.wishes and result.status is not Status.UNSAT


def _without_proof(result: Result) -> Result:
    """The search saw only a part of some domains."""
    for moment in result.history:
        moment.bound, moment.optimal = None, False
    is_proof = result.stop_reason in ("optimal", "unsatisfiable")
    return replace(
        result,
        status=Status.UNKNOWN if result.status is Status.UNSAT else result.status,
        stop_reason="finished" if is_proof else result.stop_reason,
        bound=None,
        optimal=False,
    )


def _checked_result(
    problem: Problem, algorithm: str, seed: int, reason: str, call: Call, budget: Budget
) -> Result:
    seconds, checks, incumbent = budget.seconds, budget.checks, budget.incumbent
    verdict = _Verdict(reason)
    with call.phase("checking"):
        ending = call.run(lambda: verdict.check(problem, budget), grace=_SECONDS_TO_CHECK)
    if ending == "finished":
        ending = reason if reason == "interrupted" else verdict.reason
    return Result(
        status=verdict.status,
        assignment=verdict.assignment,
        violations=verdict.violations,
        algorithm=algorithm,
        seed=seed,
        seconds=seconds,
        evaluations=int(budget.evaluations),
        checks=checks,
        nodes=int(budget.nodes),
        generations=budget.generations,
        stop_reason=ending,
        phases={
            "building": call.steps.phases["building"],
            **budget.reporter.phases,
            **call.steps.phases,
        },
        history=incumbent.history,
        logbook=budget.reporter.logbook,
        objective=verdict.objective,
        bound=None if reason == "unsatisfiable" else incumbent.objective_at(incumbent.lower_bound),
        optimal=verdict.reason == "optimal" and verdict.status == Status.SAT,
    )


@dataclass
class _Verdict:
    """What may be said of a search that stopped for `reason`: nothing, until it is checked."""

    reason: str
    status: Status = Status.UNKNOWN
    assignment: dict[Hashable, Any] | None = None
    violations: int | None = None
    objective: Number | None = None

    def check(self, problem: Problem, budget: Budget) -> None:
        incumbent = budget.incumbent
        is_unvalued = incumbent.cost is None and incumbent.unvalued is not None
        best = incumbent.unvalued if is_unvalued else incumbent.values
        if self.reason == "unsatisfiable" and not is_unvalued:
            self.status = Status.UNSAT
        elif best is not None:
            assignment = budget.network.decode(best.tolist())
            broken = problem.violated(assignment)
            self.assignment, self.violations = assignment, len(broken)
            if not broken:
                self._check_objective(problem, incumbent)
                self.status = Status.SAT
                if incumbent.goal is None or incumbent.is_optimal or self.reason == "unsatisfiable":
                    self.reason = "optimal" if incumbent.is_optimal else "solved"
            elif self.reason == "solved" or incumbent.cost is not None:
                raise InputError(
                    f"constraint {broken[0]} gave another answer than when the problem was "
                    "compiled; a predicate must depend on its arguments alone"
                )

    def _check_objective(self, problem: Problem, incumbent: Incumbent) -> None:
        assert self.assignment is not None
        if incumbent.goal is not None and incumbent.goal.is_function:
            # It was called on this very assignment, and may be slow, or noisy, or counted.
            self.objective = incumbent.objective_at(incumbent.cost)
            return
        with suppress(NoValue):
            self.objective = problem.objective_of(self.assignment)
        if incumbent.cost is not None and self.objective != incumbent.objective_at(incumbent.cost):
            raise InputError(
                "the objective gave another answer than during the search; "
                "a function in it must depend on its arguments alone"
            )


def make_toolbox(problem: Problem, algorithm: str = "ga", **parameters: Any) -> Toolbox:
    """The `deap.base.Toolbox` that `solve` would run. Its first fitness is 0 just at a solution."""
    checked_problem(problem)
    chosen = find_algorithm(algorithm)
    build = _require_toolbox(chosen, algorithm)
    settings: Any = build_parameters(chosen.parameters, parameters, algorithm)
    network = _network_for(problem, algorithm)
    if network.has_empty_domain:
        raise InputError("the problem has no solution: its constraints leave a variable no value")
    toolbox = build(network, settings)
    remember(toolbox, algorithm, parameters)
    return toolbox


def checked_allowance(
    time_limit: Any = None,
    max_evaluations: Any = None,
    max_generations: Any = None,
    max_nodes: Any = None,
) -> Allowance:
    """The limits of a run, each refused by name if it makes no sense."""
    return Allowance(
        None if time_limit is None else checked("time_limit", time_limit, Seconds),
        None if max_evaluations is None else checked("max_evaluations", max_evaluations, Count),
        None if max_generations is None else checked("max_generations", max_generations, Count),
        None if max_nodes is None else checked("max_nodes", max_nodes, Count),
    )


def _network_for(problem: Problem, algorithm: str) -> AnyNetwork:
    """Every toolbox works on `problem.network`, so that any operator fits any of them."""
    network = problem.refresh()
    if algorithm in TRY_EVERY_VALUE and not network.has_empty_domain:
        check_listed(network, algorithm)
    if algorithm in TAKE_NARY or network.has_empty_domain:
        return network
    binary = binary_form(network, algorithm)
    has_toolbox = find_algorithm(algorithm).make_toolbox is not None
    return network if has_toolbox and not binary.has_empty_domain else binary


def _run(request: Request, budget: Budget) -> None:
    chosen, network = find_algorithm(request.algorithm), budget.network
    if network.has_empty_domain:
        raise Stop("unsatisfiable" if chosen.complete else "empty_domain")
    if network.n_variables == 0:
        budget.offer([], 0)
        budget.incumbent.prove_unsatisfiable()
    if (specialist := next(suiting(SPECIALISTS, budget), None)) is not None:
        specialist(budget).run(request)
    else:
        request.run(budget)


@contextmanager
def _unless_valueless(budget: Budget) -> Iterator[None]:
    """That no solution has an objective does not prove that there is no solution."""
    try:
        yield
    except Stop as stop:
        is_partial = budget.goal is not None and budget.goal.is_partial
        if stop.reason == "unsatisfiable" and is_partial and budget.incumbent.unvalued is None:
            from deap_csp.search.mac.tree import Mac

            with budget.incumbent.until_solved():
                Mac(budget.network).search(budget)
        raise


def _require_toolbox(chosen: Algorithm, name: str) -> Callable[..., Any]:
    if chosen.make_toolbox is None:
        raise InputError(f"{name} has no population, and so no toolbox; try ga or memetic")
    return chosen.make_toolbox


def _ends(allowance: Allowance, chosen: Algorithm) -> bool:
    """Whether one of the user's limits is sure to end the algorithm."""
    if allowance.time_limit is not None or allowance.max_evaluations is not None:
        return True
    return allowance.max_generations is not None and chosen.has_generations
