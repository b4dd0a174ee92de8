"""CPMpy's interface for solvers, on a `Problem`."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Mapping
from time import perf_counter
from typing import Any

import cpmpy as cp
from cpmpy.expressions.core import Expression
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.expressions.utils import flatlist, is_int
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl
from cpmpy.solvers.solver_interface import ExitStatus, SolverInterface, SolverStatus
from cpmpy.transformations.get_variables import get_variables, get_variables_model
from cpmpy.transformations.normalize import toplevel_list

from deap_csp import __version__
from deap_csp.algorithms.calls.call import Call, check_callback
from deap_csp.algorithms.calls.enumeration import solutions
from deap_csp.algorithms.calls.solving import checked_allowance, solve
from deap_csp.collector import resting_collector
from deap_csp.cpmpy import transformations
from deap_csp.cpmpy.assumptions import Assumptions
from deap_csp.cpmpy.errors import NotSupported, refusing
from deap_csp.cpmpy.relations import stated_by
from deap_csp.cpmpy.terms import Terms, condition
from deap_csp.cpmpy.variables import Variables
from deap_csp.errors import InputError
from deap_csp.model.constraint import Wording
from deap_csp.model.problem import Problem
from deap_csp.model.terms.written import brief, shortened
from deap_csp.parameters import Positive, checked
from deap_csp.result import Progress, Result, Status

NAME = "deap-csp"
_FOR_ANY_CALL = {"seed", "wall_limit", "callback"}  # any other option is for one search alone


def to_problem(model: cp.Model) -> Problem:
    """The `Problem` that a CPMpy model states, under its names. A Boolean is 0 or 1."""
    _require_model(model)
    return Solver(model).native_model


class Solver(SolverInterface):
    """deap-csp as a CPMpy solver. `result` holds the `Result` of the last search for one answer."""

    supported_global_constraints = transformations.SUPPORTED
    supported_reified_global_constraints = transformations.SUPPORTED_REIFIED

    def __init__(self, cpm_model: cp.Model | None = None, subsolver: str | None = None) -> None:
        """`subsolver` names the algorithm, which is otherwise `auto`."""
        self.result: Result | None = None
        self._algorithm = subsolver or "auto"
        self._problem = Problem()
        self._variables = Variables(self._problem)
        self._terms = Terms(self._variables)
        self._objective: Any = None
        self._hint: dict[str, int] = {}
        self._assumptions = Assumptions(self._problem, self._variables)
        self._core: list[Any] | None = None
        if cpm_model is not None:
            _require_model(cpm_model)
            self._variables.reserve(get_variables_model(cpm_model))
        super().__init__(name=NAME, cpm_model=cpm_model)

    @staticmethod
    def supported() -> bool:
        return True

    @classmethod
    def version(cls) -> str:
        return __version__

    @property
    def native_model(self) -> Problem:
        return self._problem

    def solver_var(self, cpm_var: Any) -> Any:
        """The term of a variable."""
        self._declare(cpm_var)
        return self._terms.of(cpm_var)

    def transform(self, cpm_expr: Any) -> list[Expression]:
        return transformations.transformed(cpm_expr)

    @resting_collector()
    def add(self, cpm_expr: Any) -> Solver:
        """Add a constraint, or nested lists of them."""
        for constraint in toplevel_list(cpm_expr, merge_and=False):
            self._declare(constraint)
            self._post(constraint, Wording(shortened(str(constraint))))
            self._assumptions.note(constraint)
        return self

    def _declare(self, expression: Any) -> None:
        """A variable gets a value even if a transformation drops it. The order is repeatable."""
        variables = get_variables(expression)
        self._variables.reserve(variables)
        for variable in variables:
            self._variables.declare(variable)
        self.user_vars.update(variables)

    @refusing()
    def _post(self, constraints: Any, name: str) -> None:
        for relation, scope in stated_by(self.transform(constraints), self._terms):
            self._problem.add_constraint(relation, scope, name)

    @resting_collector()
    def objective(self, expr: Any, minimize: bool = True) -> None:
        """Replace the objective. What the old one needed to have a value stays required."""
        if isinstance(expr, FloatSum):
            self._declare(expr.vars)
            weights, items, offset = self._terms.of([expr.coeffs, expr.vars, expr.const])
            term = sum(weight * item for weight, item in zip(weights, items)) + offset
        elif isinstance(expr, Expression):
            self._declare(expr)
            with refusing():
                native, needed = transformations.transformed_objective(expr)
            self._post(needed, Wording("the objective has a value"))
            term = self._terms.of(native)
        else:
            raise InputError(f"an objective is one expression of CPMpy, not {brief(expr)}")
        (self._problem.minimize if minimize else self._problem.maximize)(term)
        self._objective = term

    def has_objective(self) -> bool:
        return self._objective is not None

    def solution_hint(self, cpm_vars: Any, vals: Any) -> None:
        """Start later solves from these values, which may be partial and break constraints."""
        variables, values = flatlist([cpm_vars]), flatlist([vals])
        if len(variables) != len(values):
            raise InputError(f"the hint has {len(variables)} variables, but {len(values)} values")
        hint = {}
        for variable, value in zip(variables, values):
            if not isinstance(variable, _NumVarImpl) or not (value is None or is_int(value)):
                raise InputError(f"a hint gives integers to variables, not {value!r} to {variable}")
            if value is not None and isinstance(variable, NegBoolView):
                hint[variable._bv.name] = 1 - int(value)
            elif value is not None:
                hint[variable.name] = int(value)
        self._hint = hint

    def solve(
        self,
        time_limit: float | None = None,
        display: Any = None,
        assumptions: Any = None,
        **options: Any,
    ) -> bool:
        """Search, put the values on the variables, and say whether there is a solution.

        `display` shows each improving solution. `assumptions` are Boolean variables, or their
        negations, that hold for this call. `options` are keywords of `deap_csp.solve`.
        """
        started = perf_counter()
        self._assumptions.replace(assumptions)
        checked_allowance(time_limit)
        self.result = self.objective_value_ = self._core = None
        start: Any = self._start()
        takes_oracle = self._algorithm == "auto" and options.keys() <= _FOR_ANY_CALL
        if assumptions is not None and takes_oracle:
            start, core = self._assumptions.ask(start, time_limit, **options)
            if start is None or not self.has_objective():
                return self._answer(start, display, core, started)
            time_limit, options = _what_is_left(time_limit, options, perf_counter() - started)
        problem = self._assumptions.problem()
        options = {"algorithm": self._algorithm, **({"start": start} if start else {}), **options}
        if display is not None and self.has_objective():
            options["callback"] = self._showing(problem, display, options.get("callback"))
        with refusing():
            result = self.result = solve(problem, time_limit=time_limit, **options)
        if self.objective_value_ is not None and self.objective_value_ == _plain(result.objective):
            display = None
        self.objective_value_ = _plain(result.objective)
        solution = result.assignment if result.status == Status.SAT else None
        core = self._assumptions.literals if result.status == Status.UNSAT else None
        return self._answer(solution, display, core, started, result.optimal)

    def get_core(self) -> list[Any]:
        """Assumptions of the last solve that cannot all hold. They need not be minimal."""
        if self._core is None:
            raise InputError("get_core needs the last solve to have proved the model unsatisfiable")
        return list(self._core)

    def _start(self) -> dict[Hashable, int]:
        domains, names = self._problem.domains, self._variables.names() if self._hint else {}
        hint = {names[name]: it for name, it in self._hint.items() if name in names}
        return {name: it for name, it in hint.items() if it in domains[name]}

    def _showing(self, problem: Problem, display: Any, callback: Any) -> Any:
        """A callback that shows each better solution, and then calls the user's own."""
        check_callback(callback)

        def show(progress: Progress) -> Any:
            if (objective := _plain(progress.objective)) not in (None, self.objective_value_):
                solution = problem.network.decode(progress._values.tolist())
                if not problem.violated(solution):  # or `solve` will say what is wrong
                    self.objective_value_ = objective
                    self._assign(solution)
                    self.print_display(display)
            return callback and callback(progress)

        return show

    def _answer(
        self, solution: Any, display: Any, core: Any, started: float, is_optimal: bool = False
    ) -> bool:
        self._assign(solution)
        self._conclude(solution is not None, is_optimal or core is not None, started)
        self._core = core
        if solution is not None:
            self.print_display(display)
        return solution is not None

    def solveAll(
        self,
        display: Any = None,
        time_limit: float | None = None,
        solution_limit: int | None = None,
        call_from_model: bool = False,
        assumptions: Any = None,
        **options: Any,
    ) -> int:
        """Show each solution, or each optimal one, and count them. The solver stays usable.

        `options` go to the search for the optimum.
        """
        started = perf_counter()
        checked_allowance(time_limit)
        if solution_limit is not None:
            solution_limit = checked("solution_limit", solution_limit, Positive)
        self._assumptions.replace(assumptions)
        literals, problem = self._assumptions.literals, self._assumptions.problem()
        if self.has_objective():
            self.solve(time_limit, assumptions=literals or None, **options)
            time_limit, _ = _what_is_left(time_limit, {}, perf_counter() - started)
            found, is_complete = self._enumerate_optima(
                problem, display, time_limit, solution_limit
            )
        elif options:
            raise NotSupported(f"solveAll takes {next(iter(options))} only with an objective")
        else:
            found, is_complete = self._enumerate(problem, display, time_limit, solution_limit)
        if not found:
            self._assign(None)
            self.objective_value_ = None
        self._conclude(found > 0, is_complete, started)
        self._core = literals if is_complete and not found else None
        return found

    def _enumerate_optima(
        self, problem: Problem, display: Any, time_limit: float | None, most: int | None
    ) -> tuple[int, bool]:
        if self.result is None or not self.result.optimal:
            return 0, self._core is not None
        optima = copy.copy(problem)
        optima.add_constraint(condition("eq", self._objective, self.result.objective), name="best")
        return self._enumerate(optima, display, time_limit, most)

    def _enumerate(
        self, problem: Problem, display: Any, time_limit: float | None, most: int | None
    ) -> tuple[int, bool]:
        """How many solutions were shown, and whether those are all."""
        names = [self._variables.term(variable).name for variable in self.user_vars]
        has_helpers = len(names) < len(problem.domains)
        seen: set[tuple[int, ...]] = set()  # a user's own decomposition may leave helpers free
        call, found = Call(), 0

        def show_each() -> None:
            nonlocal found
            with refusing():
                assignments = solutions(problem)
            budget = call.begin_search(problem.network, checked_allowance(time_limit))
            for assignment in assignments:
                if not has_helpers or _is_new(tuple(assignment[name] for name in names), seen):
                    found += 1
                    self._assign(assignment)
                    self.print_display(display)
                if found == most:
                    return
                budget.check()

        reason = call.run(show_each)
        return found, reason == "finished" and found != most

    def _assign(self, assignment: Mapping[Hashable, Any] | None) -> None:
        for variable in [*self.user_vars, *self._assumptions.variables]:
            kind = bool if variable.is_bool() else int
            name = self._variables.term(variable).name
            variable._value = None if assignment is None else kind(assignment[name])

    def _conclude(self, is_solved: bool, is_proved: bool, started: float) -> None:
        self.cpm_status = SolverStatus(self.name)
        self.cpm_status.solve_time = perf_counter() - started
        if is_solved:
            self.cpm_status.exitstatus = ExitStatus.OPTIMAL if is_proved else ExitStatus.FEASIBLE
        else:
            self.cpm_status.exitstatus = (
                ExitStatus.UNSATISFIABLE if is_proved else ExitStatus.UNKNOWN
            )


def _require_model(model: Any) -> None:
    if not isinstance(model, cp.Model):
        raise InputError(f"expected a cpmpy.Model, not {brief(model)}")


def _plain(objective: Any) -> Any:
    return objective if objective is None or isinstance(objective, int) else float(objective)


def _what_is_left(
    time_limit: float | None, options: dict[str, Any], seconds: float
) -> tuple[float | None, dict[str, Any]]:
    """Of the limits, after so many seconds."""
    if options.get("wall_limit") is not None:
        options = {**options, "wall_limit": max(options["wall_limit"] - seconds, 0.0)}
    return None if time_limit is None else max(time_limit - seconds, 0.0), options


def _is_new(key: tuple[int, ...], seen: set[tuple[int, ...]]) -> bool:
    size = len(seen)
    seen.add(key)
    return len(seen) > size
