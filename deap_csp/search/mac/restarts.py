"""A search that restarts, composed of a tree with its objective, a brancher and a restart rule."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.jit.chance import new_seed
from deap_csp.randomness import source
from deap_csp.run.budget import Budget
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.mac import descent
from deap_csp.search.mac.nogoods import new_nogoods
from deap_csp.search.mac.ordering import recount_degrees
from deap_csp.search.mac.preprocessing import preprocess
from deap_csp.search.mac.symmetry import break_symmetry
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning


@dataclass(frozen=True)
class Techniques:
    """Each can be switched off, to measure what it is worth."""

    restarts: bool = True
    nogoods: bool = True
    last_conflict: bool = True
    refined_weights: bool = True
    value_guide: bool = True
    cliques: bool = True
    symmetry: bool = True
    components: bool = True
    share_best: bool = True
    share_weights: bool = True
    share_pruning: bool = True


@dataclass
class GeometricRestarts:
    """The restart rule: each run is longer than the last, by less while a proof seems hopeless."""

    slow_growth: float
    failures: float = field(default_factory=lambda: Tuning.FIRST_RUN)

    def lengthen(self, is_hopeful: bool) -> None:
        self.failures *= Tuning.GROWTH if is_hopeful else self.slow_growth


class Brancher(ABC):
    """Sets how each run of a tree chooses its variables and values."""

    def __init__(self, mac: Mac, budget: Budget, techniques: Techniques) -> None:
        """The tree is at its root, which has been propagated."""
        self.mac, self.budget, self.techniques = mac, budget, techniques
        self.work_left = math.inf
        """An estimate of the work that a proof would take."""
        self.has_structure = True
        """Whether a proof may be far shorter than that, as cliques or a hard core can make it."""

    @abstractmethod
    def begin_run(self, guide: Ints | None) -> float:
        """`guide` has good values for the first variables. Gives the failures of the run."""

    @abstractmethod
    def end_run(self, work: int, work_left: float) -> None:
        """The run took `work`, and its share of the tree says how much a whole one would."""

    def before_slice(self) -> None:
        """Called every few milliseconds."""
        return


class RestartingSearch:
    """Nogoods and weights carry over from each run to all later ones."""

    def __init__(
        self, mac: Mac, brancher: type[Brancher], budget: Budget, techniques: Techniques
    ) -> None:
        """It propagates the root, which may already end the run."""
        self.mac, self._budget, self._use = mac, budget, techniques
        if techniques.nogoods:
            mac.tree = mac.tree._replace(nogoods=new_nogoods(mac.network, Tuning.NOGOOD_LITERALS))
        mac.tree.scores.state.refined = techniques.refined_weights
        apart = techniques.components and budget.goal is None
        cliques = preprocess(mac, budget, techniques.cliques, apart)
        domains, scores, branch = mac.tree.domains, mac.tree.scores, mac.tree.branch
        if techniques.symmetry and mac.store is None:
            symmetric = break_symmetry(mac.network, domains, mac.component_of, cliques)
            branch.interchangeable[:] = symmetric
        # A little noise breaks the first ties differently for each seed.
        noise = np.frombuffer(source().randbytes(mac.network.n_variables), dtype=np.uint8)
        scores.extra[:] += noise / 4096
        branch.generator[0] = new_seed()
        self.brancher = brancher(mac, budget, techniques)
        self.runs = self._run_start = 0

    def begin_run(self, guide: Ints | None) -> None:
        mac, state = self.mac, self.mac.tree.branch.state
        failures = self.brancher.begin_run(guide)
        recount_degrees(mac.network, mac.tree.scores)
        if self._use.restarts:
            state.restart_at = state.failures + math.ceil(failures)

    def advance(self, work: int) -> bool:
        """Search for at most a slice. Says whether the run has ended, and another must begin."""
        mac, state = self.mac, self.mac.tree.branch.state
        self.brancher.before_slice()
        if mac.advance(self._budget, min(WORK_PER_SLICE, work)) != descent.RESTARTED:
            return False
        explored, spent = min(1.0, max(float(state.explored), 1e-200)), mac.work - self._run_start
        self.brancher.end_run(spent, spent * (1 - explored) / explored)
        self._run_start, state.explored, state.share = mac.work, 0.0, 1.0
        self.runs += 1
        return True
