"""The compiled form of a problem that has more than edges."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from deap_csp.compiler.goal import Goal
from deap_csp.compiler.network import Deriving, Ints, Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.resources import Resource
from deap_csp.errors import InputError


@dataclass(eq=False)
class NaryNetwork(Deriving):
    """A network, and native constraints on its variables. Only the user's variables have genes."""

    core: Network  # the edges, and every variable that has a bitset
    primitives: list[Primitive]
    intervals: list[int]  # the size of each helper of which only the bounds are kept
    encode: Callable[[], Network] | bytes | None = field(repr=False, compare=False)  # or pickled
    goal: Goal | None = field(default=None, repr=False)
    is_priced: bool = False  # whether the last interval is a cost, from 0
    resources: Sequence[Resource] = field(default=(), repr=False)
    inputs: frozenset[int] = field(default=frozenset(), repr=False)  # no walk lets these follow
    _binary: Network | None = field(default=None, repr=False, compare=False)
    _derived: dict[Any, Any] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        self.names, self.constraint_names = self.core.names, self.core.constraint_names
        self.domains = self.core.domains[: len(self.names)]
        self.sizes: Ints = self.core.extents[: len(self.names)]
        """A value vector has the same dtype, which is int64 for the widest variables."""

    @property
    def n_variables(self) -> int:
        return len(self.names)

    @property
    def n_constraints(self) -> int:
        return self.core.n_edges + len(self.primitives)

    @property
    def has_empty_domain(self) -> bool:
        return self.core.has_empty_domain

    @property
    def checks(self) -> int:
        return self.core.checks + (0 if self._binary is None else self._binary.checks)

    @checks.setter
    def checks(self, total: int) -> None:
        self.core.checks += total - self.checks

    @property
    def binary(self) -> Network:
        """The same problem in edges alone, with helper variables after the user's."""
        if self._binary is None:
            if self.encode is None:
                raise InputError("this copy of a network has no binary form: use problem.network")
            encode = pickle.loads(self.encode) if isinstance(self.encode, bytes) else self.encode
            built = encode()
            self._binary = self._binary or built  # another thread may have been first
        return self._binary

    def decode(self, values: Iterable[int]) -> dict[Hashable, Any]:
        return self.core.decode(values)

    def __getstate__(self) -> dict[str, Any]:
        encode = None if self._binary is not None else self.derived(_pickled_encoder)
        return {**super().__getstate__(), "encode": encode}

    def __repr__(self) -> str:
        parts = f"{self.core.n_edges} edges, {len(self.primitives)} native constraints"
        return f"<Network: {self.n_variables} variables, {parts}>"


AnyNetwork: TypeAlias = Network | NaryNetwork


def as_nary(network: AnyNetwork) -> NaryNetwork:
    return network if isinstance(network, NaryNetwork) else NaryNetwork(network, [], [], None)


def _pickled_encoder(network: NaryNetwork) -> bytes | None:
    """It holds the user's functions, which plain pickle may refuse."""
    if not callable(network.encode):
        return network.encode
    import cloudpickle

    with suppress(Exception):
        return cloudpickle.dumps(network.encode)
    return None
