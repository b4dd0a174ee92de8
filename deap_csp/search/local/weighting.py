"""Min-conflicts on weighted edges, for structured problems, whose plateaus trap ULSA.

As in Morris's breakout method, weights rise where the walk sticks. It also moves sideways now and
then, and the cost of a step does not grow with the number of conflicts.
"""

from __future__ import annotations

from deap_csp.compiler.network import Arcs
from deap_csp.evaluation.conflicts import (
    CHECKS,
    CONFLICTED,
    VIOLATIONS,
    Conflicts,
    cost_of,
    move,
    raise_violated,
    recount,
)
from deap_csp.jit.bits import at, lowest_bit
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.search.local.tuning import Tuning
from deap_csp.search.local.walk import Walk, begin, end_step, goes_on

_WINDOW, _SIDEWAYS = Tuning.WINDOW, Tuning.SIDEWAYS


@kernel
def walk_weighted(network: Arcs, given: Walk, costs: Conflicts, steps: int, work: int) -> None:
    """Walk for at most this many steps and about this much work. `costs` shares the values."""
    arcs, walk, conflicts = by_reference(network), by_reference(given), by_reference(costs)
    state, counts = walk.state, conflicts.counts
    if state.is_new:
        for edge in range(len(conflicts.weights)):
            conflicts.weights[edge] = 1
        recount(arcs, conflicts)
        begin(walk, counts[VIOLATIONS])
    last_step, work_limit = state.steps + steps, state.work + work
    while goes_on(walk, last_step, work_limit):
        start = below(walk.generator, counts[CONFLICTED])
        looked_at = min(counts[CONFLICTED], _WINDOW)
        variable, value, change = _first_gain(arcs, walk, conflicts, start, looked_at)
        if change < 0 or (change == 0 and below(walk.generator, _SIDEWAYS) == 0):
            move(arcs, conflicts, variable, value)
        else:
            for offset in range(looked_at):
                stuck = conflicts.conflicted[(start + offset) % counts[CONFLICTED]]
                raise_violated(arcs, conflicts, stuck, 0)
        state.steps += 1
        state.violations = counts[VIOLATIONS]
        state.checks += counts[CHECKS]
        state.work += 20 + counts[CHECKS] // 4
        counts[CHECKS] = 0
        end_step(walk, variable)


@inline
def _first_gain(
    arcs: Arcs, walk: Walk, conflicts: Conflicts, start: int, count: int
) -> tuple[int, int, int]:
    """The first move of these conflicting variables that lowers the cost, or else the best."""
    best_variable, best_value, best_change = 0, 0, 2**62
    for offset in range(count):
        variable = conflicts.conflicted[(start + offset) % conflicts.counts[CONFLICTED]]
        change, value = _best_other_value(arcs, walk, conflicts, variable)
        walk.state.work += 5 + arcs.sizes[at(variable)]
        if change < best_change:
            best_variable, best_value, best_change = variable, value, change
            if change < 0:
                break
    return best_variable, best_value, best_change


@inline
def _best_other_value(
    arcs: Arcs, walk: Walk, conflicts: Conflicts, variable: int
) -> tuple[int, int]:
    """The change in cost that the cheapest other candidate brings, and one such value."""
    current = walk.values[at(variable)]
    least, chosen, ties = 2**62, -1, 0
    for word in range(arcs.words[at(variable)]):
        choices = walk.candidates[at(walk.first_word[at(variable)] + word)]
        while choices:
            value = 64 * word + lowest_bit(choices)
            choices &= choices - 1
            cost = cost_of(conflicts, variable, value)
            if cost <= least and value != current:
                least, ties = cost, 1 if cost < least else ties + 1
                if below(walk.generator, ties) == 0:
                    chosen = value
    return least - cost_of(conflicts, variable, current), chosen
