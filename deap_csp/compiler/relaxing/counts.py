"""What a table or a diagram says that a linear programme can use: how often each value occurs."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.primitives import Layers, Rows
from deap_csp.compiler.views import LARGEST
from deap_csp.model.domain import Domain
from deap_csp.pulse import paced

_MOST_SYMBOLS, _MOST_CELLS, _MOST_SIGNED = 12, 2**18, 5
_LONGEST_WINDOW, _MOST_WINDOWS = 10, 5000
_ENDLESS = 2**40


class Count(NamedTuple):
    """On the positions from `first` on."""

    first: int
    amounts: Sequence[tuple[int, ...]]  # by position: what each of its indices adds
    low: int
    high: int


class _Window(NamedTuple):
    """Some layers of a diagram. A column counts one symbol, or in the second half negates that."""

    least: Longs  # by first state and column
    trivial: Longs  # by column: the least without the diagram
    news: list[tuple[int, int]]  # the columns that no shorter window bounds, with their least
    longer: dict[Hashable, _Window]  # by the layer before


class Counts:
    """Alike stretches of all diagrams are worked out once."""

    def __init__(self) -> None:
        self._shortest: dict[Hashable, _Window] = {}
        self._windows = 0

    def of(self, relation: Rows | Layers, domains: Sequence[Domain]) -> Iterator[Count]:
        """Ranges that each of its solutions meets."""
        parts = [relation.indices] if isinstance(relation, Rows) else relation.tables
        if max(map(len, domains)) > _MOST_SYMBOLS or sum(it.size for it in parts) > _MOST_CELLS:
            return
        if isinstance(relation, Rows) and (signed := _as_signed_sum(relation.indices, domains)):
            yield signed
            return
        values = itertools.chain.from_iterable(dict.fromkeys(domains))
        symbols = {value: symbol for symbol, value in enumerate(dict.fromkeys(values))}
        if len(symbols) > _MOST_SYMBOLS:
            return
        counted = range(len(symbols) == 2, len(symbols))  # of two, either count gives the other
        marks, columns = {}, {}
        for domain in paced(dict.fromkeys(domains)):
            own = np.equal.outer([*map(symbols.__getitem__, domain)], counted).astype(np.int64)
            marks[domain] = np.hstack([own, -own])
            columns[domain] = [*map(tuple, marks[domain].T.tolist())]
        amounts = [marks[domain] for domain in domains]
        if isinstance(relation, Rows):
            least = _least_of_rows(relation.indices, amounts)
        else:
            least = np.where(relation.viable[-1][:, None], 0, [[_ENDLESS] * 2 * len(counted)])
            for table, own in paced(zip(relation.tables[::-1], amounts[::-1])):
                least = _a_layer_back(least, table, own)
            least = least[0]
            for first, end, column, low in self._in_windows(relation.tables, amounts):
                within = [columns[it][column] for it in domains[first:end]]
                yield Count(first, within, low, LARGEST)
        for column, (low, negated_high) in enumerate(least.reshape(2, -1).T.tolist()):
            yield Count(0, [columns[it][column] for it in domains], low, -negated_high)

    def _in_windows(
        self, tables: Sequence[Longs], amounts: Sequence[Longs]
    ) -> Iterator[tuple[int, int, int, int]]:
        """From any state, the shortest stretches that bound a count: a day off in any six."""
        keys = [(it.shape, it.tobytes(), own.tobytes()) for it, own in paced(zip(tables, amounts))]
        for end in paced(range(1, len(tables) + 1)):
            known, window = self._shortest, None
            for first in reversed(range(max(0, end - _LONGEST_WINDOW), end)):
                if keys[first] not in known:
                    if self._windows == _MOST_WINDOWS:
                        break
                    self._windows += 1
                    known[keys[first]] = _lengthened(window, tables[first], amounts[first])
                window = known[keys[first]]
                known = window.longer
                for column, low in window.news:
                    yield first, end, column, low


def _lengthened(window: _Window | None, table: Longs, amounts: Longs) -> _Window:
    if window is None:
        least = np.zeros((table.max() + 1, amounts.shape[1]), dtype=np.int64)
        window = _Window(least, least[0], [], {})
    least = _a_layer_back(window.least, table, amounts)
    trivial, lows = window.trivial + amounts.min(axis=0), least.min(axis=0)
    is_new = (lows > trivial) & (window.least.min(axis=0) == window.trivial)
    is_needed, is_limited = is_new.reshape(2, -1)
    if is_needed.any():  # that one value is needed mostly says that the others are limited
        is_limited[:] = False
    news = [(column, int(lows[column])) for column in np.flatnonzero(is_new).tolist()]
    return _Window(least, trivial, news, {})


def _a_layer_back(least: Longs, table: Longs, amounts: Longs) -> Longs:
    """Shortest paths. The state -1, which is dead, finds a line after the others."""
    return (np.vstack([least, np.full(least.shape[1], _ENDLESS)])[table] + amounts).min(axis=1)


def _as_signed_sum(rows: Ints, domains: Sequence[Domain]) -> Count | None:
    """A short sum of Booleans, such as `early + late == works`, has been made a table."""
    if len(domains) > _MOST_SIGNED or {*map(len, domains)} != {2} or rows.min() < 0:
        return None
    cells = np.array(list(itertools.product((0, 1), repeat=len(domains))))
    for signs in 1 - 2 * cells[: len(cells) // 2]:
        own, every = rows @ signs, cells @ signs
        if np.count_nonzero((own.min() <= every) & (every <= own.max())) == len(rows):
            return Count(0, [(0, it) for it in signs.tolist()], int(own.min()), int(own.max()))
    return None


def _least_of_rows(rows: Ints, amounts: Sequence[Longs]) -> Longs:
    """An index of -1, which stands for any, finds the least amount in a line after the others."""
    totals = np.zeros((len(rows), amounts[0].shape[1]), dtype=np.int64)
    for column, own in paced(zip(rows.T, amounts)):
        totals += np.vstack([own, own.min(axis=0)])[column]
    return totals.min(axis=0)
