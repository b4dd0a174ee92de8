"""A checking mode: every reason and every learned clause, against known solutions."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.run.budget import Budget
from deap_csp.search.learning.analysis import explain
from deap_csp.search.learning.clauses import note_clause
from deap_csp.search.learning.solver import Outcome, Solver
from deap_csp.search.learning.state import DECISION, Engine
from deap_csp.search.learning.trail import low, low_before, note

_FAULTS = "", "a bound at the root", "a learned clause", "a reason", "the moment of a reason"


class CheckedSolver(Solver):
    """It stops every `step` of work, and fails if it has ruled out one of its `witnesses`."""

    witnesses: Longs = np.zeros((0, 0), dtype=np.int64)  # rows of `bounds.low` at a solution
    step = 1

    def go_on(self, budget: Budget, work: int, conflicts: int = 2**62) -> Outcome:
        end, outcome = self.state.work + work, Outcome()
        while outcome.is_open and self.state.work < end:
            outcome = super().go_on(budget, self.step)
            if fault := _FAULTS[_audit(self.engine, self.witnesses)]:
                raise AssertionError(f"{fault} is wrong")
        return outcome


@inline
def _meets_buffer(engine: Engine, witnesses: Longs) -> bool:
    for row in range(len(witnesses)):
        is_met = True
        for entry in range(0, engine.state.buffered, 2):
            is_met &= witnesses[row, engine.buffer[at(entry)]] >= engine.buffer[at(entry + 1)]
        if is_met:
            return True
    return False


@kernel
def _audit(given: Engine, witnesses: Longs) -> int:
    engine, state = by_reference(given), given.state
    for row in range(len(witnesses)):
        for variable in range(len(engine.roots)):
            bound = engine.roots[at(variable)] if state.level else low(engine, variable)
            if state.is_refuted or witnesses[row, variable] < bound:
                return 1
    for clause in engine.learned[: state.n_learned]:
        state.buffered = 0
        note_clause(engine, clause, 0)
        if _meets_buffer(engine, witnesses):
            return 2
    for number in range(state.n_events if state.level else 0):
        event = engine.events[at(number)]
        for needed in (event.old + 1, event.new):
            explain(engine, number, needed)
            for entry in range(0, state.buffered, 2):
                if low_before(engine, engine.buffer[entry], number) < engine.buffer[entry + 1]:
                    return 4
            note(engine, event.variable ^ 1, 1 - needed)
            if event.cause != DECISION and _meets_buffer(engine, witnesses):
                return 3
    return 0
