"""What moves as one. A *site* is a variable with all that are tied to it one-to-one.

A site's *label* gives each of its variables a value. Sites that must differ from others number
their labels alike, by one *palette*, even where their domains differ.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Flags, Ints
from deap_csp.compiler.primitives import Primitive
from deap_csp.model.domain import Domain
from deap_csp.pulse import paced

NO_INDEX = -1
_MOST_CELLS = 2**15  # of a table on three variables
_MOST_DIFFERENT = 400  # variables of one constraint, which become pairs


class HardTable(NamedTuple):
    """A hard constraint. Those that are alike share `forbidden`."""

    scope: tuple[int, ...]
    forbidden: Flags


def is_tabled(network: AnyNetwork) -> bool:
    """Whether `hard_tables_of` can state its hard constraints."""
    if network.core.n_variables > network.n_variables or getattr(network, "intervals", None):
        return False
    return all(map(_is_small, getattr(network, "primitives", ())))


def _is_small(primitive: Primitive) -> bool:
    sizes = [view.scale.size for view in primitive.operands]
    if primitive.kind == "table":
        return len(sizes) == 3 and np.prod(sizes, dtype=float) <= _MOST_CELLS
    if primitive.kind == "alldifferent":
        variables = {view.variable for view in primitive.operands if not view.is_constant}
        return len(variables) == len(sizes) and max(len(sizes), *sizes) <= _MOST_DIFFERENT
    return primitive.is_implied


def hard_tables_of(network: AnyNetwork) -> list[HardTable]:
    core, hard = network.core, []
    known: dict[Any, Flags] = {}
    keys = np.column_stack([core.arcs.first_row[core.edge_arc], core.sizes[core.edges]])
    for edge, (scope, key) in enumerate(paced(zip(core.edges.tolist(), map(tuple, keys.tolist())))):
        if key not in known:
            known[key] = ~core.allowed(edge)
        hard.append(HardTable(tuple(scope), known[key]))
    for kind, views, parameters, *_ in paced(getattr(network, "primitives", ())):
        if kind == "table":
            shape = tuple(view.scale.size for view in views)
            if (key := (parameters, shape)) not in known:
                known[key] = np.ones(shape, dtype=np.bool_)
                for row in parameters.indices.tolist():
                    known[key][tuple(slice(None) if it < 0 else it for it in row)] = False
            hard.append(HardTable(tuple(view.variable for view in views), known[key]))
        for place, (second, across) in enumerate(views if kind == "alldifferent" else ()):
            for first, down in views[:place]:
                if (key := (down, across, parameters)) not in known:
                    counts = ~np.isin(across.values, list(parameters))
                    known[key] = (down.values[:, None] == across.values) & counts
                hard.append(HardTable((first, second), known[key]))
    return hard


class Sites:
    def __init__(self, domains: Sequence[Domain], hard: Sequence[HardTable]) -> None:
        ties, differing = _ties_and_differing(domains, hard)
        palette = _palette([domains[variable] for variable in sorted(differing)])
        self.site_of = [-1] * len(domains)
        self.indices: list[Ints] = [np.zeros(0, dtype=np.int32)] * len(domains)
        """By variable: its index at each label, or NO_INDEX. Equal arrays are one object."""
        self.roots: list[int] = []
        self.has_palette: list[bool] = []
        self._shared: dict[bytes, Ints] = {}
        for root in paced([*sorted(differing), *range(len(domains))]):
            if self.site_of[root] >= 0:
                continue
            self.has_palette.append(bool(palette) and root in differing)
            indices: Any = range(len(domains[root]))
            if self.has_palette[-1]:
                indices = [domains[root].index.get(value, NO_INDEX) for value in palette]
            self._add_site(root, np.array(indices, dtype=np.int32), ties)
        self.widths = [len(self.indices[root]) for root in self.roots]
        self._site_of = np.array(self.site_of)
        self._indices, self._first_index = _joined(self.indices)
        inverses = [np.argsort(self.indices[root])[-len(domains[root]) :] for root in self.roots]
        self._labels, self._first_label = _joined(inverses)

    def _add_site(self, root: int, indices: Ints, ties: dict[int, list[tuple[int, Ints]]]) -> None:
        pending = [(root, indices)]
        while pending:
            variable, indices = pending.pop()
            if self.site_of[variable] < 0:
                self.site_of[variable] = len(self.roots)
                self.indices[variable] = self._shared.setdefault(indices.tobytes(), indices)
                pending += [(other, partners[indices]) for other, partners in ties[variable]]
        self.roots.append(root)

    def labels_of(self, values: Any) -> Ints:
        """Each site follows its root."""
        return self._labels[self._first_label + np.asarray(values)[self.roots]]

    def values_of(self, labels: Ints) -> Ints:
        return self._indices[self._first_index + labels[self._site_of]]


def _joined(parts: Sequence[Any]) -> tuple[Ints, Any]:
    return np.concatenate(parts).astype(np.int32), np.cumsum([0, *map(len, parts[:-1])])


def _ties_and_differing(
    domains: Sequence[Domain], hard: Sequence[HardTable]
) -> tuple[Any, set[int]]:
    ties: dict[int, list[tuple[int, Ints]]] = defaultdict(list)
    differing: set[int] = set()
    known: dict[Any, Any] = {}
    for scope, forbidden in paced(hard):
        if len(scope) > 2:
            continue
        first, second = scope
        if (key := (id(forbidden), domains[first], domains[second])) not in known:
            same = np.array([domains[second].index.get(value, -1) for value in domains[first]])
            differs = np.array_equal(forbidden, same[:, None] == np.arange(forbidden.shape[1]))
            known[key] = _partners(~forbidden), _partners(~forbidden.T), differs
        forward, backward, differs = known[key]
        if forward is not None and backward is not None:
            ties[first].append((second, forward))
            ties[second].append((first, backward))
        elif differs:
            differing.update(scope)
    return ties, differing


def _partners(allowed: Flags) -> Ints | None:
    """The one column that each row allows, if none allows more; and last, that of NO_INDEX."""
    if allowed.sum(axis=1).max() > 1:
        return None
    partners = np.where(allowed.any(axis=1), allowed.argmax(axis=1), NO_INDEX)
    return np.append(partners, NO_INDEX).astype(np.int32)


def _palette(domains: Sequence[Domain]) -> list[Any]:
    """All their values, unless most of them would be of no use to most variables."""
    values = dict.fromkeys(value for domain in dict.fromkeys(domains) for value in domain)
    return list(values) if len(values) * len(domains) <= 4 * sum(map(len, domains)) else []
