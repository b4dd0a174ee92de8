"""All that is fixed about a network's routes, worked out once for every search on it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.routing.reading import routing_of
from deap_csp.compiler.routing.routing import Measure
from deap_csp.errors import InputError
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import count_afresh
from deap_csp.jit.records import record
from deap_csp.pulse import paced
from deap_csp.search.routing.neighbours import nearest
from deap_csp.search.routing.plan import new_plan
from deap_csp.search.routing.tables import (
    FIXED,
    FOR_DISTANCE,
    FOR_DURATION,
    FORBIDDEN,
    LOADS,
    NOBODY,
    OF_STOPS,
    RANGE,
    WARP,
    Layout,
)
from deap_csp.search.routing.tours import closed_matrix, neighbours_in
from deap_csp.search.routing.tuning import Tuning
from deap_csp.search.routing.walker import Targets, Walker
from deap_csp.state.evaluator import NO_LEADER, Evaluator

_MOST_PARTNERS = 4  # stops in one rule


class Instance:
    """For `network.derived`."""

    def __init__(self, network: AnyNetwork) -> None:
        routing = None if network.has_empty_domain else network.derived(routing_of)
        if routing is None:
            raise InputError("these operators need a problem that has routes, and a solution")
        self.routing, self.layout = routing, Layout(routing)
        self.stops = self.layout.stops
        self.fleet = self.layout.fleet
        self.tables = self.layout.tables
        evaluator, rest = self._new_evaluator(), routing.rest
        sizes = np.concatenate([rest.core.extents, rest.intervals]).astype(np.int64)
        is_read = np.diff(evaluator.system.first_watch) > 0
        self._inputs = inputs = [
            each._replace(variable=variable)
            for each in paced(routing.inputs)
            if is_read[variable := _number(each.variable, rest.core.n_variables)]
        ]
        has_cost = rest.is_priced and evaluator.leader[-1] != NO_LEADER
        self.slow = self.layout.slow(inputs, sizes, bool(has_cost))
        is_choice = (evaluator.leader[: rest.n_variables] == NO_LEADER) & (rest.sizes > 1)
        is_choice[routing.variables] = False
        self.targets = self._targets(np.flatnonzero(is_choice), sizes)
        self.has_rest = bool(len(self.slow.families) or rest.n_constraints or is_choice.any())
        self.is_black_box = network.goal is not None and network.goal.priced is None
        self.tour = self._tour() if self._is_tour() else None
        """Its distances and neighbours, if the problem is one symmetric tour and no more."""

    def new_walker(self) -> Walker:
        tables, nodes, choices = self.tables, len(self.tables.places), len(self.targets.choices)
        weights, counters = self._first_weights(), ("trial", "stamp", "journalled", "n_touched")
        return Walker(
            tables=tables,
            slow=self.slow,
            targets=self.targets,
            plan=new_plan(tables),
            evaluator=self._new_evaluator(),
            journal=np.zeros(8 * nodes, dtype=np.int64),
            touched=np.zeros(self.fleet, dtype=np.int64),
            unmeasured=np.zeros(self.fleet, dtype=np.int64),
            pending=np.zeros(self.stops, dtype=np.int64),
            marks=np.zeros(nodes, dtype=np.int64),
            positions=np.zeros(2 * nodes, dtype=np.int64),
            losses=np.zeros((2, 2 * nodes)),
            slow_prices=np.zeros(self.fleet),
            weights=weights.copy(),
            first_weights=weights,
            kept_totals=np.zeros(len(weights), dtype=np.int64),
            best=np.zeros(nodes + choices, dtype=np.int64),
            generator=np.zeros(1, dtype=np.int64),
            state=record(
                **dict.fromkeys([*counters, "n_pending", "n_unmeasured", "n_positions"], 0),
                **dict.fromkeys(["trial_violation", "best_violation", "distance"], 0),
                **dict.fromkeys(["cost", "trial_cost", "best_cost", "temperature"], 0.0),
                **dict.fromkeys(["asks", "is_pending", "stops_at_solution", "is_thorough"], False),
                has_rest=self.has_rest,
                has_kinds=len(self.targets.first_of_kind) > 2 or bool(len(self.slow.families)),
                is_blind=False,  # whether no distance says where a stop should go
                rest_cost=0,
                slow_excess=0,  # of the route that was measured last
                route_price=0.0,
                guidance=0.0,  # what a unit of distance weighs, besides its price
                thrift=1.0,  # the share of the cost of a new route that an insertion sees
                eagerness=1.0,  # the multiple of the cost of leaving a stop out that it sees
                is_listing=False,  # whether the positions are listed, or only the best is kept
                least=0.0,
                position=NOBODY,
                variable=NOBODY,  # that the trial has changed, from its former index
                former=0,
                scale=0.0,  # a typical loss, from so many
                losses=0,
            ),
        )

    def _new_evaluator(self) -> Evaluator:
        evaluator = new_evaluator(self.routing.rest, users_follow=True)
        count_afresh(evaluator, np.zeros(self.routing.rest.n_variables, dtype=np.int32))
        return evaluator

    def _first_weights(self) -> Floats:
        """So high that a first plan breaks nothing that it need not."""
        tables, longest = self.tables, float(self.tables.distances.max()) + 1
        rates = np.abs(tables.rates).max(axis=0)
        span = (
            float(tables.windows.early.max() + tables.times.max(initial=longest))
            if len(tables.windows)
            else 0
        )
        dearest = (
            rates[FIXED] + 2 * (rates[FOR_DISTANCE] or 1) * longest + 2 * rates[FOR_DURATION] * span
        )
        dearest += np.abs(tables.penalties).max()
        weights = np.full(LOADS + tables.amounts.shape[1], dearest)
        weights[FORBIDDEN] *= 1000
        weights[[WARP, RANGE]] *= 100 / longest
        weights[LOADS:] *= 10 / (np.abs(tables.amounts).mean(axis=0) + 1e-9)
        return weights

    def _targets(self, choices: Longs, sizes: Longs) -> Targets:
        stops, tables, quantities = self.stops, self.tables, self.routing.quantities
        owners = np.full(len(sizes), NOBODY)
        for each in paced(self._inputs):
            own = quantities[each.quantity]
            owners[each.variable] = (
                own.subject if own.measure <= OF_STOPS else stops + 2 * own.subject
            )
        pairs = np.array(sorted({*self._partners(owners)}), dtype=np.int64).reshape(-1, 2)
        is_guided = (
            np.isin(np.arange(stops), owners)
            | (self.slow.families.measure != Measure.VEHICLE).any()
        )
        kinds, matrix = tables.vehicles.kind, self.layout.matrix
        remoteness = matrix[np.unique(self.routing.starts), :stops].min(axis=0)
        keys = [-remoteness, -remoteness, remoteness]
        keys += [-np.abs(amounts) for amounts in tables.amounts.T for _ in range(3)]
        if len(windows := tables.windows[:stops]):
            keys += [windows.late - windows.early, windows.early, -windows.late]
        if not tables.allowed[:, :-1].all():
            keys += [tables.allowed.sum(axis=1)] * 3
        if tables.penalties.any():
            keys += [np.argsort(np.argsort(-tables.penalties))] * 2
        return Targets(
            neighbours=nearest(stops, Tuning.NEIGHBOURS, self._apart).astype(np.int32),
            first_partner=np.searchsorted(pairs[:, 0], np.arange(stops + 1)),
            partners=pairs[:, 1].copy(),
            is_guided=is_guided,
            owners=owners,
            first_of_kind=np.searchsorted(np.sort(kinds), np.arange(kinds.max() + 2)),
            fleet=np.argsort(kinds, kind="stable"),
            sort_keys=np.array(keys, dtype=np.int64),
            choices=choices,
            sizes=sizes[choices],
        )

    def _apart(self, rows: Longs) -> Floats:
        """By distance, and by the wait or the lateness of going from one stop to the other."""
        tables = self.tables
        apart = self.layout.matrix[rows, : self.stops].astype(np.float64)
        if len(tables.windows) and not len(tables.times):
            own, others = tables.windows[rows][:, None], tables.windows[: self.stops][None]
            apart += np.minimum(_mismatch(own, others, apart), _mismatch(others, own, apart))
        apart[np.arange(len(rows)), rows] = -np.inf
        return apart

    def _partners(self, owners: Longs) -> Iterator[tuple[int, ...]]:
        """Stops whose quantities meet in a constraint on few of them, also through helpers."""
        rest, listed = self.routing.rest, self.routing.rest.core.n_variables
        behind = {it: {node} for it, node in enumerate(owners.tolist()) if 0 <= node < self.stops}
        scopes = (
            [_number(view.variable, listed) for view in each.operands if not view.is_constant]
            for each in paced(rest.primitives)
        )
        for scope in (*scopes, *rest.core.edges.tolist()):
            stops = set().union(*(behind.get(it, ()) for it in scope))
            if len(stops) <= _MOST_PARTNERS:
                behind.update(
                    (it, stops) for it in scope if it not in behind and it >= rest.n_variables
                )
                yield from permutations(stops, 2)

    def _is_tour(self) -> bool:
        tables, inner = self.tables, self.layout.matrix[: self.stops, : self.stops]
        if self.has_rest or self.is_black_box or len(tables.windows) or tables.amounts.size:
            return False
        if self.fleet > 1 or self.stops < 6 or tables.rates[0, FOR_DISTANCE] <= 0:
            return False
        return bool((tables.allowed == [True, False]).all() and np.array_equal(inner, inner.T))

    def _tour(self) -> tuple[Longs, Longs]:
        closed = closed_matrix(self.layout.matrix, self.tables.places)
        return closed, neighbours_in(closed)


def _number(variable: int, listed: int) -> int:
    """In the evaluator, where the intervals come last."""
    return variable if variable >= 0 else listed + ~variable


def _mismatch(first: Any, second: Any, travel: Floats) -> Floats:
    wait = np.maximum(second.early - travel - first.duration - first.late, 0)
    return 0.2 * wait + np.maximum(first.early + first.duration + travel - second.late, 0)
