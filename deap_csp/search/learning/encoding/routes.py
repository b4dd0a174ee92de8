"""The kinds on routes, by a literal for each arc. As in MAC, the others lean on `paths`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.primitives import Depots, Dimension, Output
from deap_csp.compiler.routing.callbacks import RouteCallback
from deap_csp.compiler.views import View
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding.arithmetic import (
    is_at_most,
    require_callback,
    require_choice,
    require_equal,
    require_maximum,
)
from deap_csp.search.learning.encoding.formula import Formula, Term, constant
from deap_csp.search.learning.encoding.views import Views
from deap_csp.search.learning.state import FALSE

_CELLS_OF_AN_ARC = 200  # with an allowance for the time that Python takes
Options = list[tuple[int, Term]]
"""Literals of which just one holds, each with the value that it stands for."""


class _Arcs:
    """By stop, the literals of its successors and of its vehicles. The last of each is for none."""

    def __init__(self, views: Views, operands: Sequence[View], depots: Depots) -> None:
        stops, self.formula = depots.stops, views.formula
        views.formula.afford(_CELLS_OF_AN_ARC * stops * (stops + len(depots.starts)))
        self.nexts = views.table_of(operands[:stops], stops + 1)
        self.owners = views.table_of(operands[stops : 2 * stops], len(depots.starts) + 1)
        self.are_out: list[int] = self.owners[:, -1].tolist()

    def is_first(self, stop: int) -> int:
        return self.formula.any_of([self.are_out[stop], *self.nexts[:, stop].tolist()]) ^ 1

    def is_last(self, stop: int) -> int:
        return self.formula.all_of([self.are_out[stop] ^ 1, int(self.nexts[stop, -1])])

    def lasts_of(self, vehicle: int) -> list[int]:
        pairs = np.column_stack([self.nexts[:, -1], self.owners[:, vehicle]])
        return list(map(self.formula.all_of, pairs.tolist()))

    def is_used(self, vehicle: int) -> int:
        return self.formula.any_of(self.owners[:, vehicle].tolist())

    def by_vehicle(self, stop: int, condition: int, values: Longs) -> Options:
        """The value of the stop's vehicle, where the condition says that it has one."""
        formula, distinct = self.formula, np.unique(values).tolist()
        if len(distinct) == 1:
            return [(condition, constant(distinct[0]))]
        groups = (formula.any_of(self.owners[stop, :-1][values == it].tolist()) for it in distinct)
        return [(formula.all_of((condition, it)), constant(n)) for it, n in zip(groups, distinct)]


def paths(views: Views, operands: Sequence[View], depots: Depots) -> None:
    arcs, formula = _Arcs(views, operands, depots), views.formula
    ranks = [formula.new_variable(depots.stops) for _ in range(depots.stops)]
    for stop in paced(range(depots.stops)):
        is_out, entering = arcs.are_out[stop], arcs.nexts[:, stop]
        formula.require(is_out ^ 1, int(arcs.nexts[stop, -1]))
        formula.require_at_most(map(formula.as_term, [is_out, *entering.tolist()]), 1)
        for other in np.flatnonzero(entering != FALSE).tolist():
            arc, (mine, theirs) = int(entering[other]), arcs.owners[[stop, other]]
            formula.require_each(arc ^ 1, np.r_[mine, theirs] ^ 1, np.r_[theirs, mine])
            formula.require_at_most((ranks[other], -ranks[stop]), -1, arc)  # so there is no cycle
    for vehicle in paced(range(len(depots.starts))):
        formula.require_at_most(map(formula.as_term, arcs.lasts_of(vehicle)), 1)
        formula.require(arcs.is_used(vehicle) ^ 1, *arcs.lasts_of(vehicle))


def _transits(dimension: Dimension) -> Longs:
    amounts, matrix = dimension.amounts, dimension.matrix
    return amounts[:, None] + (np.zeros_like(amounts) if matrix is None else matrix)


def _chosen(formula: Formula, options: Options, result: Term | None = None) -> Term:
    literals, terms = zip(*(it for it in options if it[0] != FALSE), strict=True)
    result = result or _within(formula, terms)
    for literal, term in zip(literals, terms):
        require_equal(formula, (term, -result), literal)
    require_choice(formula, literals, terms, result)
    return result


