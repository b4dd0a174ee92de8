"""The cost of a complete assignment."""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.model.objective import NoValue, Number

MOST_RECENT = 2**17


def exact_cost(network: AnyNetwork, values: Any) -> Number | None:
    """In the units of the network's goal. None where the objective has no value."""
    goal = network.goal
    assert goal is not None
    if goal.valuation is not None:
        try:
            return goal.cost_of(network.decode(list(values)))
        except NoValue:
            return None
    from deap_csp.evaluation.evaluators import violation_and_cost

    violation, cost = violation_and_cost(goal.priced, values[: len(network.names)])
    return None if violation and goal.is_partial else cost


def key_of(values: Any) -> bytes:
    """Stands for an assignment, however long that is."""
    return hashlib.blake2b(np.asarray(values, dtype=np.int64).tobytes(), digest_size=16).digest()


class RecentCosts(OrderedDict[bytes, Any]):
    """The costs that Python has worked out last, by `key_of`. It pickles as an empty one."""

    def __init__(self) -> None:
        super().__init__()
        self._under_way: dict[bytes, threading.Lock] = {}

    def cost_of(self, network: AnyNetwork, values: Any) -> Number | None:
        """`exact_cost`, worked out once even if several threads ask at the same time."""
        key = key_of(values)
        with self._under_way.setdefault(key, threading.Lock()):
            try:
                cost = self[key] if key in self else exact_cost(network, values)
                self.keep(key, cost)
            finally:
                self._under_way.pop(key, None)
        return cost

    def keep(self, key: bytes, cost: Number | None) -> None:
        self[key] = cost
        self.move_to_end(key)
        if len(self) > MOST_RECENT:
            self.popitem(last=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return RecentCosts, ()
