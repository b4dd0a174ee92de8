"""Weights from short runs of MAC (Grimes and Wallace, Learning to Identify Global Bottlenecks)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from deap_csp.algorithms.papers.learners.base import WeightLearner, with_mac
from deap_csp.compiler.network import Floats, Network
from deap_csp.parameters import Positive
from deap_csp.run.budget import Budget
from deap_csp.search.mac.ordering import Ordering
from deap_csp.search.mac.tree import Mac

_SOURCE = "Grimes and Wallace, in Karim and Mouhoub"


@dataclass(frozen=True)
class _Probing(WeightLearner):
    restarts: Positive = 25  # R, of which the last is the search itself
    nodes_per_variable: Positive = 10  # C / n

    _probe_ordering: ClassVar[Ordering | None] = None  # None: that of the search

    def learn(self, network: Network, weights: Floats, budget: Budget) -> None:
        mac = Mac(network, ordering=self._probe_ordering or self.ordering)
        try:
            for _ in range(self.restarts - 1):
                mac.search(budget, max_nodes=self.nodes_per_variable * network.n_variables)
                mac.restart()
        finally:
            weights[:] = mac.weights


@dataclass(frozen=True)
class RndiLearner(_Probing):
    """Counts the wipe-outs that each constraint causes in probes that pick variables at random."""

    _probe_ordering = "random"


@dataclass(frozen=True)
class WndiLearner(_Probing):
    """Counts the wipe-outs in probes that pick variables by the weights so far."""


RNDI_MAC = with_mac(RndiLearner, "MAC with weights from probes in random order", _SOURCE)
WNDI_MAC = with_mac(WndiLearner, "MAC with weights from probes in weighted order", _SOURCE)