def _highest(formula: Formula, terms: Sequence[Term], result: Term | None = None) -> Term:
    require_maximum(formula, terms, result := result or _within(formula, terms))
    return result


def _within(formula: Formula, terms: Sequence[Term]) -> Term:
    ends = [end for term in terms for end in formula.span(term)]
    return formula.new_between(min(ends), max(ends))


class _Levels:
    """Of a dimension, along the routes. `outputs` has the terms that the network has for them."""

    def __init__(
        self, arcs: _Arcs, dimension: Dimension, outputs: dict[tuple[Output, int], Term]
    ) -> None:
        self.arcs, self.dimension, self.outputs = arcs, dimension, outputs
        self.transits, windows = _transits(dimension), dimension.windows
        self.earliest = 0 * dimension.amounts if windows is None else windows[0]
        self.bases = self.earliest[dimension.depots.starts]
        self.low = int(self.transits.min(axis=1, initial=0).sum())
        self.high = int(self.earliest.max() + self.transits.max(axis=1, initial=0).sum())

    @cached_property
    def at_stops(self) -> list[Term]:
        arcs, formula, depots = self.arcs, self.arcs.formula, self.dimension.depots
        levels = [
            self.outputs.get((Output.LEVEL, stop)) or formula.new_between(self.low, self.high)
            for stop in range(depots.stops)
        ]
        for stop, level in paced(enumerate(levels)):
            departures = self.bases + self.transits[depots.starts, stop]
            options = arcs.by_vehicle(stop, arcs.is_first(stop), departures)
            options += zip(arcs.nexts[:, stop].tolist(), self._arrivals(levels, stop))
            options += [(arcs.are_out[stop], constant(0))]
            self._wait(options, stop, arcs.are_out[stop] ^ 1, level)
        return levels

    def at_end(self, vehicle: int) -> Term:
        arcs, end = self.arcs, int(self.dimension.depots.ends[vehicle])
        options = [*zip(arcs.lasts_of(vehicle), self._arrivals(self.at_stops, end))]
        options += [(arcs.is_used(vehicle) ^ 1, constant(int(self.bases[vehicle])))]
        key = Output.END, vehicle
        self.outputs[key] = self._wait(options, end, arcs.is_used(vehicle), self.outputs.get(key))
        return self.outputs[key]

    def _arrivals(self, levels: Sequence[Term], place: int) -> list[Term]:
        return [it.scaled(1, way) for it, way in zip(levels, self.transits[:, place].tolist())]

    def _wait(self, arrivals: Options, place: int, is_reached: int, level: Term | None) -> Term:
        formula, earliest = self.arcs.formula, int(self.earliest[place])
        if not earliest:
            return _chosen(formula, arrivals, level)
        opening = formula.as_term(is_reached).scaled(earliest)
        return _highest(formula, [_chosen(formula, arrivals), opening], level)

    def on(self, vehicle: int, terms: Sequence[Term], otherwise: int) -> list[Term]:
        """The term of each stop if the vehicle serves it."""
        pairs = zip(self.arcs.owners[:, vehicle].tolist(), terms)
        formula, floor = self.arcs.formula, constant(otherwise)
        return [_chosen(formula, [(is_on, it), (is_on ^ 1, floor)]) for is_on, it in pairs]


def _levels_of(views: Views, operands: Sequence[View], dimension: Dimension) -> _Levels:
    terms = map(views.term, operands[2 * dimension.depots.stops :])
    arcs = _Arcs(views, operands, dimension.depots)
    return _Levels(arcs, dimension, dict(zip(dimension.outputs, terms)))


def loads(views: Views, operands: Sequence[View], dimension: Dimension) -> None:
    levels, formula = _levels_of(views, operands, dimension), views.formula
    arcs, amounts = levels.arcs, dimension.amounts.tolist()
    for (output, subject), result in paced(levels.outputs.items()):
        if output is Output.USED:
            require_equal(formula, (formula.as_term(arcs.is_used(subject)), -result))
        elif output is Output.END:
            shares = map(formula.as_term, arcs.owners[:, subject].tolist())
            require_equal(formula, [*map(Term.scaled, shares, amounts), -result])
        else:
            after = [level.scaled(1, it) for level, it in zip(levels.at_stops, amounts)]
            if output is Output.PEAK:
                _highest(formula, [constant(0), *levels.on(subject, after, 0)], result)


