"""The restarting search for one solution, or a proof that there is none, in a portfolio."""

from __future__ import annotations

from deap_csp.analysis.structure import is_colouring
from deap_csp.randomness import source
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.search.mac.restarts import Brancher, RestartingSearch, Techniques
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning, by_work_left
from deap_csp.search.mac.weighted_degree import WeightedDegree


class TreeSearch(Member):
    """It tells the walks its best assignment and its root, and takes their values and weights."""

    is_complete = True

    def __init__(self, budget: Budget, parameters: Techniques) -> None:
        super().__init__(budget, parameters)
        self.mac, self._use = Mac(budget.network), parameters
        self._search: RestartingSearch | None = None

    @property
    def claim(self) -> float:
        assert self._search is not None
        brancher = self._search.brancher
        least = Tuning.LEAST_STRUCTURED_CLAIM if brancher.has_structure else 0.0
        return max(least, by_work_left(Tuning.CLAIMS, brancher.work_left))

    def run_for(self, work: int) -> int:
        before, budget = self.mac.work, self.budget
        if self._search is None and budget.hints.start is not None:
            from deap_csp.search.mac.repair import repair_start

            repair_start(budget.hints.start, budget)
        with self.mac.offering_best(budget):
            if self._search is None:
                self._begin(work)
            else:
                self._go_on(self._search, work)
        return self.mac.work - before

    def _begin(self, work: int) -> None:
        budget, hints, network = self.budget, self.budget.hints, self.budget.network
        brancher: type[Brancher] = WeightedDegree
        if self.mac.store is not None:
            from deap_csp.search.mac.alternation import Alternation

            brancher = Alternation
        chance = source().getstate()
        self._search = search = RestartingSearch(self.mac, brancher, budget, self._use)
        self._restart(search)
        one_descent = int(5 * network.n_variables**1.5)
        self._go_on(search, work + one_descent)
        budget.offer(*self.mac.best_assignment())
        # Where nothing flows to it, the memetic search now walks just as it would alone.
        source().setstate(chance)
        # Tabu search gains nothing from the tree's colouring, and without it keeps its own luck.
        is_good_start = search.brancher.has_structure and not network.derived(is_colouring)
        if self._use.share_best and is_good_start and hints.first is None:
            hints.first = budget.incumbent.values

    def _go_on(self, search: RestartingSearch, work: int) -> None:
        end = self.mac.work + work
        while self.mac.work < end:
            if search.advance(end - self.mac.work):
                self._restart(search)

    def _restart(self, search: RestartingSearch) -> None:
        hints, use, tree = self.budget.hints, self._use, self.mac.tree
        if use.share_pruning:
            hints.narrow(tree.domains.bits, tree.domains.first_word)
        # On a binary problem the deepest node only displaces the better values of a walk.
        guide = tree.branch.deepest if use.value_guide and self.mac.store is not None else None
        if use.share_best and hints.values is not None and (guide is None or search.runs % 2):
            guide = hints.values
        search.begin_run(guide)
