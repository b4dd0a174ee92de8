"""A network in which each of the user's constraints can be switched off."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.collector import resting_collector
from deap_csp.compiler.binary import Part
from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.flattening.posting import Poster, Range
from deap_csp.compiler.flattening.statements import Statements
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.compiler.network import Ints
from deap_csp.compiler.primitives import Rows
from deap_csp.compiler.tabulation import tabulate
from deap_csp.compiler.views import Scale, Scales, View
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.relations import Relation
from deap_csp.pulse import paced

ALWAYS = -1
_FEW_VALUES = 2**12
_PARTIAL_KINDS = ("order",)  # their helper has no value where the constraint is broken


class Guarded(NamedTuple):
    """No constraint has simplified another, or shrunk a domain. No primitive is implied."""

    network: NaryNetwork
    of_primitives: Ints  # the place of its constraint, or ALWAYS if it only works out a helper
    of_edges: Ints


@resting_collector()
def guarded(
    domains: Mapping[Hashable, Domain], constraints: Sequence[Constraint], is_schedule: bool = False
) -> Guarded | None:
    """None if one constraint needs another to be compiled at all, or can never hold."""
    try:
        network = _Compiler(domains, is_schedule).compile(constraints)
    except InputError:
        return None
    if not isinstance(network, NaryNetwork) or network.has_empty_domain:
        return None
    if any(it.kind.endswith("callback") for it in paced(network.primitives)):
        return None  # it may raise at values that another constraint rules out
    network.primitives = [it for it in network.primitives if not it.is_implied]
    of_primitives = [
        ALWAYS
        if (it.defines and it.kind not in _PARTIAL_KINDS) or it.kind == "paths"
        else it.origin
        for it in paced(network.primitives)
    ]
    of_edges = np.zeros(network.core.n_edges, dtype=np.int32)
    of_edges[network.core.origins[:, 1]] = network.core.origins[:, 0]
    return Guarded(network, np.array(of_primitives, dtype=np.int32), of_edges)


class _Builder(NetworkBuilder):
    """Keeps back each edge on a pair that another constraint has joined."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.repeats: list[tuple[int, int, int, int]] = []
        self._owners: dict[tuple[int, int], int] = {}

    def add_edge(self, first: int, second: int, matrix: int) -> None:
        pair = min(first, second), max(first, second)
        if self._owners.setdefault(pair, self.origin) == self.origin:
            super().add_edge(first, second, matrix)
        else:
            self.repeats.append((first, second, matrix, self.origin))

    def add_edges(
        self, first: NDArray[Any], second: NDArray[Any], matrix: NDArray[Any], origin: Any
    ) -> None:
        columns = np.broadcast_arrays(first, second, matrix, origin)
        for *edge, self.origin in paced(zip(*(it.tolist() for it in columns))):
            self.add_edge(*edge)


class _Poster(Poster):
    def require(self, wanted: Range) -> None:
        """At once, so that it is joined with no other."""
        super().require(wanted)
        self.finish()

    def result_of(
        self, kind: str, operands: Sequence[View], low: int, high: int, parameters: Any = None
    ) -> View:
        if kind in _PARTIAL_KINDS:
            self._made.pop((kind, parameters, *operands), None)
        return super().result_of(kind, operands, low, high, parameters)


class _Compiler(NativeCompiler):
    def _new_builder(self) -> NetworkBuilder:
        self._builder = _Builder(self._names, self._domains, self._matrices)
        self._builder.is_schedule = self._is_schedule
        return self._builder

    def _new_poster(self, builder: NetworkBuilder) -> Poster:
        return _Poster(builder, Scales())

    def _restrict(self, builder: NetworkBuilder, part: Part, most: int) -> bool:
        return not part.variables and super()._restrict(builder, part, most)

    def _keep_to_tables(self, builder: NetworkBuilder, constraints: Sequence[Constraint]) -> None:
        pass

    def _constrain(
        self, builder: NetworkBuilder, pairs: Ints, relations: list[Relation], others: list[Part]
    ) -> None:
        super()._constrain(builder, pairs, relations, [it for it in others if it.variables[1:]])
        poster = self._poster = self._poster or self._new_poster(builder)
        self._post_unary(poster, [part for part in others if len(part.variables) == 1])
        assert isinstance(builder, _Builder)
        tables: dict[int, Rows] = {}
        for first, second, matrix, origin in paced(builder.repeats):
            builder.origin = origin
            if matrix not in tables:
                rows = builder.matrices.rows[matrix]
                sizes = builder.size(first), builder.size(second)
                poster.check_table(int(np.bitwise_count(rows.view(np.uint64)).sum()), sizes)
                cells = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")
                tables[matrix] = Rows(np.argwhere(cells).astype(np.int32))
            poster.add_tabulated([first, second], tables[matrix])

    def _post_unary(self, poster: Poster, parts: list[Part]) -> None:
        statements, builder = Statements(poster), poster.builder
        truths: dict[Hashable, Scale] = {}
        for builder.origin, relation, (variable,), axes in paced(parts):
            if builder.size(variable) > _FEW_VALUES:
                statements.post(relation, [variable], axes)
                continue
            domain = builder.domains[variable]
            if (key := (relation.key(), axes, domain)) not in truths:
                truths[key] = poster.scales.of(tabulate(relation, [domain], axes))
            poster.require(Range((View(variable, truths[key]),), 1, 1))