def travel(views: Views, operands: Sequence[View], dimension: Dimension) -> None:
    levels, formula = _levels_of(views, operands, dimension), views.formula
    at_stops, durations = levels.at_stops, {}
    for vehicle in paced({it for output, it in dimension.outputs if output is not Output.LEVEL}):
        end = levels.at_end(vehicle)
        for is_on, level in zip(levels.arcs.owners[:, vehicle].tolist(), at_stops):
            formula.require_at_most((level, -end), 0, is_on)  # implied
        if (key := (Output.DURATION, vehicle)) in levels.outputs:
            durations[vehicle] = levels.outputs[key]
    if dimension.windows is not None:
        _keep_apart(levels)
    if durations:
        _require_durations(levels, durations)


def _keep_apart(levels: _Levels) -> None:
    """Implied: two stops of a vehicle are as far apart in time as the shortest way between them.

    A proof then names the windows that clash, and need not try each stop that could lie between.
    """
    formula, times, owners = levels.arcs.formula, levels.at_stops, levels.arcs.owners[:, :-1]
    ways = levels.transits[: len(times), : len(times)].copy()
    for stop in paced(range(len(times))):
        np.minimum(ways, ways[:, stop, None] + ways[stop], out=ways)
    for pair in paced(combinations(range(len(times)), 2)):
        orders = (
            is_at_most(formula, (times[one], -times[other]), -int(ways[one, other]))
            for one, other in (pair, pair[::-1])
        )
        formula.require_each(*(owners[[*pair]] ^ 1), *orders)


def _require_durations(levels: _Levels, durations: dict[int, Term]) -> None:
    """A vehicle leaves later by the least of all its waits and the slack of each of its places."""
    formula, windows = levels.arcs.formula, levels.dimension.windows
    assert windows is not None
    unwaiting, latest = _Levels(levels.arcs, levels.dimension, {}), windows[1].clip(max=levels.high)
    unwaiting.earliest = 0 * levels.earliest

    def less(one: Term, other: Term) -> Term:
        require_equal(formula, (one, -other, -(rest := formula.new_between(-levels.high, 0))))
        return rest

    advances = [  # each is minus a slack
        less(early, _highest(formula, [level, constant(due)]))
        for early, level, due in zip(unwaiting.at_stops, levels.at_stops, latest.tolist())
    ]
    for vehicle, duration in paced(durations.items()):
        end, base = levels.outputs[Output.END, vehicle], int(levels.bases[vehicle])
        own = levels.on(vehicle, advances, -levels.high)
        own += [constant(base - int(latest[levels.dimension.depots.starts[vehicle]]))]
        advance = _highest(formula, [*own, less(unwaiting.at_end(vehicle), end)])
        require_equal(formula, (end, constant(-base), advance, -duration))


def mileage(views: Views, operands: Sequence[View], dimension: Dimension) -> None:
    """The total is that of the legs out of the stops and depots, and also of those into them."""
    depots, formula, transits = dimension.depots, views.formula, _transits(dimension)
    arcs, stops = _Arcs(views, operands, depots), depots.stops
    leaving: list[Options] = []
    entering: list[Options] = []
    for stop, is_out in paced(enumerate(arcs.are_out)):
        is_first, is_last, nothing = arcs.is_first(stop), arcs.is_last(stop), constant(0)
        out = arcs.by_vehicle(stop, is_first, transits[depots.starts, stop])
        home = arcs.by_vehicle(stop, is_last, transits[stop, depots.ends])
        onward = zip(arcs.nexts[stop].tolist(), map(constant, transits[stop, :stops].tolist()))
        hither = zip(arcs.nexts[:, stop].tolist(), map(constant, transits[:stops, stop].tolist()))
        leaving += [*onward, *home, (is_out, nothing)], [*out, (is_first ^ 1, nothing)]
        entering += [*hither, *out, (is_out, nothing)], [*home, (is_last ^ 1, nothing)]
    for legs in (leaving, entering):
        lengths = [_chosen(formula, options) for options in paced(legs)]
        require_equal(formula, [*lengths, -views.term(operands[-1])])


def route_callback(views: Views, operands: Sequence[View], function: RouteCallback) -> None:
    require_callback(views, operands, function.on_successors, function.work)
