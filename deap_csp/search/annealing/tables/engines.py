"""The improvers on a cost network. Their temperatures come from the uphill moves at hand."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

import numpy as np

from deap_csp.analysis.cost_network import FINENESS, WIDTH, cost_network_of
from deap_csp.compiler.network import Ints
from deap_csp.jit.chance import new_seed
from deap_csp.jit.vectors import HALF_LANES
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.annealing.tables.cooling import cool, cool_regions
from deap_csp.search.annealing.tables.labelling import place
from deap_csp.search.annealing.tables.messages import new_messages, sweep_messages, work_of_a_sweep
from deap_csp.search.annealing.tables.tuning import Tuning
from deap_csp.search.annealing.tables.walker import WORK_OF_AN_EVALUATION, Walker


class _OnTables(Improver):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._walker = budget.shared(Walker)

    @staticmethod
    def suits(budget: Budget) -> bool:
        return budget.network.derived(cost_network_of) is not None


class TableAnnealer(_OnTables):
    """One cooling of all sites. The result then takes the better parts of the start."""

    name, turn, cools = "annealing", 1 / 15, True

    def improve(self, values: Any, work: int) -> Ints:
        budget, walker = self.budget, self._walker
        start = walker.start_at(values)
        if walker.violates_a_difference and budget.incumbent.cost is not None:
            # Kempe chains seldom repair a difference, and heat wipes out the rest of the start.
            walker.start_at(budget.incumbent.values)
        slight, _, steep = walker.rises()
        frozen = slight / Tuning.FROZEN
        temperatures = np.log([steep, max(steep / Tuning.RANGE, frozen), frozen])
        allowed = Tuning.OF_EVALUATIONS * WORK_OF_AN_EVALUATION * budget.evaluations_left()
        work = min(work, int(allowed) + 1)
        step, seconds = min(WORK_PER_SLICE, work // 4 + 1), Tuning.OF_SECONDS * budget.seconds_left
        done, started = 0.0, budget.seconds
        while done < 1:
            logs = np.interp([done, done + step / work], [0, Tuning.MAIN, 1], temperatures)
            hot, cold = np.exp(logs).tolist()
            cooling = partial(cool, walker.labelling, hot, cold, Tuning.CHAINING)
            done += walker.run(cooling, step) / work
            done = max(done, (budget.seconds - started) / max(seconds, 1e-9))
        walker.settle()
        budget.shared(RegionAnnealer).polish(work // Tuning.COOLING_POLISH)
        walker.take_from(start)
        return walker.outcome(values)


class RegionAnnealer(_OnTables):
    """Short coolings of small regions. It learns how large, how hot and how long they should be."""

    name, turn = "regions", 1 / 200

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        net, count = self._walker.net, len(self._walker.labelling.labels)
        widths = int(net.links[:, WIDTH].sum(dtype=np.int64)) // HALF_LANES
        entries = len(net.links) + widths + len(net.differences) + len(net.triples)
        self._move = 10 + entries // count
        sizes = dict.fromkeys(min(size, count) for size in Tuning.SIZES)
        choices = sizes, (0, 1, 2, 3), Tuning.MOVES_A_SITE
        self._choices = [Bandit(arms, Tuning.EVENLY, Tuning.FADING) for arms in choices]

    def improve(self, values: Any, work: int) -> Ints:
        self._walker.start_at(values)
        self.polish(work)
        return self._walker.outcome(values)

    def polish(self, work: int) -> None:
        """From where the walker is."""
        walker = self._walker
        slight, firm, _ = walker.rises()
        temperatures = 2 * firm, firm, *np.geomspace(firm, slight / 2, 4)[1:3].tolist()
        while work > 0:
            size, level, moves = chosen = [bandit.choose() for bandit in self._choices]
            hot, before = temperatures[level], walker.energy
            each = min(size * moves * self._move, WORK_PER_SLICE)
            cold = max(hot / Tuning.RANGE, slight / Tuning.FROZEN)
            regions = partial(cool_regions, walker.labelling, size, hot, cold, each)
            spent = walker.run(regions, min(work, Tuning.BATCH))
            walker.settle()
            for bandit, arm in zip(self._choices, chosen):
                bandit.learn(arm, math.log2(1 + max(0, before - walker.energy) / slight), spent)
            work -= spent


class MessagePassing(_OnTables):
    """Labels that the messages agree on, polished. They then take the better parts of the start."""

    name, turn = "messages", 1 / 50

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._regions = budget.shared(RegionAnnealer)
        self._messages = new_messages(self._walker.net)
        self._sweep = work_of_a_sweep(self._walker.net)
        self._chance = np.random.default_rng(new_seed())

    @staticmethod
    def suits(budget: Budget) -> bool:
        if (found := budget.network.derived(cost_network_of)) is None:
            return False
        _, net = found
        is_whole = not len(net.differences) and not len(net.triples)
        return is_whole and len(net.links) > 0 and work_of_a_sweep(net) <= Tuning.DEAREST_SWEEP

    def improve(self, values: Any, work: int) -> Ints:
        walker, messages = self._walker, self._messages
        start = walker.start_at(values)
        firm = walker.rises().firm
        messages.sent[:] = messages.received[:] = messages.biases[:] = 0
        loudest = Tuning.NOISE * FINENESS * (firm / FINENESS) ** self._chance.random()
        noise = loudest * self._chance.random(len(messages.biases))
        sweeps = min(max(work // self._sweep, Tuning.FEWEST_SWEEPS), Tuning.MOST_SWEEPS)

        def sweep(number: int, _: int) -> None:
            bias = Tuning.LAST_REINFORCEMENT * number / sweeps
            walker.labelling.state.work += sweep_messages(messages, noise, number % 2 == 0, bias)

        spent = sum(walker.run(partial(sweep, number), self._sweep) for number in range(sweeps))
        place(walker.labelling, messages.labels)
        walker.settle()
        self._regions.polish(spent // Tuning.MESSAGES_POLISH)
        walker.take_from(start)
        return walker.outcome(values)
