"""An order of tasks with its choices, outside the kernels: made, decoded, mixed and compared."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.chance import new_seed
from deap_csp.randomness import source
from deap_csp.search.scheduling.annealing import anneal, mutate, put_in_order
from deap_csp.search.scheduling.decoder import OPEN, Plan
from deap_csp.search.scheduling.instance import Instance
from deap_csp.search.scheduling.pricing import express
from deap_csp.search.scheduling.tables import FAR, NOBODY
from deap_csp.search.scheduling.tuning import Tuning

_NO_MOVE, _NO_VARIABLES = -1, np.zeros(0, dtype=np.int64)


class Genome(NamedTuple):
    order: Longs  # a permutation of the genes; each task is placed after its predecessors anyway
    choices: Longs  # as in a `Plan`
    waits: Longs


class Decoder:
    """It has arrays of its own, so a thread needs one for itself."""

    def __init__(self, network: AnyNetwork) -> None:
        self.instance = instance = network.derived(Instance)
        self.walker = instance.new_walker()
        genes = np.full(len(instance.layout.tasks), NOBODY)
        genes[instance.movable] = np.arange(len(instance.movable))
        self._genes = genes[instance.tables.tasks.leader[:-1]]  # by task
        self._places = slice(instance.targets.first, instance.targets.end)

    def load(self, genome: Genome) -> None:
        """Make it the trial plan."""
        walker, leaders = self.walker, self.instance.layout.leaders.copy()
        leaders[self._places] = self.instance.movable[genome.order]
        put_in_order(walker, leaders)
        walker.trial.choices[:], walker.trial.waits[:] = genome.choices, genome.waits

    def judge(self, genome: Genome) -> tuple[int, float]:
        """Its violation and its cost. It becomes the trial, the current and the best plan."""
        self.load(genome)
        anneal(self.walker, 0, 0)
        return self.walker.state.violation, self.walker.state.cost

    def values(self, plan: Plan) -> Ints:
        """Of the user's variables."""
        values = np.zeros(len(plan.values), dtype=self.instance.schedule.rest.sizes.dtype)
        express(self.instance.inputs, self.walker.evaluator, plan, values)
        return values

    def genome(self, plan: Plan) -> Genome:
        return Genome(self._genes[plan.order[self._places]], plan.choices.copy(), plan.waits.copy())

    def genome_at(self, starts: Longs, choices: Longs, waits: Longs) -> Genome:
        """One in the order of these starts. A task that is read keeps its start, if that helps."""
        instance = self.instance
        order = np.argsort(starts[instance.movable], kind="stable")
        eager = Genome(order, choices.copy(), waits.copy())
        if not instance.is_timed:
            return eager
        exact = eager._replace(waits=np.where(instance.targets.cheapest < FAR, starts, -FAR))
        return exact if instance.is_black_box else min(eager, exact, key=self.judge)

    def genome_of(self, values: Any, keeps_times: bool) -> Genome:
        """From the values of the user's variables."""
        instance, values = self.instance, np.asarray(values, dtype=np.int64)
        tasks, numbers = instance.layout.tasks, instance.layout.numbers
        starts = instance.tables.modes.earliest[instance.tables.tasks.first_mode[:-1]]
        for variable, (task, stride, bases, indices) in instance.schedule.anchors.items():
            own, index = tasks[numbers[task]], values[variable]
            if indices is None:
                base = bases[0 if own.choice == NOBODY else values[own.choice]]
                starts[numbers[task]] = (index - base) // stride
            else:
                starts[numbers[task]] = own.starts[np.argmax(indices == index)]
        waits = np.where(instance.is_maximum, -FAR, starts) if keeps_times else instance.first_waits
        return self.genome_at(starts, values * instance.targets.is_choice, waits)

    def dispatched(self, spread: float) -> Genome:
        """The best of two rules: the most urgent task first, and the most urgent job whole.

        `spread` is the most noise on the due dates, as a share of their range.
        """
        instance, chance, genomes = self.instance, np.random.default_rng(new_seed()), []
        dues, jobs = instance.dues[instance.movable], instance.targets.jobs[instance.movable]
        by_job = np.full(len(instance.layout.leaders), -np.inf)
        np.maximum.at(by_job, jobs, dues)
        for share in Tuning.SPREADS:
            scale = share * spread * (1 + np.ptp(dues)) if len(dues) else 0.0
            noise = chance.random(len(by_job)) * scale
            by_task = dues + noise[jobs] + chance.random(len(dues)) * scale
            for key in (by_task, (by_job + noise)[jobs]):
                order = np.lexsort([dues, jobs, key])
                genomes.append(
                    self.closed(Genome(order, instance.open_choices, instance.first_waits))
                )
        return min(genomes, key=self.judge)

    def by_whole_jobs(self, plan: Plan) -> Genome:
        """Its jobs one after the other, as they end, and every choice open that may be."""
        instance, genome = self.instance, self.genome(plan)
        jobs, ends = instance.targets.jobs[instance.movable], np.full(len(plan.order), -FAR)
        np.maximum.at(ends, jobs, plan.starts[instance.movable])
        genome.choices[instance.targets.may_be_open] = OPEN
        return genome._replace(order=np.lexsort([jobs, ends[jobs]]))

    def closed(self, genome: Genome) -> Genome:
        """With only those choices open on which nothing else depends, and the others' ties kept."""
        targets, trial = self.instance.targets, self.walker.trial
        closing = np.flatnonzero((genome.choices == OPEN) & ~targets.may_be_open)
        if not len(closing):
            return genome
        self.judge(genome)
        trial.choices[closing] = trial.values[closing]
        return self._changed(_NO_MOVE, closing)

    def mutated(self, genome: Genome) -> Genome:
        self.judge(self.closed(genome))
        return self._changed(source().choice(self.instance.kinds), _NO_VARIABLES)

    def crossed(self, first: Genome, second: Genome) -> Genome:
        """Two tasks that are in the same order in both parents stay so.

        In a shop the child lies on a path between the parents, by a blend of each task's places.
        Elsewhere a stretch of the first parent takes the order of the second: Hartmann, "A
        competitive genetic algorithm for resource-constrained project scheduling".
        """
        instance, chance = self.instance, np.random.default_rng(new_seed())
        first, second = self.closed(first), self.closed(second)
        own, other = np.argsort(first.order), np.argsort(second.order)
        if instance.is_shop:
            share = chance.uniform(*Tuning.BLEND)
            order = np.argsort(own + share * (other - own), kind="stable")
            is_taken = chance.random(len(own)) < share
        else:
            low, high = np.sort(chance.integers(len(own) + 1, size=2))
            taken = second.order[own[second.order] >= low][: high - low]
            is_taken = np.isin(np.arange(len(own)), taken)
            rest = first.order[low:]
            order = np.concatenate([first.order[:low], taken, rest[~is_taken[rest]]])
        by_task, owners = np.append(is_taken, False)[self._genes], instance.targets.owners
        by_variable = chance.random(len(owners)) < 0.5
        by_variable[owners != NOBODY] = by_task[owners[owners != NOBODY]]
        choices = np.where(by_variable, second.choices, first.choices)
        self.load(Genome(order, choices, np.where(by_task, second.waits, first.waits)))
        return self._changed(_NO_MOVE, np.flatnonzero(choices != first.choices))

    def _changed(self, kind: int, variables: Longs) -> Genome:
        self.walker.generator[0] = new_seed()
        mutate(self.walker, kind, variables)
        return self.genome(self.walker.trial)


def decoder_for(network: AnyNetwork) -> Decoder:
    return network.derived_for_thread(Decoder)


def distance(genome: Genome, other: Genome) -> float:
    """How far a task's place differs on average, and the share of the choices that do."""
    count = max(1, len(genome.order))
    shift = np.abs(np.argsort(genome.order) - np.argsort(other.order)).sum() / count
    return (
        shift + Tuning.CHOICE_DISTANCE * np.count_nonzero(genome.choices != other.choices)
    ) / count
