"""The compiled form of a problem: a binary network in flat arrays."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.goal import Goal
from deap_csp.errors import InputError
from deap_csp.model.assignment import Assignment
from deap_csp.model.domain import Domain

Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Derived = TypeVar("Derived")


class Arcs(NamedTuple):
    """What kernels see. Each edge is two arcs, and values are indices into a domain.

    For the arc from x to y, the row of x's value a is the `words[y]` words from
    `first_row[arc] + a * words[y]`. Its bit b is set if (a, b) is allowed.
    """

    sizes: Ints  # by variable: how many values it has
    words: Ints  # by variable: how many 64-bit words hold them
    first_arc: Ints  # the arcs from x are first_arc[x]:first_arc[x + 1], sorted by target
    target: Ints  # by arc
    reverse: Ints  # by arc: the arc in the other direction
    edge: Ints  # by arc
    first_row: Longs  # by arc; arcs with the same relation share their rows
    rows: Longs


class Deriving:
    """Keeps what is worked out from a network. That is left out of a pickle."""

    _derived: dict[Any, Any]

    def derived(self, build: Callable[[Any], Derived]) -> Derived:
        """`build(self)`, computed once: for arrays that one family of kernels needs."""
        try:
            return self._derived[build]
        except KeyError:
            return self._derived.setdefault(build, build(self))

    def derived_for_thread(self, build: Callable[[Any], Derived]) -> Derived:
        """As `derived`, once for each thread: for what writes to arrays of its own."""
        own: dict[Any, Any] = vars(self.derived(_by_thread))
        if build not in own:
            own[build] = build(self)
        return own[build]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_derived": {}}


def _by_thread(_: Deriving) -> threading.local:
    return threading.local()


@dataclass(eq=False)
class Network(Deriving):
    """At most one edge joins two variables. It pickles, as it holds none of the user's code.

    The first `len(names)` variables are the user's. The rest are helpers that encode n-ary
    constraints: the user's variables determine them, so they never change a count.
    """

    names: list[Hashable]
    domains: list[Domain]  # by variable, helpers too; unary constraints have shrunk them
    arcs: Arcs
    edges: Ints  # a row (x, y) with x < y for each edge
    edge_arc: Ints  # by edge: its arc from x to y
    constraint_names: list[str]
    origins: Ints  # rows (constraint, edge): the problem's constraints behind each edge
    checks: int = field(default=0, compare=False)  # so far: operators and searches add theirs
    goal: Goal | None = field(default=None, repr=False)
    _derived: dict[Any, Any] = field(default_factory=dict, repr=False, compare=False)
    release: str = field(default="", compare=False)  # that compiled it; the first two did not say
    wide: tuple[int, ...] = ()
    """The variables of which only bounds are kept. In `arcs`, each has no edge, and a value for
    each time that it can be halved, and one more. Only the core of a `NaryNetwork` has any.
    """

    @property
    def core(self) -> Network:
        """As for a `NaryNetwork`: the edges."""
        return self

    @property
    def binary(self) -> Network:
        """As for a `NaryNetwork`: the whole problem in edges."""
        return self

    @property
    def sizes(self) -> Ints:
        return self.arcs.sizes

    @property
    def extents(self) -> Any:
        """As `sizes`, but with all the values of a wide variable. In 64 bits if need be."""
        if not self.wide:
            return self.arcs.sizes
        lengths = [len(self.domains[variable]) for variable in self.wide]
        extents = self.arcs.sizes.astype(np.int32 if max(lengths) < 2**31 else np.int64)
        extents[[*self.wide]] = lengths
        return extents

    @property
    def n_variables(self) -> int:
        return len(self.arcs.sizes)

    @property
    def n_edges(self) -> int:
        return len(self.edges)

    @cached_property
    def n_constraints(self) -> int:
        return len(self.edges)

    @property
    def degrees(self) -> Ints:
        return np.diff(self.arcs.first_arc)

    @property
    def has_empty_domain(self) -> bool:
        return not self.arcs.sizes.all()

    def decode(self, values: Iterable[int]) -> dict[Hashable, Any]:
        """The user's names and values for a vector of value indices."""
        chosen = [domain[value] for domain, value in zip(self.domains, values)]
        return Assignment(zip(self.names, chosen))

    def allowed(self, edge: int) -> Flags:
        """The relation of an edge (x, y) as a matrix: x's values down, y's across."""
        first, second = self.edges[edge]
        height, words = int(self.sizes[first]), int(self.arcs.words[second])
        start = self.arcs.first_row[self.edge_arc[edge]]
        rows = self.arcs.rows[start : start + height * words].reshape(height, words)
        bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")
        return bits[:, : self.sizes[second]].astype(np.bool_)

    def edge_weights(self, weights: Sequence[float] | Mapping[str, float] | Floats) -> Floats:
        """A weight for each edge, from one for each constraint: in order, or by name (default 1).

        An edge weighs as much as its heaviest constraint.
        """
        given, by_edge = self.given_weights(weights), np.zeros(self.n_edges)
        np.maximum.at(by_edge, self.origins[:, 1], given[self.origins[:, 0]])
        return by_edge

    def given_weights(self, weights: Sequence[float] | Mapping[str, float] | Floats) -> Floats:
        """The weight of each constraint, checked."""
        if isinstance(weights, Mapping):
            if unknown := set(weights) - set(self.constraint_names):
                raise InputError(f"weights: there is no constraint {min(unknown, key=str)!r}")
            weights = [weights.get(name, 1.0) for name in self.constraint_names]
        try:
            given = np.asarray(weights, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError("weights must be numbers, one for each constraint") from None
        if given.shape != (len(self.constraint_names),):
            raise InputError(
                f"weights: expected one for each of the {len(self.constraint_names)} "
                f"constraints, not {given.size}"
            )
        if not (np.isfinite(given) & (given > 0)).all():
            raise InputError("weights must be finite and above 0")
        return given

    def constraint_weights(self, edge_weights: NDArray[Any]) -> Floats:
        """A weight for each constraint: that of its heaviest edge, and at least 1."""
        by_constraint = np.ones(len(self.constraint_names))
        np.maximum.at(by_constraint, self.origins[:, 0], edge_weights[self.origins[:, 1]])
        return by_constraint

    def __repr__(self) -> str:
        return f"<Network: {self.n_variables} variables, {self.n_edges} edges>"
