"""Maintaining arc consistency (Sabin and Freuder). By itself, it is the search of the papers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Floats, Ints
from deap_csp.evaluation.completion import complete
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE, Stop
from deap_csp.search.mac import descent
from deap_csp.search.mac.alldifferent import new_cliques
from deap_csp.search.mac.nogoods import new_nogoods
from deap_csp.search.mac.ordering import Ordering, fix_order, new_scores, recount_degrees
from deap_csp.search.mac.propagation import new_supports, wake_sizes
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state.domains import new_domains, values_left
from deap_csp.state.store import Store
from deap_csp.state.trail import with_more_room


class Objective:
    """What a tree does with its solutions. This one leaves them to the caller."""

    def before_slice(self, mac: Mac, budget: Budget) -> None:
        pass

    def after_slice(self, mac: Mac, budget: Budget, is_solved: bool) -> None:
        pass


class Satisfy(Objective):
    def after_slice(self, mac: Mac, budget: Budget, is_solved: bool) -> None:
        if is_solved:
            budget.offer(mac.tree.scores.fixed[: mac.whole.n_variables], 0)


class Minimise(Objective):
    """Branch and bound on a priced network: after each solution, only cheaper ones count."""

    def before_slice(self, mac: Mac, budget: Budget) -> None:
        assert mac.store is not None
        mac.store.state.upper_bound = budget.incumbent.upper_bound
        mac.tree.branch.state.goal = descent.EACH_SOLUTION

    def after_slice(self, mac: Mac, budget: Budget, is_solved: bool) -> None:
        if mac.tree.branch.state.depth == 0:
            budget.incumbent.prove_bound(mac.least_cost)
        if is_solved:
            assert mac.store is not None
            solution, cost, before = mac.tree.scores.fixed, mac.least_cost, budget.incumbent.cost
            mac.follow(solution)
            budget.offer(solution[: mac.whole.n_variables], 0, cost)
            # Among wide variables, the next solution would mostly gain one unit in millions.
            has_gained = before not in (None, budget.incumbent.cost)  # a rounded cost may not have
            if mac.network.wide and has_gained and mac.tree.branch.state.depth:
                mac.store.state.upper_bound = budget.incumbent.upper_bound
                gain = min(max(1, int(before) - cost), cost)
                descent.aim_at(mac.network.arcs, mac.tree, mac.store, cost - 2 * gain)


class Mac:
    """A search that can be paused and restarted. No domain of the network may be empty."""

    def __init__(
        self,
        network: AnyNetwork,
        ordering: Ordering = "dom/wdeg",
        weights: Floats | None = None,
        objective: Objective | None = None,
    ) -> None:
        """`weights` has the first weight of each edge."""
        self.whole, self.network = network, network.core
        core = self.network
        domains = new_domains(core, core.derived(wake_sizes))
        self.store: Store | None = None
        halvings = 0
        if isinstance(network, NaryNetwork):
            # Imported here, so that a binary problem loads no kind of constraint.
            from deap_csp.search.mac.stores import new_store

            self.store = new_store(network, domains)
            halved = core.sizes[self.store.is_halved[: core.n_variables]]
            halvings = int(np.log2(halved).sum()) + len(halved)
        self.tree = descent.Tree(
            supports=new_supports(core),
            domains=domains,
            scores=new_scores(core, ordering, weights),
            cliques=new_cliques(core.n_variables),
            nogoods=new_nogoods(core, capacity=0),
            branch=descent.new_branch(core, domains, halvings),
        )
        self._ordering, self._objective = ordering, objective or Satisfy()
        self._moved_at, self._patience = 0, float(Tuning.STUCK)
        self.component_of = np.zeros(core.n_variables, dtype=np.int32)
        self._at_a_standstill = 0  # the work of the slices that reached no new node
        self.is_guided = np.ones(core.n_variables, dtype=np.bool_)
        self.weigh_natives(np.ones(len(core.constraint_names)))

    def weigh_natives(self, weights: Floats) -> None:
        """Give the native constraints their first weights, from one for each of the problem's."""
        if self.store is not None:
            from deap_csp.search.mac.stores import stated_operands

            scores, watches = self.tree.scores, stated_operands(self.store)
            if not scores.state.learns:
                weights = np.ones_like(weights)
            own = weights[self._origins()][watches.constraint]
            count = self.network.n_variables
            scores.extra[:] = np.bincount(watches.variable, own, count)[:count]
            fix_order(self.network, scores, self._ordering)
            recount_degrees(self.network, scores)

    def follow(self, values: Ints) -> None:
        """Try these values of the first variables first, wherever a variable `is_guided`."""
        guide = self.tree.branch.guide
        guide[:] = -1
        np.copyto(guide[: len(values)], values, where=self.is_guided[: len(values)])

    def constraint_weights(self) -> Floats:
        """For each of the problem's constraints: 1, and more for each failure that it caused."""
        weights = self.network.constraint_weights(self.weights)
        if self.store is not None:
            np.add.at(weights, self._origins(), self.store.failures)
        return weights

    def _origins(self) -> list[int]:
        return [primitive.origin for primitive in getattr(self.whole, "primitives", ())]

    @property
    def weights(self) -> Floats:
        """The weight of each edge: what it was given, and one more for each wipe-out."""
        weights, arcs = self.tree.scores.arc_weight, self.network.edge_arc
        return np.maximum(weights[arcs], weights[self.network.arcs.reverse[arcs]])

    @property
    def work(self) -> int:
        return int(self.tree.domains.state.work)

    @property
    def least_cost(self) -> int:
        """At the current node of a priced network."""
        assert self.store is not None
        return int(self.store.trail.cells[self.store.state.cost_cell - 1])

    def values_left(self, variable: int) -> Sequence[int]:
        """At the current node."""
        if self.store is None or (twin := self.store.twin[variable]) == variable:
            return values_left(self.tree.domains, variable)
        first, last = self.store.trail.cells[2 * twin : 2 * twin + 2].tolist()
        return range(first, last + 1)

    def sizes_left(self, variables: Ints) -> list[int]:
        if self.network.wide:
            return [len(self.values_left(variable)) for variable in variables]
        return self.tree.domains.sizes[variables].tolist()

    def search(self, budget: Budget, max_nodes: int | None = None) -> None:
        """Go on until the budget's `Stop`, or return after `max_nodes` more nodes."""
        last_node = UNLIMITED if max_nodes is None else budget.nodes + max_nodes
        with self.offering_best(budget):
            while True:
                outcome = self.advance(budget, last_node=last_node)
                if outcome == descent.OUT_OF_NODES and budget.nodes >= last_node:
                    return

    def restart(self) -> None:
        """Make the next search begin at the root. It keeps the weights."""
        self.tree.branch.state.restart_at = 0

    def step(self, budget: Budget, work: int = WORK_PER_SLICE, last_node: int = UNLIMITED) -> int:
        """Search for one slice, up to the budget's node `last_node`, and say why it ended."""
        budget.check()
        if budget.hints.start is not None and not self.work:
            self.follow(budget.hints.start.given)
            self.tree.branch.deepest[:] = self.tree.branch.guide  # which later runs follow
        nodes = min(budget.nodes_to_spend(), max(0, last_node - budget.nodes))
        state, counters = self.tree.branch.state, self.tree.domains.state
        outcome = descent.advance(self.network.arcs, self.tree, self.store, self.work + work, nodes)
        if outcome == descent.OUT_OF_ROOM and self.store is not None:
            self.store = self.store._replace(trail=with_more_room(self.store.trail))
            outcome = descent.OUT_OF_WORK
        if self.network.wide:
            outcome = self._unless_stuck(outcome)
        budget.nodes += int(state.nodes)
        budget.network.checks += int(counters.checks)
        state.nodes = counters.checks = 0
        if outcome == descent.OUT_OF_NODES and budget.nodes < last_node:
            budget.nodes_left()
        return outcome

    def _unless_stuck(self, outcome: int) -> int:
        """A run that would end at some number of failures also ends where bounds creep."""
        state = self.tree.branch.state
        is_moving = outcome != descent.OUT_OF_WORK or state.nodes or not state.depth
        if is_moving or state.restart_at == descent.NEVER:
            self._moved_at = self.work
        elif self.work - self._moved_at > self._patience and self.store is not None:
            self._moved_at, self._patience = self.work, self._patience * Tuning.STUCK_GROWTH
            descent.give_up_run(self.network.arcs, self.tree, self.store)
            return descent.RESTARTED
        return outcome

    def advance(
        self, budget: Budget, work: int = WORK_PER_SLICE, last_node: int = UNLIMITED
    ) -> int:
        """A `step` under the objective. An exhausted tree ends the run with its proof."""
        self._objective.before_slice(self, budget)
        before, nodes = self.work, budget.nodes
        outcome = self.step(budget, work, last_node)
        self._objective.after_slice(self, budget, outcome == descent.SOLVED)
        self._at_a_standstill += (self.work - before) * (budget.nodes == nodes)
        if outcome == descent.EXHAUSTED or self._creeps_round_a_cycle(budget):
            budget.incumbent.prove_unsatisfiable()
        return outcome

    def _creeps_round_a_cycle(self, budget: Budget) -> bool:
        is_creeping = self.network.wide and self._at_a_standstill > Tuning.STANDSTILL
        if not is_creeping or not budget.incumbent.violations:
            return False
        from deap_csp.compiler.relaxing.cycles import has_contradictory_sums

        return bool(self.whole.derived(has_contradictory_sums))

    def propagate_root(self, budget: Budget) -> None:
        while self.advance(budget, last_node=0) == descent.OUT_OF_WORK:
            pass

    def best_assignment(self) -> tuple[Ints, int]:
        """The deepest node so far, completed greedily, and how far that is from a solution."""
        scores, branch = self.tree.scores, self.tree.branch
        at_deepest = scores.state.fixed_count > branch.state.deepest_count
        values, edges = complete(self.network, scores.fixed if at_deepest else branch.deepest)
        if not isinstance(self.whole, NaryNetwork):
            return values, edges
        from deap_csp.evaluation.evaluators import total_violation

        values = values[: self.whole.n_variables]
        return values, total_violation(self.whole, values)

    @contextmanager
    def offering_best(self, budget: Budget) -> Iterator[None]:
        """If the block is stopped undecided, leave the best assignment with the budget."""
        try:
            yield
        except (Stop, KeyboardInterrupt) as stop:
            if getattr(stop, "reason", None) not in ("solved", "unsatisfiable"):
                budget.offer(*self.best_assignment())
            raise
