"""Relations that count values or add up sizes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Any

from deap_csp.model.nodes import Node, call
from deap_csp.model.scheduling import Load
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.xcsp3.conditions import Condition, between, chunks, count, total, weighted


@dataclass(frozen=True)
class Cardinality(Decomposed):
    """Each value is taken by a number of items that lies between its least and its most.

    The operands are `size` items, all values, all least numbers, and all most numbers.
    """

    size: int
    closed: bool = False  # the items take no other value

    def split(self, operands: Sequence[Any]) -> list[Sequence[Any]]:
        rest = operands[self.size :]
        return [operands[: self.size], *chunks(rest, len(rest) // 3)]

    def holds(self, values: Sequence[Any]) -> bool:
        items, counted, least, most = self.split(values)
        times = Counter(items)
        if self.closed and not times.keys() <= set(counted):
            return False
        return all(low <= times[it] <= high for it, low, high in zip(counted, least, most))

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        items, values, least, most = self.split(operands)
        if self.closed:
            yield from (call("in", item, *values) for item in items)
        for value, low, high in zip(values, least, most):
            yield between(count(items, [value]), low, high)
        are_distinct = _are_constant(values) and len(set(values)) == len(values)
        if are_distinct and least == most and not _are_constant(least):
            # Implied, but no single count sees it.
            yield call("eq" if self.closed else "le", total(least), self.size)


@dataclass(frozen=True)
class AllEqual(Decomposed):
    """All values that are not exempt are equal."""

    exempt: frozenset[int]

    def holds(self, values: Sequence[Any]) -> bool:
        return len(set(values) - self.exempt) <= 1

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        yield call("le", call("distinct", *operands, *sorted(self.exempt)), len(self.exempt) + 1)


@dataclass(frozen=True)
class BinPacking(Decomposed):
    """The sizes of the items in each bin that is used add up to a load that meets the condition.

    The operands are the bin of each item, the size of each, and the condition's limit.
    """

    bins: tuple[int, ...]  # all that an item can take
    condition: Condition

    def split(self, operands: Sequence[Any]) -> tuple[Sequence[Any], Sequence[Any], Any]:
        half = len(operands) // 2
        return operands[:half], operands[half:-1], operands[-1]

    def holds(self, values: Sequence[Any]) -> bool:
        items, sizes, limit = self.split(values)
        return all(self.condition.holds(load, limit) for load in _loads(items, sizes).values())

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        items, sizes, limit = self.split(operands)
        is_at_most = self.condition.operator in ("le", "lt")
        empty_is_fine = is_at_most and _are_constant(sizes) and min(sizes) >= 0
        for number in self.bins:
            fits = self.condition.on(_load(items, sizes, number), limit)
            yield fits if empty_is_fine else call("or", call("eq", count(items, [number]), 0), fits)


@dataclass(frozen=True)
class BinLoads(Decomposed):
    """The load of each bin, from 0, is at most its bound ("le"), or is equal to it ("eq").

    The operands are the bins of `size` items, the size of each, and the bound of each bin.
    """

    size: int
    operator: str
    closed: bool = False  # no item can take a bin that has no bound

    def split(self, operands: Sequence[Any]) -> list[Sequence[Any]]:
        size = self.size
        return [operands[:size], operands[size : 2 * size], operands[2 * size :]]

    def holds(self, values: Sequence[Any]) -> bool:
        items, sizes, bounds = self.split(values)
        loads, fits = _loads(items, sizes), Condition(self.operator).holds
        return all(fits(loads[number], bound) for number, bound in enumerate(bounds))

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        items, sizes, bounds = self.split(operands)
        for number, bound in enumerate(bounds):
            yield call(self.operator, _load(items, sizes, number), bound)
        if self.closed:  # implied, but no single bin sees it
            yield call(self.operator, total(sizes), total(bounds))


@dataclass(frozen=True)
class Knapsack(Decomposed):
    """The total weight meets one condition, and the total profit another.

    The operands are all amounts, all weights, all profits, and the limits of the two conditions.
    """

    on_weight: Condition
    on_profit: Condition

    def split(self, operands: Sequence[Any]) -> tuple[Sequence[Any], list[tuple[Any, ...]]]:
        """The amounts, and (factors, condition, limit) for the weight and for the profit."""
        amounts, *factors = chunks(operands[:-2], len(operands) // 3)
        return amounts, list(zip(factors, (self.on_weight, self.on_profit), operands[-2:]))

    def holds(self, values: Sequence[Any]) -> bool:
        amounts, sums = self.split(values)
        return all(it.holds(sum(map(mul, factors, amounts)), limit) for factors, it, limit in sums)

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        amounts, sums = self.split(operands)
        for factors, condition, limit in sums:
            yield condition.on(weighted(factors, amounts), limit)


@dataclass(frozen=True)
class LoadWithEnds(Decomposed):
    """A `Load`, whose operands are followed by the end of each task."""

    def split(self, operands: Sequence[Any]) -> tuple[Sequence[Any], Sequence[Any]]:
        tasks = len(operands) // 4
        return operands[:-tasks], operands[-tasks:]

    def holds(self, values: Sequence[Any]) -> bool:
        load, ends = self.split(values)
        tasks = zip(load, load[len(ends) :], ends)
        return all(start + length == end for start, length, end in tasks) and Load().holds(load)

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        load, ends = self.split(operands)
        yield OnTerms(Load(), load)
        for start, length, end in zip(load, load[len(ends) :], ends):
            yield call("eq", call("add", start, length), end)


def _are_constant(nodes: Sequence[Node]) -> bool:
    return all(isinstance(node, int) for node in nodes)


def _loads(items: Sequence[int], sizes: Sequence[int]) -> Counter[int]:
    loads: Counter[int] = Counter()
    for number, size in zip(items, sizes):
        loads[number] += size
    return loads


def _load(items: Sequence[Node], sizes: Sequence[Node], number: int) -> Node:
    return weighted(sizes, [call("eq", item, number) for item in items])
