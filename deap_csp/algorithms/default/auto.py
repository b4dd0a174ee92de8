"""`auto`: tree search and memetic search in turns, each telling the other what it has learned."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from deap_csp.algorithms.registry import Algorithm
from deap_csp.analysis.structure import is_colouring
from deap_csp.compiler.network import Network
from deap_csp.compiler.wide import WideNetwork
from deap_csp.parameters import Positive
from deap_csp.run.budget import UNLIMITED, Budget
from deap_csp.search.mac.restarts import HOPELESS, RestartingMac, Techniques

if TYPE_CHECKING:
    from deap_csp.search.local.engine import LocalSearch

_HEAD_START = 20_000_000  # work for the tree alone: most problems never need the rest
_SHORTEST_TURN, _FIRST_COOLING = 1_000_000, 10_000_000
_NEAR = 1e9  # work left in a tree that will soon be finished


@dataclass(frozen=True)
class AutoParameters(Techniques):
    """It needs no tuning: these are for measuring what each piece is worth."""

    parts: Literal["both", "tree"] = "both"
    share_best: bool = True
    share_weights: bool = True
    share_pruning: bool = True
    jobs: Positive = 1


class Portfolio:
    """One run. Turns are counted in work and not in seconds, so that a seed repeats."""

    def __init__(self, budget: Budget, parameters: AutoParameters) -> None:
        kind = RestartingMac
        if isinstance(budget.network, WideNetwork):
            from deap_csp.search.mac.varying import VaryingMac

            kind = VaryingMac
        self.tree = kind(budget.network, parameters)
        self._budget, self._parameters = budget, parameters
        self._tree_credit = self._annealing_credit = 0.0
        self._cooling = _FIRST_COOLING

    def run(self) -> None:
        """Search until a `Stop`."""
        budget, tree = self._budget, self.tree
        if budget.start is not None:
            from deap_csp.search.mac.repairing import repair_start

            repair_start(budget.start, budget)
        chance = random.getstate()
        with tree.offering_best(budget):
            one_descent = int(5 * budget.network.n_variables**1.5)
            alone = self._parameters.parts == "tree"
            tree.run_for(budget, UNLIMITED if alone else _HEAD_START + one_descent)
            budget.offer(*tree.best_assignment())
            # Where nothing flows to it, the memetic search now walks just as it would alone.
            random.setstate(chance)
            if self._parameters.jobs > 1:
                self._run_on_threads()
            budget.after_walk = self._take_turn
            self._evolve()

    def _evolve(self) -> None:
        # Imported here, since DEAP and the local search are not needed for an easy problem.
        from deap_csp.algorithms.default import memetic

        network, parameters = self._budget.network, memetic.MemeticParameters()
        toolbox = memetic.make_satisfying_toolbox(network, parameters)
        # Tabu search gains nothing from the tree's colouring, and without it keeps its own luck.
        is_good_start = self.tree.has_structure and not network.derived(is_colouring)
        if self._parameters.share_best and is_good_start:
            memetic.start_from(toolbox, self._budget.best)
        memetic.satisfy(network, parameters, self._budget, toolbox)

    def _take_turn(self, search: LocalSearch) -> None:
        self._exchange(search)
        work = int(search.state.walk.state.work)
        self._anneal(work)
        self._tree_credit += work * self._tree_share()
        if self._tree_credit > _SHORTEST_TURN:
            before = self.tree.work
            self.tree.run_for(self._budget, int(self._tree_credit))
            self._tree_credit -= self.tree.work - before

    def _anneal(self, work: int) -> None:
        """The annealer that costs will need has more kinds of move, so it may come first."""
        budget, network = self._budget, self._budget.network
        self._annealing_credit += work
        if self._annealing_credit < self._cooling or not isinstance(network, WideNetwork):
            return
        if budget.goal is not None and budget.goal.priced is not None:
            from deap_csp.search.annealing.nary.engines import WideAnnealer

            values = [random.randrange(size) for size in network.sizes]
            budget.tool(WideAnnealer).improve(values, self._cooling)
            self._annealing_credit, self._cooling = 0, self._cooling * 5 // 4

    def _tree_share(self) -> float:
        """How much work the tree gets for each unit of the local search's."""
        if self.tree.work_left < _NEAR:
            return 6
        if self.tree.work_left > HOPELESS and not self.tree.has_structure:
            return 1 / 16
        return 3 / 4

    def _exchange(self, search: LocalSearch) -> None:
        if self._parameters.share_best:
            self.tree.advised_values = search.state.walk.best.copy()
        if search.is_colouring:
            return  # the tree has fixed a clique's colours, which would only hinder tabu search
        if self._parameters.share_pruning:
            search.state.candidates[:] = self.tree.root_values
        if self._parameters.share_weights:
            self.tree.advised_weights = search.state.picks.astype(np.float64)

    def _run_on_threads(self) -> None:
        """The memetic search here, the tree on one thread, and a local search on each other."""
        from deap_csp.run.threads import run_together
        from deap_csp.search.local.engine import LocalSearch

        budget = self._budget
        budget.after_walk = self._exchange
        walks = [LocalSearch(budget).wander for _ in range(self._parameters.jobs - 2)]
        run_together(budget, [self._evolve, partial(self.tree.run_for, budget, UNLIMITED), *walks])


def run(network: Network, parameters: AutoParameters, budget: Budget) -> None:
    if budget.goal is None:
        Portfolio(budget, parameters).run()
        return
    from deap_csp.algorithms.default.auto_costs import optimise

    with budget.until_solved():
        Portfolio(budget, parameters).run()
    budget.after_walk = None
    optimise(budget, parameters, parameters.jobs, parameters.parts == "tree")


AUTO = Algorithm(
    summary="The default: restarting MAC and memetic search, helping each other",
    source="this project",
    parameters=AutoParameters,
    run=run,
    complete=True,
    optimises=True,
    has_generations=True,
)
