"""The interface of a weight learner, and the algorithm that hands its weights to MAC."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.network import Floats, Network
from deap_csp.errors import InputError
from deap_csp.run.budget import Budget
from deap_csp.search.mac.ordering import Ordering
from deap_csp.search.mac.tree import Mac


@dataclass(frozen=True)
class WeightLearner(ABC):
    """Subclass it as a frozen dataclass. Its fields are its parameters, each with a default."""

    ordering: Ordering = "wdeg"  # of the MAC search that follows

    @abstractmethod
    def learn(self, network: Network, weights: Floats, budget: Budget) -> None:
        """Raise the weights of the hard edges, in place. There is one for each edge, at first 1.

        The budget may end this at any point, and then `weights` counts as it stands.
        """


def learn_then_search(network: Network, learner: Any, budget: Budget, *toolbox: Any) -> None:
    """Both phases are reported, even if learning alone decides the problem."""
    for phase in ("learning", "search"):
        budget.reporter.phase(phase)
    network = network.binary
    weights = np.ones(network.n_edges)
    with budget.phase("learning"):
        learner.learn(network, weights, budget, *toolbox)
    if not (np.isfinite(weights) & (weights > 0)).all():
        raise InputError(f"{type(learner).__name__} must leave every weight finite and above 0")
    with budget.phase("search"):
        Mac(network, ordering=learner.ordering, weights=weights).search(budget)


def with_mac(learner: type[WeightLearner], summary: str, source: str, **fields: Any) -> Algorithm:
    """The complete algorithm that runs `learner`, and then MAC."""
    return Algorithm(summary, source, learner, learn_then_search, complete=True, **fields)
