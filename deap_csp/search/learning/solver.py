"""One search that keeps its clauses from call to call, under changing assumptions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.collector import LargeObjects
from deap_csp.compiler.nary import AnyNetwork, as_nary
from deap_csp.compiler.network import Longs
from deap_csp.jit.records import records
from deap_csp.model.annotations import Branching
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.search.learning.assembly import new_engine
from deap_csp.search.learning.brancher import IN_ORDER, LARGEST, NARROWEST, SMALLEST
from deap_csp.search.learning.clauses import rebuild
from deap_csp.search.learning.encoding.network import Guards, encode
from deap_csp.search.learning.search import CROWDED, PAUSED, SOLVED, restrict, search
from deap_csp.search.learning.state import ADVISED, GLUE, GUIDED, NONE, ORDER_FIELDS, SIZE, USED
from deap_csp.search.learning.tuning import Tuning
from deap_csp.state.domains import all_values, word_starts

NOTHING = np.zeros((0, 2), dtype=np.int64)
_SOLVERS = LargeObjects()
_RULES = {"first_fail": NARROWEST, "dom_w_deg": NARROWEST, "smallest": SMALLEST, "largest": LARGEST}
_SHARES = {  # in halves of a variable's range
    **dict.fromkeys(["indomain_max", "indomain_reverse_split", "outdomain_min"], 2),
    **dict.fromkeys(["indomain_median", "indomain_middle"], 1),
}


class Outcome(NamedTuple):
    """It has neither if the work ran out."""

    values: Longs | None = None  # the indices of the listed variables, and then of the intervals
    core: list[int] | None = None  # assumptions that cannot all hold; none if nothing can

    @property
    def is_open(self) -> bool:
        return self.values is None and self.core is None


class Solver:
    """Raises `Unencodable` for a network that is too large, or has a kind without reasons."""

    def __init__(self, network: AnyNetwork, guards: Guards | None = None) -> None:
        _SOLVERS.add(self)
        formula, self._guards, self.variables, costly = encode(as_nary(network), guards)
        self._network, self.engine = network, new_engine(formula)
        self.state = self.engine.state
        self.state.work += Tuning.WORK_FOR_A_CELL * (len(formula.cells) + 8 * len(formula.terms))
        if network.core.wide:  # bounds that creep leave a conflict that takes minutes to analyse
            most = Tuning.WIDE_EVENTS + Tuning.EVENTS_FOR_A_VARIABLE * len(formula.sizes)
            self.state.most_in_level = most + self.state.n_atoms
        self.state.is_refuted |= network.has_empty_domain
        falling = np.array([it >> 1 for it in costly if it & 1], dtype=np.int64)
        self.engine.phases[:, falling] = -self.engine.roots[2 * falling + 1]

    def at_least(self, variables: Any, indices: Any) -> Longs:
        """As assumptions. Here the intervals are numbered on from the listed variables."""
        return np.column_stack([2 + 2 * np.asarray(variables), indices]).astype(np.int64)

    def at_most(self, variables: Any, indices: Any) -> Longs:
        return self.at_least(variables, -np.asarray(indices)) + np.array([1, 0])

    def equal(self, variables: Any, indices: Any) -> Longs:
        sides = self.at_least(variables, indices), self.at_most(variables, indices)
        return np.hstack(sides).reshape(-1, 2)

    def least(self, variable: int) -> int:
        """What has been proved of its index, under no assumption."""
        return int(self.engine.roots[2 + 2 * variable])

    def restrict(self, predicates: Longs) -> None:
        """For good. It also drops the assumptions."""
        for variable, bound in [(0, 0), *predicates.tolist()]:
            restrict(self.engine, variable, bound)

    def assume(self, predicates: Longs = NOTHING) -> None:
        """At most one for each signed variable."""
        self.restrict(NOTHING)
        self.engine.assumptions[: predicates.size] = predicates.ravel()
        self.engine.core[: len(predicates)] = False
        self.state.n_assumptions = len(predicates)

    def solve(self, budget: Budget, guards: Sequence[int] = (), work: int = UNLIMITED) -> Outcome:
        """With these guards on. The core is of guards too."""
        literals = self.engine.literals[self._guards[list(guards)]]
        self.assume(np.column_stack([literals.variable, literals.bound]))
        values, core = self.go_on(budget, work)
        return Outcome(values, None if core is None else [guards[place] for place in core])

    def go_on(self, budget: Budget, work: int, conflicts: int = UNLIMITED) -> Outcome:
        """Under the last assumptions, which must be made anew after an answer."""
        state = self.state
        end, last_conflict = (
            state.work + min(work, UNLIMITED),
            state.conflicts + min(conflicts, UNLIMITED),
        )
        while state.work < end and state.conflicts < last_conflict:
            decisions, checks = int(state.decisions), int(state.checks)
            until = min(end, state.work + WORK_PER_SLICE)
            outcome = search(self.engine, until, decisions + budget.nodes_to_spend(), last_conflict)
            budget.nodes += int(state.decisions) - decisions
            budget.network.checks += int(state.checks) - checks
            state.work += Tuning.CALL
            if outcome == SOLVED:
                return Outcome(self.engine.bounds.low[2 : 2 + 2 * self.variables : 2].copy())
            if outcome == CROWDED:
                self._forget()
            elif outcome != PAUSED:
                blamed = self.engine.core[: 0 if state.is_refuted else state.n_assumptions]
                return Outcome(core=np.flatnonzero(blamed).tolist())
            budget.check()
            budget.nodes_left()
        return Outcome()

    def advise(self, branching: Sequence[Branching]) -> None:
        """Let these variables come first in the order, each group under its rule."""
        rows: list[tuple[int, ...]] = []
        for variables, variable_choice, value_choice in branching:
            end, rule = len(rows) + len(variables), _RULES.get(variable_choice, IN_ORDER)
            numbers: Any = variables
            rows += [(2 + 2 * it, end, rule, self._network.domains[it][0]) for it in numbers]
            own = 1 + np.array(variables, dtype=np.int64)
            share = _SHARES.get(value_choice, 0)
            self.engine.phases[:, own] = -self.engine.roots[2 * own + 1] * share // 2
        order = np.concatenate([records(ORDER_FIELDS, rows), self.engine.order]).view(np.recarray)
        self.engine, self.state.n_advised = self.engine._replace(order=order), len(rows)

    def put_first(self, variables: Longs, indices: Longs) -> None:
        """As advice: decide these first and so, and the others as in the guide."""
        engine, is_first = self.engine, np.zeros(len(self.engine.order), dtype=np.bool_)
        is_first[variables] = True
        engine.order.variable = 2 + 2 * np.concatenate([variables, np.flatnonzero(~is_first)])
        engine.phases[ADVISED] = engine.phases[GUIDED]
        engine.phases[ADVISED, 1 + variables] = indices
        self.state.n_advised = len(variables)

    def candidates(self) -> Longs:
        """As `Domains.bits`: the indices of the listed variables that are within their bounds."""
        core = self._network.core
        starts, bits = core.derived(word_starts), core.derived(all_values).copy()
        variables = np.repeat(np.arange(core.n_variables), core.arcs.words)
        first = 64 * (np.arange(len(variables)) - starts[variables])
        least, end = self.engine.roots[2 + 2 * variables], 1 - self.engine.roots[3 + 2 * variables]
        from_, beyond = (np.int64(-1) << (it - first).clip(0, 64) for it in (least, end))
        bits[: len(variables)] &= from_ & ~beyond
        return bits

    def follow(self) -> None:
        """Make the solution that it is at the guide."""
        self.engine.phases[GUIDED] = self.engine.bounds.low[::2]

    def _forget(self) -> None:
        """Half of the learned clauses: by whether they were used, then by their glue.

        Audemard and Simon, "Predicting learnt clauses quality in modern SAT solvers".
        """
        state, clauses = self.state, self.engine.clauses
        learned = self.engine.learned[: state.n_learned]
        sizes, (is_used, glues) = clauses[learned + SIZE], np.divmod(clauses[learned + GLUE], USED)
        is_lasting = glues <= Tuning.LASTING_GLUE
        ranked = np.lexsort((-learned, glues, 1 - is_used, ~is_lasting))
        count = (len(learned) + is_lasting.sum()) // 2
        room = np.searchsorted(np.cumsum(sizes[ranked] + 2), Tuning.LEARNED_CELLS // 2)
        glues[ranked[min(count, room) :]] = NONE
        clauses[learned + GLUE] = glues
        before = state.work
        rebuild(self.engine)
        if state.n_atoms - state.n_spare > state.most_atoms - Tuning.NEW_ATOMS // 4:
            clauses[self.engine.learned[: state.n_learned] + GLUE] = NONE
            rebuild(self.engine)
        state.tidy_at = state.work + 10 * (state.work - before)
        state.most_learned = max(state.most_learned + Tuning.MORE_CLAUSES, 3 * state.n_learned // 2)
