"""A cost function network: cost tables and hard constraints as one energy of the sites' labels.

A solution's energy goes with its cost. A hard constraint has a price. Where one of its sites has a
*refuge*, a label that conflicts with nothing, that is a little more than it costs to retreat there.
So a move can push others out, and they then find another place or give up, as in a packing.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.sites import NO_INDEX, Sites, hard_tables_of, is_tabled
from deap_csp.collector import resting_collector
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.vectors import HALF_LANES, aligned
from deap_csp.pulse import paced

SITE, CELL, WIDTH, MATRIX, FACTOR = range(5)  # columns of a link; a difference has the first two
ONE, OTHER, PRICE = range(3)  # columns of a triple
FINENESS = 16  # energy for a unit of cost, so that prices and messages can lie between costs
_MOST_ENTRIES, _MOST_TRIPLES = 2**26, 2**20
_MOST_CHAINED = 2**13  # sites, as Kempe chains need a bit for each pair


class CostNetwork(NamedTuple):
    """A *cell* stands for a label of a site. A site's cells fill whole SIMD vectors."""

    first_cell: Ints  # by site
    site_of: Ints  # by cell
    unary: Any  # by cell: its own energy, or `closed`
    first_link: Ints  # by site; its links are sorted by the other site
    links: Any  # tables on two sites, once from each
    matrices: Any  # a row for each label of a link's own site, after one of zeros
    first_difference: Ints  # by site
    differences: Ints  # the sites whose label must differ
    first_triple: Ints  # by cell
    triples: Any  # the price of holding it with two other cells
    first_neighbour: Ints  # by site
    neighbours: Ints
    differing: Longs  # [site, word]: `differences` as a set; empty if there are no Kempe chains
    linked: Longs  # likewise, the sites to which it has a link
    links_before: Ints  # [site, word]: its first link to a site of that word
    palette: int  # how many labels the differing sites have
    penalty: int  # for a difference: a power of two above any other energy of a cell
    closed: int  # a higher one still, for a label that no solution has


@resting_collector()
def cost_network_of(network: AnyNetwork) -> tuple[Sites, CostNetwork] | None:
    """None unless the problem is made of small tables, and all fits in memory and in 64 bits."""
    goal = network.goal
    if goal is None or goal.tables is None or not goal.tables.scopes:
        return None
    hard = goal.uncapped or network
    if not is_tabled(hard) or int(hard.sizes.sum()) > _MOST_ENTRIES // 64:
        return None
    hard_tables = hard_tables_of(hard)
    draft = _Draft(Sites(hard.domains, hard_tables))
    for scope, forbidden in paced(hard_tables):
        draft.add_hard(scope, forbidden)
    for table in paced(zip(goal.tables.scopes, goal.tables.matrices, goal.tables.factors)):
        draft.add_cost(*table)
    net = draft.finish()
    return None if net is None else (draft.sites, net)


class _Table(NamedTuple):
    """Over labels, with its sites in rising order."""

    entries: Any
    most: int
    is_difference: bool
    used: list[Any]  # for each axis: the labels that have an entry


def _over_labels(matrix: Any, indices: list[Ints], axes: list[int]) -> _Table:
    every = range(max(axes) + 1)
    shapes = [[-1 if it == axis else 1 for it in every] for axis in axes]
    picks = tuple(map(np.reshape, indices, shapes))
    exists = reduce(np.minimum, picks) != NO_INDEX
    entries = np.where(exists, matrix[picks], 0)
    if matrix.dtype != np.bool_:
        return _Table(entries, int(entries.max()), False, [])
    is_square = entries.ndim == 2 and len({*entries.shape}) == 1
    differs = is_square and np.array_equal(entries, exists & np.eye(len(exists), dtype=np.bool_))
    used = [entries.any(axis=tuple({*every} - {axis})) for axis in every]
    return _Table(entries, int(entries.max()), differs, used)


