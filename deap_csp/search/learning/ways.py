"""Ways to search with one solver, so that each keeps what the others have learned."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any

import numpy as np

from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Longs
from deap_csp.compiler.ranges import indices_of, vector_of
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.search.learning.solver import NOTHING, Outcome, Solver
from deap_csp.search.learning.state import ADVISED, GUIDED, SAVED
from deap_csp.search.learning.tuning import Tuning
from deap_csp.state.domains import word_starts

Way = Callable[[], Iterator[None]]


class Ways:
    """A way pauses after each slice, and ends with its turn."""

    def __init__(self, budget: Budget, network: NaryNetwork) -> None:
        self._budget, self._network, self._solver = budget, network, Solver(network)
        self._solver.advise(budget.hints.branching)
        self._state, self._cost = self._solver.state, self._solver.variables - 1
        self._steps, self._booked, self._turn_ends = self._turns(), 0, 0
        self._followed: Any = None
        self._best: Longs | None = None  # the guide, with the helpers
        self._neighbourhoods: Any = None
        self._bounds = deque([(0, 0)])  # the work, and the lower bound by then
        self._reach = self._leap = 0  # how far above the bound, and below the best, it asks next

    @property
    def is_hopeful(self) -> bool:
        """Whether it is young, or the bound has lately risen by a good part of the gap."""
        incumbent = self._budget.incumbent
        if self._state.work < Tuning.YOUTH or incumbent.cost is None:
            return True
        while len(self._bounds) > 1 and self._bounds[1][0] < Tuning.LATELY * self._state.work:
            self._bounds.popleft()
        rise = (incumbent.lower_bound or 0) - self._bounds[0][1]
        return bool(self._gap() <= Tuning.HOPEFUL * (rise + 1))

    def run_for(self, work: int) -> int:
        before = self._booked
        try:
            while self._state.work < before + work:
                next(self._steps)
        except BaseException:
            self._steps = self._turns()  # the run goes on after its first solution
            raise
        finally:
            self._booked = int(self._state.work)
        return self._booked - before

    def _turns(self) -> Iterator[None]:
        incumbent, hints = self._budget.incumbent, self._budget.hints
        is_listed = fits_per_value(self._network) and not self._network.core.wide
        free, advised = (partial(self._descend, wanted) for wanted in (SAVED, ADVISED))
        ways: list[Way] = [free, advised] if hints.branching else [free]
        seeking: Bandit[Way] = Bandit([*ways, partial(self._descend, SAVED)])
        improving: Bandit[Way] = Bandit(
            [self._improve, self._search_neighbourhoods, self._probe, *ways], Tuning.EVENLY
        )
        while True:
            self._follow()
            bandit, gap = seeking if incumbent.cost is None else improving, self._gap()
            way, started = bandit.choose(), int(self._state.work)
            self._turn_ends = started + max(Tuning.TURN, int(Tuning.TURN_SHARE * started))
            yield from way()
            bandit.learn(way, (gap - self._gap()) / max(1, gap), self._state.work - started + 1)
            self._bounds.append((int(self._state.work), incumbent.lower_bound or 0))
            if self._budget.goal is None and is_listed:
                hints.narrow(self._solver.candidates(), self._network.core.derived(word_starts))
            yield

    def _gap(self) -> int:
        incumbent = self._budget.incumbent
        return 0 if incumbent.cost is None else int(incumbent.cost - incumbent.lower_bound)

    def _follow(self) -> None:
        """Another's solution needs values for the helpers, before its cost is ruled out."""
        solver, incumbent = self._solver, self._budget.incumbent
        if incumbent.values is not self._followed and not incumbent.violations:
            self._followed = incumbent.values
            solver.assume(solver.equal(*indices_of(self._network, self._followed)))
            self._state.wanted = SAVED
            values, _ = solver.go_on(self._budget, UNLIMITED, Tuning.COMPLETING)
            if values is not None:
                self._take(values)

    def _take(self, values: Longs) -> None:
        self._solver.follow()
        self._best, cost = values, int(values[self._cost]) if self._network.is_priced else None
        incumbent = self._budget.incumbent
        is_news = incumbent.cost is None or cost is None or cost < incumbent.cost
        if is_news:
            self._budget.offer(vector_of(self._budget.network, values), 0, cost)
            self._followed = incumbent.values

    def _ask(
        self, wanted: int, assumed: Longs = NOTHING, conflicts: int = UNLIMITED
    ) -> Generator[None, None, Outcome]:
        """For a better solution, until the turn or the conflicts are over."""
        solver, state, incumbent = self._solver, self._state, self._budget.incumbent
        if self._network.is_priced:
            solver.restrict(solver.at_most([self._cost], [incumbent.upper_bound]))
            solver.restrict(solver.at_least([self._cost], [int(incumbent.lower_bound or 0)]))
        solver.assume(assumed)
        state.wanted, last, outcome = wanted, state.conflicts + conflicts, Outcome()
        while outcome.is_open and state.work < self._turn_ends and state.conflicts < last:
            work = min(WORK_PER_SLICE, self._turn_ends - state.work)
            outcome = solver.go_on(self._budget, work, last - state.conflicts)
            if outcome.core == []:
                incumbent.prove_unsatisfiable()
            if outcome.values is not None:
                self._take(outcome.values)
            if incumbent.cost is not None:
                incumbent.prove_bound(solver.least(self._cost))
            yield
        return outcome

    def _ask_for(
        self, wanted: int, most: int, conflicts: int = UNLIMITED
    ) -> Generator[None, None, Outcome]:
        outcome = yield from self._ask(
            wanted, self._solver.at_most([self._cost], [most]), conflicts
        )
        if outcome.core:
            self._budget.incumbent.prove_bound(most + 1)
        return outcome

    def _descend(self, wanted: int) -> Iterator[None]:
        while self._state.work < self._turn_ends:
            self._follow()
            yield from self._ask(wanted)

    def _improve(self) -> Iterator[None]:
        """Towards the best solution, asking for ever larger gains while they come easily.

        Demirović, Chu and Stuckey, "Solution-based phase saving for CP".
        """
        incumbent = self._budget.incumbent
        while self._state.work < self._turn_ends:
            self._follow()
            if leap := min(self._leap, self._gap() // 2):
                outcome = yield from self._ask_for(
                    GUIDED, incumbent.upper_bound - leap, Tuning.LEAPING
                )
            else:
                outcome = yield from self._ask(GUIDED)
            self._leap = 2 * leap + 1 if outcome.values is not None else leap // 8

    def _probe(self) -> Iterator[None]:
        """Near the bound, where either answer is worth much."""
        while self._state.work < self._turn_ends:
            reach, least = min(self._reach, self._gap() // 2), self._budget.incumbent.lower_bound
            outcome = yield from self._ask_for(SAVED, int(least or 0) + reach)
            self._reach = 2 * reach + 1 if outcome.core else reach // 4

    def _search_neighbourhoods(self) -> Iterator[None]:
        from deap_csp.search.lns.neighbourhoods import Neighbourhoods

        if self._best is None or not fits_per_value(self._network):
            yield from self._improve()
            return
        sizes = self._network.core.sizes
        own = self._neighbourhoods = self._neighbourhoods or Neighbourhoods(self._network)
        while self._state.work < self._turn_ends and len(own.roles.bases[0].units):
            self._follow()
            best, started = self._best, self._state.work
            tried = own.around(np.minimum(best[: len(sizes)], sizes - 1).astype(np.int32))
            kept = own.chance.permutation(tried.kept)
            wanted = GUIDED if own.chance.random() < Tuning.GUIDED_NEIGHBOURHOODS else ADVISED
            self._state.work += Tuning.NEIGHBOURHOOD
            assumed = self._solver.equal(kept, best[kept])
            outcome = yield from self._ask(wanted, assumed, Tuning.IN_A_NEIGHBOURHOOD)
            gain = float(outcome.values is not None)
            own.learn(tried, not outcome.is_open, gain, self._state.work - started)
