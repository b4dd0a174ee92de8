"""The improvement of one schedule, by tabu search where it applies and else by annealing."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any

import numpy as np

from deap_csp.compiler.nary import as_nary
from deap_csp.evaluation.evaluators import total_violation
from deap_csp.jit.chance import new_seed
from deap_csp.randomness import source
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.spans import Span, Walks
from deap_csp.search.scheduling.annealing import GAIN, WORK, anneal, put_in_order
from deap_csp.search.scheduling.genomes import Decoder, Genome
from deap_csp.search.scheduling.graph_annealing import anneal_graph
from deap_csp.search.scheduling.moves import JOB, KINDS
from deap_csp.search.scheduling.tables import FAR
from deap_csp.search.scheduling.tabu import walk_tabu
from deap_csp.search.scheduling.tuning import Tuning


class ScheduleSearch(Walks):
    """For `budget.shared`. Each trial or iteration is an evaluation, but for a black box."""

    def __init__(self, budget: Budget) -> None:
        self._decoder = decoder = Decoder(budget.network)
        self._walker, self.instance = decoder.walker, decoder.instance
        instance, by_pair = self.instance, Tuning.DECODING_WALK
        if instance.is_shop:
            by_pair = Tuning.TABU_WALK if instance.has_one_aim else Tuning.GRAPH_WALK
        elif instance.justifies:
            by_pair = Tuning.JUSTIFYING_WALK
        size = len(instance.movable) + len(instance.targets.choices) // 2
        super().__init__(budget, size, Tuning.SHORTEST_WALK + by_pair * size**2)
        self.graph: Any = instance.new_graph() if instance.is_shop else None
        self._kinds = Bandit(instance.kinds, Tuning.EVENLY)
        self._is_in_graph = self._is_tabu_failing = False
        self._offered = FAR, math.inf

    def walk(self, genome: Genome, span: Span) -> Generator[None, None, Genome]:
        decoder, walker = self._decoder, self._walker
        walker.generator[0], walker.evaluator.generator[0] = new_seed(), new_seed()
        walker.state.stops_at_solution = self.budget.incumbent.stops_at_solution
        genome = decoder.closed(genome)
        for search, share in self._stages():
            before = decoder.judge(genome)
            yield from search(span.part(share))
            after = decoder.judge(found := self.best())
            if after <= before or self.instance.is_black_box:
                genome = found
            if search == self._walk_tabu:
                self._is_tabu_failing = after[0] > 0 or after >= before
        return genome

    def best(self) -> Genome:
        best = self._walker.best
        if self._is_in_graph:
            return self._decoder.genome_at(best.starts.copy(), best.values, best.waits)
        return self._decoder.genome(best)

    def genome_of(self, values: Any) -> Genome:
        return self._decoder.genome_of(values, keeps_times=self.budget.goal is None)

    def _stages(self) -> Iterator[tuple[Callable[[Span], Iterator[None]], float]]:
        """Each with its share of what is left. Only the decoder's moves reach every plan."""
        instance = self.instance
        if not instance.is_shop:
            yield self._anneal, 1.0
        elif not instance.has_one_aim:
            if JOB in instance.kinds and instance.targets.may_be_open.any():
                yield self._anneal_jobs, Tuning.WHOLE_JOBS
            yield self._anneal, Tuning.CHOOSING if instance.has_fixed_choices else Tuning.DECODED
            yield self._anneal_graph, 1.0
        elif instance.is_timed:
            yield self._anneal, Tuning.BESIDE
            yield self._walk_tabu, Tuning.BESIDE if self._is_tabu_failing else 1 - Tuning.BESIDE
            yield self._anneal_graph, 1.0
        else:
            if instance.has_fixed_choices:
                yield self._anneal, Tuning.BESIDE
            yield self._walk_tabu, 1.0
            if self.graph.state.is_stuck:
                yield self._anneal, 1.0

    def _enter_graph(self) -> None:
        """At the best plan."""
        walker, self._is_in_graph = self._walker, True
        walker.trial.cells[:] = walker.best.cells
        put_in_order(walker, np.argsort(walker.best.starts, kind="stable"))

    def _walk_tabu(self, span: Span) -> Iterator[None]:
        state, is_new = self.graph.state, True
        while is_new or not (span.progress >= 1 or state.is_stuck or self._is_solved()):
            if is_new := is_new or state.iteration - state.gained_at > Tuning.PATIENCE:
                self._enter_graph()
                self._walker.trial.waits[:] = -FAR
            state.length_weight = source().choice(Tuning.LENGTH_WEIGHTS)
            self._run_slice(partial(walk_tabu, self._walker, self.graph), span, bool(is_new))
            is_new = False
            yield

    def _cooling(self, span: Span, first: float, last: float) -> Iterator[None]:
        """A step for each slice, at falling rates of acceptance."""
        state = self._walker.state
        state.temperature = 0.0
        while (progress := span.progress) < 1 and not self._is_solved():
            state.acceptance = first * (last / first) ** progress
            yield

    def _anneal_graph(self, span: Span) -> Iterator[None]:
        self._enter_graph()
        for step, _ in enumerate(self._cooling(span, *Tuning.GRAPH_ACCEPTANCE)):
            self._run_slice(partial(anneal_graph, self._walker, self.graph), span, step == 0)
            yield

    def _anneal_jobs(self, span: Span) -> Iterator[None]:
        """On the order of whole jobs: a small space, in which set-ups and breaks pack well."""
        walker, self._is_in_graph = self._walker, False
        self._decoder.judge(self._decoder.by_whole_jobs(walker.best))
        walker.shares[:], walker.state.keeps_jobs_whole = np.array(KINDS) >= JOB, True
        try:
            for _ in self._cooling(span, *Tuning.ACCEPTANCE):
                self._run_slice(self._advance, span)
                yield
        finally:
            walker.state.keeps_jobs_whole = False

    def _anneal(self, span: Span) -> Iterator[None]:
        walker, state, self._is_in_graph = self._walker, self._walker.state, False
        rates = Tuning.JUSTIFIED_ACCEPTANCE if self.instance.justifies else Tuning.ACCEPTANCE
        state.asks = self.budget.incumbent.is_black_box and not state.stops_at_solution
        try:
            if state.asks:
                self._advance(0, 0)
            for _ in self._cooling(span, *rates):
                shares = self._kinds.shares()
                walker.shares[:] = np.cumsum([shares.get(kind, 0) for kind in KINDS])
                walker.shares[max(shares) :], walker.gains[:] = 1, 0
                self._run_slice(self._advance, span)
                for kind in shares:
                    self._kinds.observe(kind, walker.gains[kind, GAIN], walker.gains[kind, WORK])
                yield
        finally:
            state.asks = state.is_pending = False

    def _advance(self, work: int, trials: int) -> int:
        """`anneal`, with the cost of each solution from Python if only that knows it."""
        walker, budget = self._walker, self.budget
        if not walker.state.asks:
            return anneal(walker, work, trials)
        end, before = self._spent() + work, budget.evaluations
        while True:
            anneal(walker, work, min(trials, 1))
            if walker.state.is_pending:
                walker.state.trial_cost = self.ask(self._decoder.values(walker.trial))
                walker.lines.state.work += Tuning.CALL
                anneal(walker, work, min(trials, 1))
            if self._spent() >= end:
                return int(budget.evaluations == before)  # so that a limit on them is met

    def _spent(self) -> int:
        on_graph = 0 if self.graph is None else self.graph.state.work
        return int(self._walker.lines.state.work + self._walker.evaluator.state.work + on_graph)

    def _run_slice(self, kernel: Callable[..., int], span: Span, *more: bool) -> None:
        state, before = self._walker.state, self._spent()
        done = kernel(span.slice(), self.budget.evaluations_left(), *more)
        standing = state.best_violation, state.best_cost
        if standing < self._offered and not (state.asks and not state.best_violation):
            self._offered, values = standing, self._decoder.values(self._walker.best)
            whole = self.budget.network.derived(as_nary)
            self.book(done, 0)
            self.budget.offer(values, state.best_violation and total_violation(whole, values))
            done = 0
        self.book(done, self._spent() - before + Tuning.CALL)

    def _is_solved(self) -> bool:
        return bool(self._walker.state.stops_at_solution and not self._walker.state.best_violation)
