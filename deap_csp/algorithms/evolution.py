"""Run any toolbox through DEAP's algorithms, under a budget."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from statistics import fmean
from time import perf_counter
from typing import Any, TypeAlias

from deap import algorithms, base, tools

from deap_csp.algorithms.toolboxes import register_partial
from deap_csp.errors import InputError
from deap_csp.operators.fitness import count_violations, expressValues
from deap_csp.operators.genes import store
from deap_csp.operators.individual import individual_of
from deap_csp.operators.selection import merit
from deap_csp.randomness import within_this_turn
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import Stop

Population: TypeAlias = list[Any]

_SECONDS_BETWEEN_CHECKS = 0.001
_BATCH_SECONDS = 0.05
# With rates of zero nothing is ever evaluated, and a limit on evaluations would never be met.
_MAX_IDLE_GENERATIONS = 1000


class Evolution:
    """One run. Its `toolbox` is a copy of the given one, in which the operators obey the budget.

    Any of DEAP's algorithms can take that copy: its `map` counts each evaluation, offers the
    individual to the budget, and raises `Stop` at a limit or a solution. An operator that was
    registered with `budget=None` gets this run's. `defaults` fills what the user left out.
    """

    def __init__(
        self, budget: Budget, toolbox: base.Toolbox, defaults: base.Toolbox | None = None
    ) -> None:
        if not isinstance(toolbox, base.Toolbox):
            raise InputError(f"toolbox must be a deap.base.Toolbox, not {toolbox!r}")
        self.budget = budget
        self.toolbox = own = base.Toolbox()
        vars(own).update(vars(defaults or toolbox) | vars(toolbox))
        for alias, operator in list(vars(own).items()):
            if isinstance(operator, partial) and operator.keywords.get("budget", budget) is None:
                register_partial(own, alias, operator, budget=budget)
        self._map = own.map
        own.map = self._counting_map
        for alias in ("clone", "mate", "mutate"):
            if hasattr(own, alias):
                setattr(own, alias, self.watched(getattr(own, alias)))
        if getattr(own.population, "func", None) is tools.initRepeat:
            own.population = self._watched_population(own.population)

        self._next_check = 0.0
        self._batch_size, self._quickest_batch = 1, math.inf
        self._fresh: list[float] = []  # the fitnesses found since the logbook's last row
        self._logged_evaluations = budget.evaluations
        self._statistics = tools.Statistics()
        for name, function in (("min", min), ("avg", fmean), ("max", max)):
            self._statistics.register(name, function)
        self.logbook = budget.reporter.logbook = tools.Logbook()
        self.logbook.header = ["gen", "nevals", *self._statistics.fields]

    def run(self, size: int, breed: Callable[[Population], Population]) -> None:
        """Evolve `size` individuals, a generation for each call of `breed`, until a `Stop`."""
        for _ in self.generations(size, breed):
            pass

    def generations(self, size: int, breed: Callable[[Population], Any]) -> Iterator[None]:
        """As `run`, with a pause after each generation, and wherever `breed` yields."""
        budget, idle = self.budget, 0
        try:
            population = self.populate(size)
            self.record(population)
            while idle < _MAX_IDLE_GENERATIONS:
                budget.generations_left()
                budget.evaluations_left()
                before = budget.evaluations
                bred = breed(population)
                population = (yield from bred) if isinstance(bred, Generator) else bred
                idle = idle + 1 if budget.evaluations == before else 0
                self.record(population)
                budget.end_generation()
                yield
        except (Stop, KeyboardInterrupt):
            if budget.evaluations > self._logged_evaluations:
                # The generation that was cut short counts, and shows what it had evaluated.
                budget.generations += bool(self.logbook)
                self._log(self._fresh or [float(budget.incumbent.violations)])
            raise

    def populate(self, size: int) -> Population:
        """A new, evaluated population."""
        population = list(self.toolbox.population(n=size))
        if not population:
            raise InputError("the toolbox's population is empty")
        if not all(hasattr(individual, "fitness") for individual in population):
            raise InputError("an individual needs a fitness: make its class with deap.creator")
        has_values = getattr(getattr(self.toolbox, "express", None), "func", None) is expressValues
        if has_values and (start := self.budget.hints.take_first()) is not None:
            store(population[0], individual_of(start))
        for individual in population:
            del individual.fitness.values  # so that the budget sees a seeded individual too
        return self.evaluate(population)

    def evaluate(self, individuals: Population) -> Population:
        """Evaluate those that have no valid fitness, and return all."""
        pending = [individual for individual in individuals if not individual.fitness.valid]
        for individual, fitness in zip(pending, self._counting_map(self.toolbox.evaluate, pending)):
            individual.fitness.values = fitness
        return individuals

    def vary(self, parents: Population, cxpb: float, mutpb: float) -> Population:
        """The evaluated children that DEAP's `varAnd` makes."""
        return self.evaluate(algorithms.varAnd(parents, self.toolbox, cxpb, mutpb))

    def run_elitist(self, size: int, cxpb: float, mutpb: float, elites: int) -> None:
        """DEAP's `eaSimple`, in which the best parents take the places of the worst children."""

        def breed(population: Population) -> Population:
            kept = fittest(population, elites)
            algorithms.eaSimple(population, self.toolbox, cxpb, mutpb, ngen=1, verbose=False)
            return with_elites(population, kept)

        self.run(size, breed)

    def watched(self, operator: Callable[..., Any]) -> Callable[..., Any]:
        """`operator`, with a look at the clock before each call."""

        def call(*arguments: Any, **keywords: Any) -> Any:
            if perf_counter() >= self._next_check:
                self._check()
            return operator(*arguments, **keywords)

        return call

    def record(self, population: Population) -> None:
        """Add a row to the logbook."""
        self._log([individual.fitness.values[0] for individual in population])

    def _watched_population(self, population: partial[Any]) -> Callable[..., Any]:
        if len(population.args) != 2:
            return population
        container, individual = population.args
        if getattr(individual, "__name__", "") == "individual":
            # It holds the `individual` of the time when it was registered, not a later one.
            individual = getattr(self.toolbox, "individual", individual)

        def make(n: int) -> Any:
            self.budget.evaluations_left()
            first = individual()
            try:
                return container([first, *tools.initRepeat(list, self.watched(individual), n - 1)])
            except (Stop, KeyboardInterrupt):
                self.evaluate([first])  # so that even this run has an assignment to show
                raise

        return make

    def _check(self) -> None:
        self.budget.check()
        self._next_check = perf_counter() + _SECONDS_BETWEEN_CHECKS

    def _log(self, fitnesses: list[float]) -> None:
        spent = self.budget.evaluations - self._logged_evaluations
        self._logged_evaluations, self._fresh = self.budget.evaluations, []
        self.logbook.record(
            gen=len(self.logbook), nevals=spent, **self._statistics.compile(fitnesses)
        )

    def _counting_map(self, evaluate: Callable[..., Any], individuals: Iterable[Any]) -> list[Any]:
        budget, individuals, fitnesses = self.budget, list(individuals), []
        if not individuals:
            return []
        allowed = individuals[: budget.evaluations_left()]
        is_lazy = getattr(self._map, "func", self._map) is map
        results = map(evaluate, allowed) if is_lazy else self._in_batches(evaluate, allowed)
        for individual, fitness in zip(allowed, results):
            budget.reserve_evaluations(1)  # another thread may have taken the last
            fitnesses.append(fitness)
            try:
                self._fresh.append(float(fitness[0]))
            except (TypeError, IndexError):
                raise InputError(f"evaluate must return a tuple, not {fitness!r}") from None
            # A user's own fitness says nothing of violations, so each such individual is counted.
            if getattr(fitness, "cost", None) is not None:
                budget.offer(self.toolbox.express(individual), 0, fitness.cost)
            elif getattr(fitness, "violations", -1) < budget.incumbent.violations:
                values = self.toolbox.express(individual)
                budget.offer(values, count_violations(values, budget.network))
            if perf_counter() >= self._next_check:
                self._check()
        if len(allowed) < len(individuals):
            budget.evaluations_left()
        return fitnesses

    def _in_batches(self, evaluate: Callable[..., Any], individuals: Population) -> Iterator[Any]:
        """A user's `map` cannot be interrupted: give it as much as it finishes promptly."""
        done, evaluate = 0, within_this_turn(evaluate)
        while done < len(individuals):
            batch = individuals[done : done + self._batch_size]
            started = perf_counter()
            results = list(self._map(evaluate, batch))
            seconds = perf_counter() - started
            if len(batch) == self._batch_size:
                # A larger batch that took hardly longer shows that workers were idle.
                self._quickest_batch = min(self._quickest_batch, seconds)
                if seconds < max(_BATCH_SECONDS, 1.5 * self._quickest_batch):
                    self._batch_size *= 2
            done += len(batch)
            yield from results


class EvolvingMember(Member):
    """An evolution as a member of a portfolio. A turn lasts to its next pause."""

    is_parallel = True
    generations: Iterator[None]

    def run_for(self, work: int) -> int:
        before = self.budget.work
        if next(self.generations, "ended"):
            raise Stop("finished")
        return self.budget.work - before


def fittest(individuals: Population, k: int) -> Population:
    """As `deap.tools.selBest`, without a Python call for each comparison. The first wins a tie."""
    return sorted(individuals, key=merit, reverse=True)[:k]


def with_elites(children: Population, elites: Population) -> Population:
    """`children`, with `elites` in the places of the worst. At least one child stays."""
    elites = elites[: len(children) - 1]
    return elites + fittest(children, len(children) - len(elites)) if elites else children
