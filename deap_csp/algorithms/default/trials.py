"""A run in which an evaluation is one call of a black box: on a solution, and not a recent one."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from deap import base

from deap_csp.algorithms.evolution import Evolution, Population
from deap_csp.algorithms.toolboxes import register_partial
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import MOST_RECENT, RecentCosts, key_of
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.genes import store
from deap_csp.operators.individual import individual_of
from deap_csp.operators.objectives import initWithObjective
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.search.black_box.census import Census, each_solution
from deap_csp.search.black_box.steps import Steps
from deap_csp.search.black_box.tuning import Tuning
from deap_csp.search.mac.tree import Mac


class Trials(Evolution):
    """The problem must have a solution. If it has few, all are evaluated, which is a proof."""

    def __init__(
        self, budget: Budget, toolbox: base.Toolbox, defaults: base.Toolbox | None = None
    ) -> None:
        super().__init__(budget, toolbox, defaults)
        evaluate, self._fitnesses = self.toolbox.evaluate, RecentCosts()
        if "recent" in getattr(evaluate, "keywords", ()):  # which may be from another run
            register_partial(self.toolbox, "evaluate", evaluate, recent=None)
            start, recent = budget.incumbent.values, budget.incumbent.recent
            if start is not None and (key := key_of(start)) in recent:
                self._fitnesses.keep(key, evaluate(self.with_genes(start), recent=recent))
        self._census, self._unlisted = Census(budget), each_solution(Mac(budget.network), budget)

    def run(self, size: int, breed: Callable[[Population], Population]) -> None:
        budget = self.budget

        def breed_or_sweep(population: Population) -> Population:
            before = budget.evaluations
            self._sweep_if_small(Tuning.SEEN_SHARE * before)
            population = breed(population)
            if budget.evaluations == before:  # the steps find nothing new
                self._sweep(len(population))
            if budget.allowance.is_endless and self._is_stale():
                self._sweep_if_small(MOST_RECENT)
                raise Stop("finished")
            return population

        self._sweep_if_small(Tuning.FEW)
        try:
            super().run(size, breed_or_sweep)
        except Stop as stop:
            if stop.reason == "max_evaluations" and self._census.is_at_most(len(self._fitnesses)):
                budget.incumbent.prove_unsatisfiable()  # the last solution has been evaluated
            raise

    def with_genes(self, values: Ints, like: Any = None) -> Any:
        """A new individual, of the type of `like` or of the toolbox's own."""
        genes = individual_of(values)
        if like is None:
            return initWithObjective(lambda: genes, self.budget.network)
        twin: Any = store(self.toolbox.clone(like), genes)
        del twin.fitness.values
        return twin

    def _is_stale(self) -> bool:
        budget = self.budget
        gained_at = budget.incumbent.history[-1].evaluations if budget.incumbent.history else 0
        return budget.evaluations - gained_at >= max(Tuning.PATIENCE, gained_at)

    def _sweep_if_small(self, most: int) -> None:
        budget = self.budget
        if self._census.is_at_most(min(most, budget.evaluations + budget.evaluations_left())):
            while True:
                self._sweep(Tuning.FEW)

    def _sweep(self, count: int) -> None:
        """Evaluate the next new solutions of the list of all. Its end is the end of the run."""
        new = (values for values in self._unlisted if key_of(values) not in self._fitnesses)
        batch = [self.with_genes(values) for values in islice(new, count)]
        self._counting_map(self.toolbox.evaluate, batch)
        if len(batch) < count:
            self.budget.incumbent.prove_unsatisfiable()

    def _counting_map(self, evaluate: Callable[..., Any], individuals: Iterable[Any]) -> list[Any]:
        budget, express, individuals = self.budget, self.toolbox.express, list(individuals)
        keys = [key_of(express(individual)) for individual in individuals]
        fitnesses, new = {}, {}
        for key, individual in zip(keys, individuals):
            if key in self._fitnesses:
                fitnesses[key] = self._fitnesses[key]
            elif count_violations(express(individual), budget.network):
                fitnesses[key] = evaluate(individual)  # which does not call the black box
            else:
                new[key] = individual
        seed = random.getrandbits(64)
        results = super()._counting_map(evaluate, new.values())
        random.seed(seed)  # a simulation that seeds `random` would make every step the same
        for key, fitness in zip(new, results):
            fitnesses[key] = fitness
            if hasattr(fitness, "cost"):
                budget.incumbent.recent.keep(key, fitness.cost)
            budget.shared(Steps).learn(key)
        for key in keys:
            if key in new or key in self._fitnesses:
                self._fitnesses.keep(key, fitnesses[key])
        return [fitnesses[key] for key in keys]
