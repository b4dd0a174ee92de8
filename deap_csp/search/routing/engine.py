"""The improvement of one set of routes, by annealing."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from deap_csp.compiler.nary import as_nary
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.jit.chance import new_seed
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.run.spans import Span, Walks
from deap_csp.search.routing.annealing import anneal
from deap_csp.search.routing.genomes import Decoder, Genome, decoder_for, genome_with
from deap_csp.search.routing.tables import FOR_DISTANCE
from deap_csp.search.routing.tours import begin_at, best_stops, improve_tour, new_tour
from deap_csp.search.routing.tuning import Tuning


class RouteSearch(Walks):
    """For `budget.shared`. Each trial or kick is an evaluation, but for a black box."""

    def __init__(self, budget: Budget) -> None:
        self._decoder = decoder = Decoder(budget.network)
        self._walker, self.instance = decoder.walker, decoder.instance
        stops, tour = self.instance.stops, self.instance.tour
        by_pair = Tuning.WALK if tour is None else Tuning.TOUR_WALK
        by_pair *= Tuning.SLOWER if self.instance.has_rest or self.instance.is_black_box else 1
        super().__init__(budget, stops, Tuning.SHORTEST_WALK + by_pair * stops**2)
        self._tour = None if tour is None else new_tour(*tour)
        self._weights = self._walker.first_weights.copy()
        self._offered, self._offered_at = (math.inf, math.inf), -math.inf

    def walk(self, genome: Genome, span: Span) -> Generator[None, None, Genome]:
        self._decoder.judge(genome)
        try:
            yield from self._anneal(span) if self._tour is None else self._improve_tour(span)
        except (Stop, KeyboardInterrupt):
            self._offer()
            raise
        self._offer()
        return self.best()

    def best(self) -> Genome:
        if self._tour is None:
            return self._decoder.best()
        return genome_with(
            [best_stops(self._tour).tolist()], np.zeros(0, np.int64), self.instance.stops
        )

    def genome_of(self, values: Any) -> Genome:
        """A stop that the user's start lacks is put in where it fits best."""
        start = self.budget.hints.start
        is_start = start is not None and np.array_equal(values, start.values[: len(values)])
        return self._decoder.genome_of(values, start.given if start and is_start else values)

    def _cooling(self, span: Span, first: float, last: float) -> Iterator[float]:
        """A temperature for each slice. A best plan is offered seldom, as that takes long."""
        while (progress := span.progress) < 1:
            yield first * (last / first) ** progress
            is_solved = self.budget.incumbent.stops_at_solution and not self._standing()[0]
            if is_solved or self.work - self._offered_at > Tuning.BETWEEN_OFFERS * self.size:
                self._offer()

    def _improve_tour(self, span: Span) -> Iterator[None]:
        tour = self._tour
        assert tour is not None
        begin_at(tour, self._decoder.best().order[1:])
        tour.generator[0] = new_seed()
        for temperature in self._cooling(span, *Tuning.TOUR_TEMPERATURES):
            tour.state.temperature = temperature * abs(tour.state.least) / self.size
            before = tour.state.work
            kicks = improve_tour(tour, span.slice(), self.budget.evaluations_left())
            self.book(kicks, int(tour.state.work - before) + Tuning.CALL)
            yield

    def _anneal(self, span: Span) -> Iterator[None]:
        walker, state, budget = self._walker, self._walker.state, self.budget
        walker.generator[0], walker.evaluator.generator[0] = new_seed(), new_seed()
        walker.weights[:] = self._weights
        state.stops_at_solution = budget.incumbent.stops_at_solution
        state.asks = state.is_blind = budget.incumbent.is_black_box and not state.stops_at_solution
        if state.asks:
            state.cost = state.best_cost = (
                math.inf if state.best_violation else self.ask(self._decoder.values())
            )
        has_prices = self.instance.tables.rates[:, FOR_DISTANCE].all()
        first = Tuning.REFINING_TEMPERATURE if self.is_refining else Tuning.FIRST_TEMPERATURE
        for state.temperature in self._cooling(span, first, Tuning.LAST_TEMPERATURE):
            if not has_prices:
                cost = abs(state.cost) if 0 < abs(state.cost) < math.inf else 1.0
                state.guidance = (
                    0.0 if state.asks else Tuning.GUIDANCE * cost / (1 + abs(state.distance))
                )
            before = self._spent()
            trials = self._advance(span.slice(), budget.evaluations_left())
            self._weights[:] = walker.weights
            self.book(trials, self._spent() - before + Tuning.CALL)
            yield

    def _advance(self, work: int, trials: int) -> int:
        """`anneal`, with the cost of each solution from Python if only that knows it."""
        walker, budget = self._walker, self.budget
        if not walker.state.asks:
            return anneal(walker, work, trials)
        end, before = self._spent() + work, budget.evaluations
        while self._spent() < end:
            anneal(walker, work, 1)
            if walker.state.is_pending:
                walker.state.trial_cost = self.ask(self._decoder.values())
                walker.plan.state.work += 3 * Tuning.CALL
                anneal(walker, work, 1)
        return int(budget.evaluations == before)  # so that a limit on them is met

    def _spent(self) -> int:
        return int(self._walker.plan.state.work + self._walker.evaluator.state.work)

    def _standing(self) -> tuple[float, float]:
        if self._tour is not None:
            length = self._tour.state.least
            return max(0, length - self.instance.tables.vehicles[0].range), length
        return self._walker.state.best_violation, self._walker.state.best_cost

    def _offer(self) -> None:
        standing, network = self._standing(), self.budget.network
        if standing < self._offered and not (self._walker.state.asks and not standing[0]):
            self._offered, self._offered_at, decoder = standing, self.work, decoder_for(network)
            violation, _ = decoder.judge(self.best())
            values = decoder.values()
            self.budget.offer(values, violation and total_violation(as_nary(network), values))
