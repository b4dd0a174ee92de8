"""Whether compiling again has given the network that there was."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from fractions import Fraction
from operator import is_
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.model.domain import Domain, EvenDomain

_ATOMS = frozenset([int, bool, float, Fraction, str, type(None), range, frozenset])


def renewed(earlier: AnyNetwork | None, network: AnyNetwork) -> AnyNetwork:
    """The earlier network if it says the same, since toolboxes and derived arrays hang on it."""
    if earlier is None or not _Comparison().are_same(earlier, network):
        return network
    if isinstance(earlier, NaryNetwork) and isinstance(network, NaryNetwork):
        earlier.encode = network.encode  # the old one may hold a relation that has been replaced
    return earlier


class _Comparison:
    """Compares arrays, and the tuples and dataclasses that hold them. In doubt, they differ."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], bool] = {}  # many constraints share a table or a scale

    def are_same(self, one: Any, other: Any) -> bool:
        if one is other:
            return True
        if type(one) is not type(other):
            return False
        if type(one) in _ATOMS or isinstance(one, np.number):
            return bool(one == other)
        if isinstance(one, np.ndarray):
            return one.dtype == other.dtype and np.array_equal(one, other)
        if isinstance(one, EvenDomain):
            return bool(one.progression.key() == other.progression.key())
        if isinstance(one, Domain):
            return self.are_same(one.values, other.values)
        if isinstance(one, (list, tuple)):
            return len(one) == len(other) and (
                all(map(is_, one, other)) or all(map(self.are_same, one, other))
            )
        if not is_dataclass(one):
            return False
        if (pair := (id(one), id(other))) not in self._known:
            names = [field.name for field in fields(one) if field.compare]
            self._known[pair] = all(
                self.are_same(getattr(one, name), getattr(other, name)) for name in names
            )
        return self._known[pair]
