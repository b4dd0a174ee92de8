"""All that is fixed about a network's schedule, worked out once for every search on it."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.scheduling.reading import schedule_of
from deap_csp.errors import InputError
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import count_afresh
from deap_csp.jit.records import record
from deap_csp.pulse import paced
from deap_csp.search.scheduling.decoder import OPEN, new_plan
from deap_csp.search.scheduling.graph import Graph, is_shop, new_graph
from deap_csp.search.scheduling.moves import CHOICE, CRITICAL, JOB, KINDS, SHIFT, WAIT
from deap_csp.search.scheduling.numbering import numbering_of
from deap_csp.search.scheduling.pricing import inputs_of, probe
from deap_csp.search.scheduling.tables import FAR, NOBODY, Layout
from deap_csp.search.scheduling.timelines import new_timelines
from deap_csp.search.scheduling.tuning import Tuning
from deap_csp.search.scheduling.walker import Targets, Walker
from deap_csp.state.evaluator import Evaluator


class Instance:
    """For `network.derived`."""

    def __init__(self, network: AnyNetwork) -> None:
        if network.has_empty_domain:
            raise InputError(
                "the problem has no solution: its constraints leave a variable no value"
            )
        self.schedule = schedule = network.derived(schedule_of)
        numbering = numbering_of(schedule)
        self.layout = layout = Layout(schedule, numbering)
        self.tables = tables = layout.tables()
        self.movable: Longs = layout.leaders[numbering.ordered.start : numbering.ordered.stop]
        """By gene: the first task of its block."""
        self.is_maximum = np.array([task.is_maximum for task in layout.tasks], dtype=np.bool_)
        self.is_black_box = network.goal is not None and network.goal.priced is None

        evaluator = self._new_evaluator()
        self.inputs = inputs_of(schedule, layout, evaluator)
        self.is_timed = self.is_black_box or bool((self.inputs.watched.task != NOBODY).any())
        """Whether the rest of the problem reads a start."""
        cheapest, slopes = self._cheapest_starts(evaluator)
        jobs = np.repeat(numbering.jobs, list(map(len, numbering.blocks))).astype(np.int64)
        self.targets = targets = self._targets(jobs, cheapest, slopes)
        self.dues = self._dues(cheapest, slopes)
        """By task: the latest start at which it makes nothing dearer, or too late."""

        self.is_shop = not self.is_black_box and len(self.movable) > 1 and is_shop(tables)
        """Whether it has a disjunctive graph."""
        aims = np.count_nonzero(tables.prices)
        self.has_one_aim = aims == 1 or not (aims or slopes.any() or self._gains_by_waiting.any())
        """Such as a makespan, or deadlines alone: then tabu search applies."""
        may_idle = [
            task.choice for task in paced(layout.tasks) if not all(it.demands for it in task.modes)
        ]
        self.has_fixed_choices = not targets.may_be_open[targets.choices].all() or bool(
            np.isin(targets.choices, may_idle).any()
        )
        """Whether it has choices that no move on that graph makes."""
        self.justifies = bool(tables.timelines.guard.any()) and self._is_reversible()
        self.backward = (
            layout.tables(is_backward=True) if self.is_shop or self.justifies else tables
        )
        has_move = {
            SHIFT: True,
            JOB: len(np.unique(jobs[self.movable])) not in (0, 1, len(self.movable)),
            CHOICE: len(targets.choices) > 0,
            WAIT: len(targets.waiting) > 0,
            CRITICAL: len(targets.dear) > 0 and not self.justifies,
        }
        self.kinds = [kind for kind, is_there in has_move.items() if is_there]

        self.open_choices = np.zeros(network.n_variables, dtype=np.int64)
        self.open_choices[tables.tasks.choice[tables.tasks.choice != NOBODY]] = OPEN
        self.first_waits = np.where(self._gains_by_waiting, cheapest[:, 0], -FAR)

    def new_walker(self) -> Walker:
        tasks, variables = len(self.layout.tasks), len(self.open_choices)
        plans = [new_plan(len(self.layout.leaders), tasks, variables) for _ in range(4)]
        for plan in plans:
            plan.order[:], plan.waits[:] = self.layout.leaders, -FAR
        return Walker(
            self.tables,
            self.backward,
            self.inputs,
            self.targets,
            new_timelines(self.tables),
            self._new_evaluator(),
            current=plans[0],
            trial=plans[1],
            best=plans[2],
            mirrored=plans[3],
            marks=np.zeros(max(tasks, variables) + 1, dtype=np.int64),
            scratch=np.zeros(2 * max(tasks, variables) + 2, dtype=np.int64),
            shares=np.ones(len(KINDS)),
            gains=np.zeros((len(KINDS), 2)),
            generator=np.zeros(1, dtype=np.int64),
            state=record(
                **dict.fromkeys(
                    ["violation", "trial_violation", "best_violation", "rest_violation"], 0
                ),
                **dict.fromkeys(
                    ["cost", "trial_cost", "best_cost", "rest_cost", "temperature", "acceptance"],
                    0.0,
                ),
                **dict.fromkeys(["asks", "is_pending", "stops_at_solution"], False),
                keeps_jobs_whole=False,
                justifies=self.justifies,
                is_timed=self.is_timed,
                most_changes=Tuning.JUSTIFIED_CHANGES if self.justifies else 1,
                kind=SHIFT,
                stamp=0,
            ),
        )

    def new_graph(self) -> Graph:
        is_flexible = np.append(self.targets.may_be_open, False)[self.tables.tasks.choice]
        read = self.inputs.watched.task
        return new_graph(self.tables, self.backward, is_flexible, read[read != NOBODY], self.dues)

    def _new_evaluator(self) -> Evaluator:
        evaluator = new_evaluator(self.schedule.rest, users_follow=True)
        count_afresh(evaluator, np.zeros(self.schedule.rest.n_variables, dtype=np.int32))
        return evaluator

    def _cheapest_starts(self, evaluator: Evaluator) -> tuple[Longs, Floats]:
        """By task: the first and last start at which the rest is cheapest; the cost of one more."""
        firsts = self.tables.modes[self.tables.tasks.first_mode[:-1]]
        windows = np.column_stack([firsts.earliest, np.maximum(firsts.earliest, firsts.latest)])
        slopes, watched = np.zeros(len(windows)), self.inputs.watched
        for first in paced(range(0, len(watched) * self.inputs.unit_cost, 8)):
            if evaluator.state.work < Tuning.MOST_PROBING:
                probe(
                    self.inputs._replace(watched=watched[first : first + 8]),
                    evaluator,
                    windows,
                    slopes,
                )
        self._gains_by_waiting = (windows[:, 0] > firsts.earliest) & self._may_wait()
        return windows, slopes

    def _may_wait(self) -> np.ndarray:
        read = (self.inputs.all if self.is_black_box else self.inputs.watched).task
        return np.isin(np.arange(len(self.layout.tasks)), read)

    def _targets(self, jobs: Longs, cheapest: Longs, slopes: Floats) -> Targets:
        tables, inputs, count = self.tables, self.inputs, self.schedule.rest.n_variables
        owners, is_choice = np.full(count, NOBODY), np.zeros(count, dtype=np.bool_)
        owners[inputs.all.variable] = inputs.all.task
        is_choice[inputs.all.variable] = (inputs.all.task == NOBODY) & (inputs.all.extent > 1)
        choosers = np.flatnonzero(tables.tasks.choice != NOBODY)
        choices = tables.tasks.choice[choosers]
        owners[choices] = choosers
        may_be_open = np.bincount(choices, minlength=count) == 1
        may_be_open[inputs.watched.variable] = False
        for task, choice in paced(zip(choosers.tolist(), choices.tolist())):
            may_be_open[choice] &= len({mode.price for mode in self.layout.tasks[task].modes}) == 1
        may_wait, core = self._may_wait(), self.schedule.rest.core
        return Targets(
            first=self.layout.ordered.start,
            end=self.layout.ordered.stop,
            jobs=jobs,
            choices=np.flatnonzero(is_choice),
            owners=owners,
            is_choice=is_choice,
            may_be_open=may_be_open,
            ties=core.arcs._replace(sizes=core.extents),
            dear=np.flatnonzero((tables.prices > 0) | (slopes > 0)),
            waiting=np.repeat(np.arange(len(jobs)), may_wait + 3 * self._gains_by_waiting),
            cheapest=np.where(may_wait, cheapest[:, 0], FAR),
        )

    def _dues(self, cheapest: Longs, slopes: Floats) -> Longs:
        tables, firsts = self.tables, self.tables.tasks.first_mode[:-1]
        latest = np.maximum.reduceat(tables.modes.latest[:-1], firsts) if len(firsts) else firsts
        dues = np.where(slopes > 0, cheapest[:, 1], latest)
        dues = np.where(tables.prices > 0, tables.modes.earliest[firsts], dues).tolist()
        arcs = zip(
            tables.arcs.before.tolist(), tables.arcs.after.tolist(), tables.least_lags.tolist()
        )
        for before, after, lag in paced(list(arcs)[::-1]):
            dues[before] = min(dues[before], dues[after] - lag)
        return np.array(dues, dtype=np.int64)

    def _is_reversible(self) -> bool:
        """Whether an order by ends, or by starts, respects the precedences and loses nothing."""
        tasks, movable = self.layout.tasks, set(self.movable.tolist())
        return not (self.is_timed or len(self.tables.returns)) and all(
            lag + min(leads) >= mode.length
            for before, after, lags, leads in paced(self.layout.precedences)
            if before in movable and after in movable
            for lag, mode in zip(lags, tasks[before].modes)
        )
