"""A search of another network, as one stage of a run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.run.budget import Budget


class Stage(Budget):
    """Counts from 0, and has what is left of the `whole` run's limits, clock and callback.

    Its assignments are the whole's too, and break as many constraints there or fewer.
    """

    def __init__(self, whole: Budget, network: AnyNetwork) -> None:
        super().__init__(network)
        self._whole = whole
        self._before = whole.evaluations, whole.nodes, whole.generations, whole.network.checks
        self._max_evaluations = whole._max_evaluations - whole.evaluations
        self._max_generations = whole._max_generations - whole.generations
        self._max_nodes, self._node_limit = whole._max_nodes - whole.nodes, whole._node_limit

    def settle(self) -> None:
        """Book to the whole what has been spent so far."""
        whole, (evaluations, nodes, generations, checks) = self._whole, self._before
        whole.evaluations, whole.nodes = evaluations + self.evaluations, nodes + self.nodes
        whole.generations = generations + self.generations
        whole.network.checks = checks + self.network.checks
        if self.logbook is not None:
            whole.logbook = self.logbook

    def offer(self, values: Sequence[int] | Ints, violations: int, cost: Any = None) -> None:
        if 0 < violations < self._whole.best_violations:
            self.settle()
            self._whole.offer(values, violations)
        super().offer(values, violations)

    def look_at_clock(self) -> None:
        self.settle()
        self._whole.look_at_clock()

    def _report(self, seconds: float) -> None:
        self.settle()
        self._whole._report(self._whole.seconds)