class _Draft:
    def __init__(self, sites: Sites) -> None:
        self.sites = sites
        self._first_cell = np.cumsum([0, *(_padded(width) for width in sites.widths)])
        self._unary = np.zeros(self._first_cell[-1], dtype=np.int64)
        self._is_open = np.zeros(len(self._unary), dtype=np.bool_)
        for site, width in enumerate(sites.widths):
            self._is_open[self._first_cell[site] :][:width] = True
        for site, indices in zip(sites.site_of, sites.indices):
            self._is_open[self._cells(site)] &= indices != NO_INDEX
        self._known: dict[Any, _Table] = {}
        self._differences: list[tuple[int, ...]] = []
        self._hard_tables: list[tuple[tuple[int, ...], _Table]] = []
        self._parts: dict[tuple[int, ...], list[tuple[_Table, int]]] = defaultdict(list)

    def add_hard(self, variables: tuple[int, ...], forbidden: Any) -> None:
        scope, table = self._on_sites(variables, forbidden)
        if len(scope) == 1:
            self._is_open[self._cells(scope[0])] &= table.entries == 0
        elif table.is_difference and all(self.sites.has_palette[site] for site in scope):
            self._differences.append(scope)
        elif table.most:
            self._hard_tables.append((scope, table))

    def add_cost(self, variables: tuple[int, ...], matrix: Any, factor: int) -> None:
        scope, table = self._on_sites(variables, matrix)
        if len(scope) == 1:
            self._unary[self._cells(scope[0])] += factor * table.entries
        elif table.most:
            self._parts[scope].append((table, FINENESS * factor))

    def _cells(self, site: int) -> slice:
        return slice(self._first_cell[site], self._first_cell[site] + self.sites.widths[site])

    def _on_sites(self, variables: tuple[int, ...], matrix: Any) -> tuple[tuple[int, ...], _Table]:
        """A site with one label drops out of the scope, unless it is the last."""
        site_of, widths, indices = self.sites.site_of, self.sites.widths, self.sites.indices
        scope: tuple[int, ...]
        key: Any
        one, other = site_of[variables[0]], site_of[variables[-1]]
        if len(variables) == 2 and one < other and widths[one] > 1 < widths[other]:  # most are
            scope, axes = (one, other), [0, 1]
            key = id(matrix), id(indices[variables[0]]), id(indices[variables[1]])
        else:
            own = [site_of[variable] for variable in variables]
            scope = tuple(sorted({site for site in own if widths[site] > 1} or own[:1]))
            axes = [scope.index(site) if site in scope else 0 for site in own]
            key = id(matrix), tuple(axes), *(id(indices[variable]) for variable in variables)
        if key not in self._known:
            self._known[key] = _over_labels(matrix, [indices[it] for it in variables], axes)
        return scope, self._known[key]

    def finish(self) -> CostNetwork | None:
        starts, count = self._first_cell[:-1], len(self.sites.widths)
        site_of = np.repeat(np.arange(count, dtype=np.int32), np.diff(self._first_cell))
        if not np.logical_or.reduceat(self._is_open, starts).all():
            return None
        least = np.minimum.reduceat(np.where(self._is_open, self._unary, 2**62), starts)
        self._unary = np.where(self._is_open, self._unary - least[site_of], 0)
        if not self._price_hard_tables() or self._count_triples() > _MOST_TRIPLES:
            return None
        differences = np.array(self._differences, dtype=np.int64).reshape(-1, 2)
        differences, first_difference = _from_both_ends(differences, count)
        tops = zip(np.maximum.reduceat(self._unary, starts).tolist(), self._most_of_tables())
        penalty = 1 << max(FINENESS * own + tables for own, tables in tops).bit_length()
        needed = penalty * (int(np.diff(first_difference).max()) + 1)
        closed, kind = (2**30, np.int32) if needed < 2**30 else (2**61, np.int64)
        linking = self._links(kind) if needed < closed else None
        if linking is None:
            return None
        links, first_link, matrices = linking
        triples, first_triple = self._triples()
        owners = np.repeat(np.arange(count), np.diff(first_link))
        linked = np.column_stack([owners, links[:, SITE]])
        pairs = np.concatenate([differences, linked, site_of[triples[:, :PRICE]]])
        neighbours, first_neighbour = _from_both_ends(pairs, count)
        words = _padded(-(-count // 64)) if len(differences) and count <= _MOST_CHAINED else 0
        word_starts = np.arange(count)[:, None] * 64 * words + 64 * np.arange(words)
        links_before = np.searchsorted(owners * 64 * words + links[:, SITE], word_starts)
        others = differences[:, 1]
        return CostNetwork(
            first_cell=self._first_cell.astype(np.int32),
            site_of=site_of,
            unary=np.where(self._is_open, FINENESS * self._unary, closed).astype(kind),
            first_link=first_link,
            links=links,
            matrices=matrices,
            first_difference=first_difference,
            differences=np.column_stack([others, starts[others]]).astype(np.int32),
            first_triple=first_triple,
            triples=triples.astype(kind),
            first_neighbour=first_neighbour,
            neighbours=neighbours[:, 1].astype(np.int32),
            differing=_as_sets(differences[:, 0], others, count, words),
            linked=_as_sets(owners, links[:, SITE], count, words),
            links_before=links_before.astype(np.int32),
            palette=self.sites.widths[differences[0, 0]] if words else 0,
            penalty=penalty,
            closed=closed,
        )

    def _most_of_tables(self) -> list[int]:
        totals = [0] * len(self.sites.widths)
        for scope, parts in paced(self._parts.items()):
            for table, factor in parts:
                for site in scope:
                    totals[site] += factor * table.most
        return totals

    def _price_hard_tables(self) -> bool:
        """Turn them into tables of energy. False if so many are tight that moves would stick."""
        if not self._hard_tables:
            return True
        starts, is_refuge = self._first_cell[:-1], self._is_open.copy()
        for scope, table in paced(self._hard_tables):
            for site, used in zip(scope, table.used):
                is_refuge[self._cells(site)] &= ~used
        for site in {site for scope in self._differences for site in scope}:
            is_refuge[self._cells(site)] = False
        tables = [most // FINENESS for most in self._most_of_tables()]
        dearest = 2 * (int(self._unary.max()) + max(tables))
        own = np.minimum.reduceat(np.where(is_refuge, self._unary, dearest), starts).tolist()
        retreats = [min(dearest, sum(pair)) for pair in zip(own, tables)]
        has_refuge, tight = np.logical_or.reduceat(is_refuge, starts).tolist(), 0
        for scope, table in paced(self._hard_tables):
            if not any(has_refuge[site] for site in scope):
                tight += 2 * np.count_nonzero(table.entries) >= table.entries.size
            retreat = min(retreats[site] for site in scope)
            self._parts[scope].append((table, max(1, (FINENESS + 1) * retreat)))
        return tight <= 1 + len(starts) // 10

    def _links(self, kind: Any) -> tuple[Any, Ints, Any] | None:
        differing, rows, sums, end = set(self._differences), [], [], 0
        known: dict[Any, tuple[int, int]] = {}
        for scope, parts in paced(self._parts.items()):
            if len(scope) > 2:
                continue
            table, factor = parts[0]
            key: Any = scope in differing, id(table)
            if len(parts) > 1:
                factor = math.gcd(*(factor for _, factor in parts))
                key = scope in differing, *((id(table), each // factor) for table, each in parts)
            if key not in known:
                height, width = table.entries.shape
                known[key] = end, end + (height + 1) * _padded(width)
                end = known[key][1] + (width + 1) * _padded(height)
                sums.append((key, [(table, each // factor) for table, each in parts]))
            rows += [*scope, known[key][0], factor, scope[1], scope[0], known[key][1], factor]
        if end > _MOST_ENTRIES:
            return None
        matrices = aligned(end, kind)
        for key, parts in paced(sums):
            entries: Any = sum(factor * table.entries for table, factor in parts)
            if key[0]:
                np.fill_diagonal(entries, 0)  # so that a chain's inner links can only add energy
            for start, turned in zip(known[key], (entries, entries.T)):
                height, width = turned.shape
                block = matrices[start : start + (height + 1) * _padded(width)]
                block.reshape(height + 1, -1)[1:, :width] = turned
        flat = np.array(rows, dtype=np.int64).reshape(-1, 4)
        own, other, start, factors = flat[np.lexsort((flat[:, 1], flat[:, 0]))].T
        widths = np.diff(self._first_cell)[other]
        links = np.column_stack([other, self._first_cell[other], widths, start + widths, factors])
        first_link = np.searchsorted(own, np.arange(len(self._first_cell))).astype(np.int32)
        return links.astype(kind), first_link, matrices

    def _count_triples(self) -> int:
        ternary = (parts for scope, parts in self._parts.items() if len(scope) == 3)
        return sum(int(np.count_nonzero(table.entries)) for parts in ternary for table, _ in parts)

    def _triples(self) -> tuple[Longs, Ints]:
        rows = np.concatenate([np.zeros((0, 4), dtype=np.int64), *self._triple_rows()])
        rows = np.concatenate([rows, rows[:, [1, 2, 0, 3]], rows[:, [2, 0, 1, 3]]])
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        first_triple = np.searchsorted(rows[:, 0], np.arange(len(self._unary) + 1))
        return np.ascontiguousarray(rows[:, 1:]), first_triple.astype(np.int32)

    def _triple_rows(self) -> Iterator[Longs]:
        for scope, parts in paced(self._parts.items()):
            for table, factor in parts if len(scope) == 3 else ():
                cells = np.argwhere(table.entries) + self._first_cell[list(scope)]
                yield np.column_stack([cells, factor * table.entries[table.entries != 0]])


def _padded(count: int) -> int:
    return -(-count // HALF_LANES) * HALF_LANES


def _from_both_ends(pairs: Longs, count: int) -> tuple[Longs, Ints]:
    """Each distinct pair in both orders, sorted, and where those of each site begin."""
    codes = np.sort(np.concatenate([pairs @ [count, 1], pairs @ [1, count]]))
    codes = codes[np.diff(codes, prepend=-1) > 0]
    both = np.column_stack(np.divmod(codes, count))
    return both, np.searchsorted(both[:, 0], np.arange(count + 1)).astype(np.int32)


def _as_sets(owners: Any, members: Any, count: int, words: int) -> Longs:
    sets = aligned(count * words, np.int64).reshape(count, words)
    if words:
        np.bitwise_or.at(sets, (owners, members >> 6), np.int64(1) << (members & 63))
    return sets
