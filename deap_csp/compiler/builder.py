"""Collects variables and edges, and lays them out as a `Network`."""

from __future__ import annotations

import hashlib
from array import array
from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.matrices import Matrices, words_for
from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.ranges import listed_by
from deap_csp.compiler.views import BeyondKernels
from deap_csp.errors import InputError
from deap_csp.model.domain import MOST_EVEN, Domain
from deap_csp.model.limits import limits
from deap_csp.pulse import paced
from deap_csp.version import __version__

BYTES_PER_EDGE = 128  # its two arcs, and the sorting that lays them out
BYTES_PER_VALUE = 8  # a count or a price for each


def check_values(values: int) -> None:
    size = values * BYTES_PER_VALUE
    what = f"a search among the variables' {values:,} values would take {size:,} bytes or more"
    limits.check("network_bytes", size, what)


class NetworkBuilder:
    """Variables are numbers. Each edge is booked to the constraint numbered `origin`."""

    def __init__(
        self, names: list[Hashable], domains: Sequence[Domain], matrices: Matrices
    ) -> None:
        self.names, self.domains = names, list(domains)
        self.matrices = matrices
        self.origin = 0
        self.is_schedule = False  # if so, it is for each search to refuse too many values
        self.wide: set[int] = set()
        """The user's variables whose values are listed only where bounds will not do."""
        self._ranges: dict[int, Domain] = {}  # shared, as later steps work once for each domain
        self._links: dict[Hashable, list[int]] = {}  # the matrices of each distinct hidden table
        self._edges = array("i")  # runs of (x, y, matrix, origin)

    def size(self, variable: int) -> int:
        return len(self.domains[variable])

    @property
    def most_listed(self) -> int:
        return max(limits.domain_size, MOST_EVEN if self.is_schedule else 0)

    def listed(self, variable: int) -> int:
        """The variable, of which each value is about to be listed. Refused if it has too many."""
        if variable < len(self.names) and (size := self.size(variable)) > self.most_listed:
            what = f"variable {self.names[variable]!r} would need its {size:,} values listed"
            try:
                limits.check("domain_size", size, what)
            except InputError as error:
                raise BeyondKernels(*error.args) from None
        return variable

    def check_room(self, more_bytes: int) -> None:
        """Refuse to go on if `more_bytes` would take the network past its limit."""
        self.matrices.check_room(more_bytes + len(self._edges) // 4 * BYTES_PER_EDGE)

    def check_values(self) -> None:
        """Refuse variables with more values between them than a search could keep track of."""
        self._check_sizes(self._sizes(self.wide), self.wide)

    def _sizes(self, wide: Collection[int]) -> Longs:
        sizes = np.fromiter(map(len, self.domains), dtype=np.int64, count=len(self.domains))
        for variable in paced(wide):
            sizes[variable] = (self.size(variable) - 1).bit_length() + 1
        return sizes

    def _check_sizes(self, sizes: Longs, wide: Collection[int]) -> None:
        for variable in np.flatnonzero(sizes > self.most_listed).tolist():
            if variable not in wide:
                self.listed(variable)
        if not self.is_schedule:
            check_values(int(sizes.sum(dtype=float)))

    def add_helper(self, size: int) -> int:
        """Add a variable that the user never sees."""
        self.domains.append(self._ranges.setdefault(size, Domain(range(size))))
        return len(self.domains) - 1

    def add_contradiction(self) -> None:
        """Leave the network without a solution."""
        self.add_helper(0)

    def add_edge(self, first: int, second: int, matrix: int) -> None:
        self._edges.extend((first, second, matrix, self.origin))

    def add_edges(
        self, first: NDArray[Any], second: NDArray[Any], matrix: NDArray[Any], origin: Any
    ) -> None:
        columns = np.broadcast_arrays(first, second, matrix, origin)
        self._edges.frombytes(np.stack(columns, axis=1, dtype=np.int32).tobytes())

    def add_rows(self, variables: Sequence[int], rows: NDArray[Any]) -> None:
        """Allow just these distinct rows of value indices, through a hidden variable if n-ary."""
        if len(variables) == 2:
            self._add_pairs(variables[0], variables[1], rows[:, 0], rows[:, 1])
        else:
            self.add_hidden(variables, rows)

    def add_hidden(self, variables: Sequence[int], rows: NDArray[Any]) -> int:
        """Add and return a helper whose value says which of the distinct `rows` holds."""
        words = sum(words_for(self.size(variable)) for variable in variables)
        values = sum(self.size(variable) for variable in variables)
        self.check_room(8 * (len(rows) * words + values * words_for(len(rows))))
        hidden = self.add_helper(len(rows))
        sizes = tuple(map(self.size, variables))
        key = sizes, rows.dtype, hashlib.sha256(np.ascontiguousarray(rows).data).digest()
        if key not in self._links:
            own = np.arange(len(rows))
            link = self.matrices.from_pairs
            self._links[key] = [link(len(own), size, own, it) for size, it in zip(sizes, rows.T)]
        for variable, matrix in zip(variables, self._links[key]):
            self.add_edge(hidden, variable, matrix)
        return hidden

    def build(self, constraint_names: list[str], primitives: Sequence[Primitive] = ()) -> Network:
        """A variable stays wide unless an edge or one of the `primitives` lists its values."""
        first, second, matrix, origin = np.frombuffer(self._edges, np.int32).reshape(-1, 4).T
        wide = self.wide and self.wide - {*first.tolist(), *second.tolist(), *listed_by(primitives)}
        self._check_sizes(sizes := self._sizes(wide), wide)
        transpose = np.array(self.matrices.transpose, dtype=np.int32)
        matrix = np.where(first < second, matrix, transpose[matrix])
        pair = np.minimum(first, second).astype(np.int64) << 32 | np.maximum(first, second)
        pairs, leader, edge_of = np.unique(pair, return_index=True, return_inverse=True)
        edges = np.stack([pairs >> 32, pairs & 0xFFFFFFFF], axis=1).astype(np.int32)

        edge_matrix = matrix[leader]
        repeats = np.flatnonzero(matrix != edge_matrix[edge_of])
        for edge, other in paced(zip(edge_of[repeats].tolist(), matrix[repeats].tolist())):
            edge_matrix[edge] = self.matrices.intersection(int(edge_matrix[edge]), other)

        arcs, edge_arc = self._lay_out(edges, edge_matrix, sizes.astype(np.int32))
        origins = np.stack([origin, edge_of], axis=1).astype(np.int32)
        parts = self.names, [*self.domains], arcs, edges, edge_arc, constraint_names, origins
        return Network(*parts, release=__version__, wide=(*sorted(wide),))

    def _add_pairs(self, first: int, second: int, down: NDArray[Any], across: NDArray[Any]) -> None:
        matrix = self.matrices.from_pairs(self.size(first), self.size(second), down, across)
        self.add_edge(first, second, matrix)

    def _lay_out(self, edges: Ints, edge_matrix: Ints, sizes: Ints) -> tuple[Arcs, Ints]:
        # Backward arcs first: a stable sort by source then leaves each variable's targets sorted.
        count = len(edges)
        source = np.concatenate([edges[:, 1], edges[:, 0]])
        target = np.concatenate([edges[:, 0], edges[:, 1]])
        transpose = np.array(self.matrices.transpose, dtype=np.int32)
        matrix = np.concatenate([transpose[edge_matrix], edge_matrix])
        order = np.argsort(source, kind="stable")
        arc_of = np.empty(2 * count, dtype=np.int32)
        arc_of[order] = np.arange(2 * count)

        degrees = np.bincount(source, minlength=len(sizes))
        rows, starts = self._joined_rows(matrix)
        arcs = Arcs(
            sizes=sizes,
            words=words_for(sizes),
            first_arc=np.concatenate([[0], np.cumsum(degrees)]).astype(np.int32),
            target=target[order],
            reverse=np.roll(arc_of, count)[order],
            edge=(order % max(count, 1)).astype(np.int32),
            first_row=starts[matrix[order]],
            rows=rows,
        )
        return arcs, arc_of[count:].copy()

    def _joined_rows(self, matrix: Ints) -> tuple[Longs, Longs]:
        """The rows of the matrices in use, end to end, and where each begins."""
        used = np.flatnonzero(np.bincount(matrix))
        parts = [self.matrices.rows[number].ravel() for number in used.tolist()]
        starts = np.zeros(len(self.matrices.rows), dtype=np.int64)
        starts[used] = np.cumsum([0, *map(len, parts)])[:-1]
        return np.concatenate([*parts, np.zeros(0, dtype=np.int64)]), starts
