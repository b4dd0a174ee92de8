"""MAC with what has been learned since the papers: restarts, nogoods, cliques and symmetry."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from deap_csp.analysis.cliques import find_cliques
from deap_csp.analysis.structure import components_of, smallest_first
from deap_csp.compiler.network import Floats, Ints
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.native.chance import new_seed
from deap_csp.randomness import source
from deap_csp.run.budget import WORK_PER_SLICE, Budget
from deap_csp.search.mac import descent
from deap_csp.search.mac.cliques import as_alldifferent
from deap_csp.search.mac.nogoods import new_nogoods
from deap_csp.search.mac.ordering import by_component, recount_degrees
from deap_csp.search.mac.symmetry import break_symmetry
from deap_csp.search.mac.tree import Mac

HOPELESS = 1e11
"""Work that would take minutes."""
_FIRST_RUN = 30.0  # failures
# A tree that can be finished wants long runs. In one that cannot, only luck helps: many short ones.
_RUN_GROWTH, _HOPELESS_RUN_GROWTH = 1.3, 1.05
_LAST_CONFLICT_RUNS = 150
_PROBE = 0.1  # the length of a run on advised weights, to that of an ordinary one
_NOGOOD_LITERALS = 1_000_000
_CORE_SHARE = 0.35  # of the weight, on a tenth of the variables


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


class StructuredMac(Mac):
    """A search that takes components one by one and filters cliques. It loses no solution."""

    def __init__(self, network: AnyNetwork) -> None:
        super().__init__(network)
        self.component_of: Ints = np.zeros(self.network.n_variables, dtype=np.int32)
        self.cliques: list[Ints] = []
        self.root_values = self.tree.domains.bits.copy()
        """A bitset of the values left at the root, when the search was last there."""

    def prepare(self, budget: Budget, use_cliques: bool = True, apart: bool = True) -> None:
        """Propagate at the root, then analyse what is left. That may already decide the problem."""
        self.propagate_root(budget)
        free = self.tree.domains.sizes > 1
        self.component_of = components_of(self.network, free)
        if self.store is not None:
            from deap_csp.search.mac.stores import joined_components

            self.component_of = smallest_first(joined_components(self.store, self.component_of))
        if not apart:
            self.component_of = np.minimum(self.component_of, 0)
        self.tree = self.tree._replace(scores=by_component(self.tree.scores, self.component_of))
        self.cliques = find_cliques(self.network, free)
        if use_cliques:
            cliques = as_alldifferent(self.network, self.tree.domains, self.cliques)
            if cliques is None:
                budget.prove_unsatisfiable()
            self.tree = self.tree._replace(cliques=cliques)
            self.propagate_root(budget)

    def drop_failure(self) -> None:
        """After one component is exhausted, clear what would carry its failure into the next."""
        domains, cliques, branch = self.tree.domains, self.tree.cliques, self.tree.branch
        ring = np.arange(domains.state.queue_head, domains.state.queue_tail) % len(domains.queue)
        domains.queued[domains.queue[ring]] = False
        domains.state.queue_head = domains.state.queue_tail
        cliques.is_pending[cliques.pending[: cliques.state.pending]] = False
        cliques.state.pending = 0
        branch.state.woken = domains.state.trail_top
        branch.state.must_backtrack = False
        if self.store is not None:
            from deap_csp.search.mac.stores import drop_waiting

            drop_waiting(self.store)

    def propagate_root(self, budget: Budget) -> None:
        outcome = descent.OUT_OF_WORK
        while outcome == descent.OUT_OF_WORK:
            outcome = self.step(budget, last_node=0)
        self.stop_if_decided(budget, outcome)
        self.root_values[:] = self.tree.domains.bits


class RestartingMac(StructuredMac):
    """The strongest search that we have for one solution, or a proof that there is none."""

    def __init__(self, network: AnyNetwork, techniques: Techniques | None = None) -> None:
        super().__init__(network)
        self._use = use = techniques or Techniques()
        if use.nogoods:
            self.tree = self.tree._replace(nogoods=new_nogoods(self.network, _NOGOOD_LITERALS))
        self.tree.scores.state.refined = use.refined_weights
        self.tree.branch.state.last_conflict = use.last_conflict
        self.work_left = math.inf
        """An estimate of the work that a proof would take, from the last run's share of it."""
        self.has_structure = True
        """Whether a proof may be far shorter than that, as cliques or a hard core can make it."""
        self.advised_values: Ints | None = None
        """A good assignment from elsewhere, whose values every other run tries first."""
        self.advised_weights: Floats | None = None
        """By variable: how hard another search finds it."""
        self._run_length = _FIRST_RUN
        self._run_start = self._runs = 0
        self._prepared = False

    def run_for(self, budget: Budget, work: int) -> None:
        """Search for about this much work, unless a `Stop` comes first."""
        if not self._prepared:
            self._prepare_search(budget)
        end = self.work + work
        while self.work < end:
            outcome = self.step(budget, min(WORK_PER_SLICE, end - self.work))
            self.stop_if_decided(budget, outcome)
            if outcome == descent.RESTARTED:
                self._begin_run()

    def _has_core(self, weights: Floats) -> bool:
        """Whether the weights gather on a few variables, where a short proof may then be found."""
        ranked = np.sort(weights[self.component_of >= 0])
        return bool(ranked[-(len(ranked) // 10 + 1) :].sum() > _CORE_SHARE * ranked.sum())

    def _prepare_search(self, budget: Budget) -> None:
        self.prepare(budget, self._use.cliques, self._use.components and budget.goal is None)
        domains, scores, branch = self.tree.domains, self.tree.scores, self.tree.branch
        if self._use.symmetry and self.store is None:
            branch.interchangeable[:] = break_symmetry(
                self.network, domains, self.component_of, self.cliques
            )
        # A little noise breaks the first ties differently for each seed.
        noise = np.frombuffer(source().randbytes(self.network.n_variables), dtype=np.uint8)
        scores.extra[:] += noise / 4096
        branch.generator[0] = new_seed()
        recount_degrees(self.network, scores)
        if self._use.restarts:
            branch.state.restart_at = round(self._run_length)
        self._prepared = True

    def _begin_run(self) -> None:
        branch, state, scores = self.tree.branch, self.tree.branch.state, self.tree.scores
        self.root_values[:] = self.tree.domains.bits
        was_probe = not scores.state.by_degree
        if not was_probe:
            self._take_stock()
        self._run_start, state.explored, state.share = self.work, 0.0, 1.0

        # Another search's weights get short runs of their own. Mixed into ours, they slow it.
        advised = self.advised_weights
        is_probe = not was_probe and advised is not None and self._has_core(advised)
        scores.state.by_degree = not is_probe
        if is_probe:
            scores.priority[:] = advised
        else:
            self._run_length *= _HOPELESS_RUN_GROWTH if self.work_left > HOPELESS else _RUN_GROWTH
            self._runs += 1
        state.restart_at = state.failures + math.ceil(
            self._run_length * (_PROBE if is_probe else 1)
        )
        # It finds a small core at once, but multiplies the size of a long proof.
        state.last_conflict &= self._run_length < _LAST_CONFLICT_RUNS
        if self.advised_values is not None and self._runs % 2:
            branch.guide[: len(self.advised_values)] = self.advised_values
        elif self._use.value_guide:
            np.copyto(branch.guide, branch.deepest, where=branch.deepest >= 0)
        recount_degrees(self.network, scores)

    def _take_stock(self) -> None:
        explored = min(1.0, max(float(self.tree.branch.state.explored), 1e-200))
        self.work_left = (self.work - self._run_start) * (1 - explored) / explored
        scores, targets = self.tree.scores, self.network.arcs.target
        learned = scores.extra + np.bincount(targets, scores.arc_weight - 1, len(scores.extra))
        has_more = len(self.tree.cliques.members) > 0 or self.store is not None
        self.has_structure = has_more or self._has_core(learned)
